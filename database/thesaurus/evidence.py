"""Gathers what speaks for each descriptor, given a title or abstract. `suggestions` weighs it."""

import heapq
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from pyroaring import AbstractBitMap

from database.model.term import Term
from database.search import ranking
from database.search.evaluator import intersection
from database.search.stem_index import Profile, StemIndex
from database.text import STOP_WORDS, content_stems, singular, stems, words

_NEIGHBOURS, _LONGEST_TEXT, _SEEDS = 15, 400, 12


@dataclass
class Evidence:
    signs: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    # For saying why: the name found in the text, the similar cards, the term that led here.
    found_as: Term | None = None
    neighbours: list[Profile] = field(default_factory=list)
    through: Term | None = None
    in_title: bool = False

    def at_least(self, sign: str, value: float) -> None:
        self.signs[sign] = max(self.signs[sign], value)


class Gatherer:
    def __init__(self, index: StemIndex, text: str, leave_out: AbstractBitMap) -> None:
        self._index, self._vocabulary, self._cache = index, index.vocabulary, index.cache
        self._among, self._leave_out = index.cards - leave_out, leave_out
        self._words = [word for word in words(text) if word not in STOP_WORDS][:_LONGEST_TEXT]
        self._stems = stems(self._words)
        self._singulars = " " + " ".join(map(singular, self._words)) + " "
        self._title_length = len(content_stems(text.partition("\n")[0]))
        self._places: defaultdict[str, list[int]] = defaultdict(list)
        for place, stem in enumerate(self._stems):
            self._places[stem].append(place)
        self.found: defaultdict[int, Evidence] = defaultdict(Evidence)

    def gather(self, on_card: list[int]) -> dict[int, Evidence]:
        self._index.look_up(self._places)
        self._names_in_text()
        self._similar_cards()
        self._relations(on_card)
        for term_id, evidence in self.found.items():
            self._usage(term_id, evidence)
        return dict(self.found)

    def _cards(self, term_id: int) -> AbstractBitMap:
        cards = self._cache.cards_under(term_id)
        return cards - self._leave_out if self._leave_out else cards

    def _names_in_text(self) -> None:
        terms = self._index.terms
        sharing = Counter(term_id for stem in self._places for term_id in terms.with_stem.get(stem, ()))
        whole = [term_id for term_id, count in sharing.items() if count == len(set(terms.of[term_id]))]
        starts = {
            term_id: [at for at in self._places[own[0]] if tuple(self._stems[at : at + len(own)]) == own]
            for term_id in whole
            if (own := terms.of[term_id])
        }
        # For each place in the text, the length of the longest name that covers it.
        covered = [0] * len(self._stems)
        for term_id, places in starts.items():
            for at in (start + step for start in places for step in range(len(terms.of[term_id]))):
                covered[at] = max(covered[at], len(terms.of[term_id]))
        for term_id, places in starts.items():
            term = self._vocabulary[term_id]
            for descriptor in term.use or (term_id,):
                self._weigh_name(self.found[descriptor], term, places, covered)

    def _weigh_name(self, evidence: Evidence, term: Term, places: list[int], covered: list[int]) -> None:
        own = self._index.terms.of[term.id]
        main, _, qualifier = term.name.partition(" (")
        spelt = " " + " ".join(singular(word) for word in words(main) if word not in STOP_WORDS) + " "
        if (
            evidence.found_as is None
            or (places and term.is_descriptor)
            or (places and not evidence.signs["named"])
        ):
            evidence.found_as = term
        if not places:
            first, last = self._places[own[0]], self._places[own[-1]]
            apart = min(abs(one - other) for one in first[:10] for other in last[:10])
            evidence.at_least(
                "scattered" if term.is_descriptor else "scattered lead-in", 1 / math.sqrt(max(1, apart))
            )
        else:
            as_spelt, alone = spelt in self._singulars, any(covered[at] == len(own) for at in places)
            evidence.at_least("named", 1)
            evidence.at_least("named itself", term.is_descriptor)
            evidence.at_least("as spelt", as_spelt)
            evidence.at_least("not inside a longer name", alone)
            evidence.at_least("several words", len(own) > 1)
            evidence.at_least("words", math.log(len(own)))
            evidence.at_least("repeated", math.log(len(places)))
            evidence.in_title |= places[0] < self._title_length
            evidence.at_least("early", 1 / (1 + places[0] / 10))
            evidence.at_least(
                "rarity", max(map(self._index.rarity, own)) / math.log(2 + len(self._index.cards))
            )
            evidence.at_least(
                "qualified", bool(qualifier) and not self._places.keys() & set(content_stems(qualifier))
            )
        # How often the library has used it where these words were on a card.
        mentioning = intersection([self._among, *map(self._index.in_text, own)])
        used = len(intersection([mentioning, *map(self._cards, term.use or (term.id,))]))
        evidence.at_least("habit", used / (len(mentioning) + 1))
        evidence.at_least("passed over", math.log((len(mentioning) - used + 1) / (used + 1)))

    def _similar_cards(self) -> None:
        weights = {stem: math.sqrt(len(places)) for stem, places in self._places.items()}
        telling = heapq.nlargest(
            40,
            weights,
            lambda stem: weights[stem] * self._index.rarity(stem) * bool(self._index.anywhere(stem)),
        )
        weights = {stem: weights[stem] for stem in telling}
        most = sum(weight * self._index.rarity(stem) for stem, weight in weights.items())
        ranked = ranking.scored(
            self._index,
            [s for s in self._stems if s in weights],
            weights,
            self._index.indexed & self._among,
            60,
        )
        nearest = ranked[:_NEIGHBOURS]
        total = sum(score**2 for _, score in nearest)
        for profile, score in nearest:
            for term_id in filter(self._vocabulary.get, profile.record.descriptors):
                evidence = self.found[term_id]
                evidence.neighbours.append(profile)
                evidence.signs["share of neighbours"] += score**2 / total
                evidence.at_least("nearest neighbour", min(1, score / most))

    def _relations(self, on_card: list[int]) -> None:
        """Terms next to the likeliest so far, in the thesaurus."""

        def promise(term_id: int) -> float:
            signs = self.found[term_id].signs
            named = (
                signs["as spelt"] * signs["not inside a longer name"] * (0.4 + 0.4 * signs["several words"])
            )
            return named + signs["share of neighbours"] + signs["habit"] / 2

        seeds = {term_id: promise(term_id) for term_id in heapq.nlargest(_SEEDS, list(self.found), promise)}
        for seed, weight in (seeds | dict.fromkeys(on_card, 1.0)).items():
            term = self._vocabulary[seed]
            for sign, others in (
                ("broader", term.broader),
                ("related", term.related),
                ("related", self._vocabulary.narrower(seed)),
            ):
                for other in others:
                    if (
                        other in self.found
                        or sign == "broader"
                        or self._cards(other)
                        or self._share_named(other)
                    ):
                        self.found[other].signs[sign] += weight / (
                            1 if sign == "broader" else math.log(2 + len(others))
                        )
                        self.found[other].through = self.found[other].through or term

    def _share_named(self, term_id: int) -> float:
        own = self._index.terms.of.get(term_id, ())
        return sum(stem in self._places for stem in own) / max(1, len(own))

    def _usage(self, term_id: int, evidence: Evidence) -> None:
        cards, signs, term = self._cards(term_id), evidence.signs, self._vocabulary[term_id]
        signs["used"] = bool(cards)
        signs["use"] = math.log(1 + len(cards) * 500 / max(500, len(self._among)))
        signs["share named"] = self._share_named(term_id)
        signs["in a hierarchy"] = bool(term.broader or self._vocabulary.narrower(term_id))
        signs["connections"] = math.log(1 + len(term.related)) / 3
        signs["one word"] = len(self._index.terms.of.get(term_id, ())) == 1
        if cards:
            shares = [
                cards.intersection_cardinality(having) / (len(having) + 2)
                for having in map(self._index.in_text, self._places)
            ]
            signs["goes with a word"] = max(shares, default=0)
            signs["goes with the words"] = math.sqrt(sum(shares) / max(5, len(shares)))
