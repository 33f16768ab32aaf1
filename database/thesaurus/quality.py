"""The quality report: what is doubtful in the thesaurus, each with a remedy."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations

from database import progress
from database.model import rules
from database.model.term import Term
from database.search.hits import read_cards
from database.storage.journal import Journal
from database.text import singular, words
from database.thesaurus.thesaurus import Thesaurus

SYNONYMS, REDUNDANT, RELATED_ANCESTOR, UNUSED, ORPHAN, LONG = (
    "likely synonyms", "redundant broader term", "related to an ancestor", "unused", "orphan", "long name",
)  # fmt: skip
_DISMISSED = "dismissed findings"
_BRITISH = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"(?<=..)our", "or"), (r"([iy])s(?=e|ing|ation)", r"\1z"), (r"(?<=[tb])re$", "er"), (r"[ao]e(?=..)", "e"),
        (r"(.)\1", r"\1"), (r"ogue$", "og"), (r"ence$", "ense"), (r"ph", "f"), (r"inium", "inum"), (r"^grey", "gray"),
    )
]  # fmt: skip


@dataclass(frozen=True)
class Finding:
    kind: str
    terms: tuple[Term, ...]
    message: str
    # Blank for a mere notice.
    remedy: str = ""
    apply: Callable[[], object] = field(default=lambda: None, compare=False)

    @property
    def key(self) -> str:
        return f"{self.kind} {sorted(term.id for term in self.terms)}"


def _americanized(word: str) -> str:
    for pattern, plain in _BRITISH if word.isalpha() and len(word) > 3 else ():
        word = pattern.sub(plain, word)
    return word


def _likenesses(name: str) -> Iterator[tuple[str, str]]:
    """(reason, key): two names that share a key are alike for that reason. The surest comes first."""
    plain = words(name.replace("+", " plus ").replace("#", " sharp "))
    single = [singular(word) for word in plain]
    yield "spacing, punctuation or accents", "".join(plain)
    yield "singular and plural", "".join(single)
    yield "word order", " ".join(sorted(word for word in single if word not in ("of", "the")))
    yield "spelling", " ".join(sorted(map(_americanized, single)))
    # One letter added, dropped or changed in a long word. Not at its start, as in micro- and macro-.
    for place, word in enumerate(single):
        if len(word) > 6 and word.isalpha():
            for variant in {word, *(word[:cut] + word[cut + 1 :] for cut in range(2, len(word)))}:
                yield "one letter", " ".join([*single[:place], variant, *single[place + 1 :]])


class Quality:
    """A finding that has been dismissed is not made again."""

    def __init__(self, journal: Journal) -> None:
        self._journal, self._cache = journal, journal.cache
        self._thesaurus = Thesaurus(journal)

    def findings(self) -> list[Finding]:
        """Relations are checked everywhere; the rest only among our own terms."""
        self._cache.refresh()
        vocabulary, dismissed = self._cache.vocabulary, self._cache.document(_DISMISSED)
        descriptors = vocabulary.filed(term.id for term in vocabulary.in_use() if term.is_descriptor)
        ours = [term for term in descriptors if term.is_ours]
        found = [
            *self._synonyms(ours),
            *self._needless_relations(descriptors),
            *self._idle(ours),
        ]
        found += [
            Finding(LONG, (t,), notice)
            for t in ours
            if not t.standard and (notice := rules.length_notice(t.name))
        ]
        return [finding for finding in found if finding.key not in dismissed]

    def dismiss(self, finding: Finding) -> None:
        with self._journal.change(f"Leave “{finding.terms[0].name}” as it is") as change:
            change.put_document(_DISMISSED, change.document(_DISMISSED) | {finding.key: True})

    def _synonyms(self, terms: list[Term]) -> Iterator[Finding]:
        thesaurus = self._thesaurus
        alike: defaultdict[tuple[str, str], list[Term]] = defaultdict(list)
        for term in progress.counted("Comparing names", terms):
            for likeness in _likenesses(term.name):
                alike[likeness].append(term)
        reasons: dict[tuple[Term, Term], str] = {}
        for (reason, _), group in alike.items():
            for pair in combinations(group[:10], 2):
                reasons.setdefault(pair, reason)
        for (one, other), reason in reasons.items():
            told_apart = other.id in one.links or one.id in other.links or (one.standard and other.standard)
            if one is not other and not told_apart:
                old, kept = sorted(
                    (one, other), key=lambda t: (bool(t.standard), thesaurus.card_count(t.id), len(t.name))
                )
                message = f"“{old.name}” and “{kept.name}” differ only in {reason}."
                yield Finding(
                    SYNONYMS,
                    (old, kept),
                    message,
                    f"Merge into “{kept.name}”",
                    partial(thesaurus.merge, old.name, kept.name),
                )

    def _needless_relations(self, terms: list[Term]) -> Iterator[Finding]:
        thesaurus, vocabulary = self._thesaurus, self._cache.vocabulary
        for term in progress.counted("Checking relations", terms, 500):
            higher = set().union(*map(vocabulary.ancestors, term.broader))
            for other in vocabulary.filed(higher.intersection(term.broader)):
                message = f"“{term.name}” already stands under “{other.name}” through another broader term."
                yield Finding(
                    REDUNDANT,
                    (term, other),
                    message,
                    "Remove the direct BT",
                    partial(thesaurus.remove_broader, term.name, other.name),
                )
            for other in vocabulary.filed(higher.union(term.broader).intersection(term.related)):
                message = f"“{term.name}” is related to “{other.name}”, which is also above it."
                yield Finding(
                    RELATED_ANCESTOR,
                    (term, other),
                    message,
                    "Remove the RT",
                    partial(thesaurus.remove_related, term.name, other.name),
                )

    def _idle(self, terms: list[Term]) -> Iterator[Finding]:
        thesaurus, cache, vocabulary = self._thesaurus, self._cache, self._cache.vocabulary
        in_trash = {
            name for card in read_cards(cache, list(cache.shelf("trash"))) for name in card.descriptors
        }
        for term in progress.counted("Checking use", terms, 20):
            used = term.name in in_trash or any(
                map(cache.cards_under, (term.id, *vocabulary.descendants(term.id)))
            )
            retiring = "Retire it", partial(thesaurus.retire, term.name)
            if not used:
                yield Finding(UNUSED, (term,), f"“{term.name}” is on no card.", *retiring)
            if not (term.links or vocabulary.narrower(term.id)):
                remedy = self._home_for(term) or (("Leave it as it is", None) if used else retiring)
                finding = Finding(ORPHAN, (term,), f"“{term.name}” has no broader, narrower or related term.")
                yield Finding(
                    ORPHAN, (term,), finding.message, remedy[0], remedy[1] or partial(self.dismiss, finding)
                )

    def _home_for(self, term: Term) -> tuple[str, Callable[[], object]] | None:
        """Its last words if they are a descriptor, as with "ceramic diodes"; else its commonest companion."""
        thesaurus, name = self._thesaurus, term.name.partition(" (")[0].split()
        for start in range(1, len(name)):
            if (broad := thesaurus.vocabulary.named(" ".join(name[start:]))) and broad.is_descriptor:
                return f"Put it under “{broad.name}”", partial(thesaurus.add_broader, term.name, broad.name)
        some = read_cards(self._cache, list(self._cache.cards_under(term.id)[:20]))
        for other, _ in Counter(
            one for card in some for one in card.descriptors if one != term.name
        ).most_common(1):
            return f"Relate it to “{other}”", partial(thesaurus.add_related, term.name, other)
        return None
