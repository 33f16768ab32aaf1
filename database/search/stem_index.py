"""Cards and terms by word stem: what ranking and suggesting both start from."""

import math
import threading
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from pyroaring import AbstractBitMap

from database.model.card import declared_fields
from database.model.coded_fields import SubjectTerms
from database.model.record import Record
from database.model.vocabulary import Vocabulary
from database.search.evaluator import union
from database.storage import word_index
from database.storage.cache import Cache
from database.storage.postings import UNINDEXED
from database.storage.rows import read_records
from database.text import content_stems

_TITLE, _DESCRIPTOR, _LEAD_IN, _SUMMARY, _OTHER = 2.0, 2.0, 0.7, 1.0, 0.5
# By a subject term's range number: major subjects count most, names that are only mentioned least.
_BY_RANGE = (1.5, 4.0, 2.2, 0.8, 1.0, 1.2, 0.6)
_PROFILES_KEPT = 5000


@dataclass(frozen=True, slots=True)
class Profile:
    record: Record
    # How much each stem, and each pair of neighbouring stems, weighs on this card.
    stems: dict[str, float]
    pairs: dict[tuple[str, str], float]
    length: float
    # The stems of each subject term, with its weight.
    phrases: list[tuple[frozenset[str], float]]


class TermStems:
    """Every name in the thesaurus as stems, without its qualifier."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.spellings = vocabulary.spellings
        self.of: dict[int, tuple[str, ...]] = {}
        self.with_stem: defaultdict[str, list[int]] = defaultdict(list)
        for term in vocabulary.in_use():
            self.of[term.id] = own = tuple(content_stems(term.name.partition(" (")[0]))
            for stem in set(own):
                self.with_stem[stem].append(term.id)


class StemIndex:
    """Remembers what it has looked up until the catalogue changes. One thread uses it at a time."""

    def __init__(self, cache: Cache) -> None:
        self.cache, self.lock = cache, threading.RLock()
        self._version = (-1, -1)
        self._terms: TermStems | None = None
        self._indexed: AbstractBitMap | None = None
        self._in_text: dict[str, AbstractBitMap] = {}
        self._anywhere: dict[str, AbstractBitMap] = {}
        self._profiles: dict[int, Profile] = {}

    def catch_up(self) -> None:
        if self._version != self.cache.version:
            self.vocabulary, self.cards = self.cache.vocabulary, self.cache.shelf()
            self._version, self._in_text, self._anywhere, self._profiles = self.cache.version, {}, {}, {}
            self._indexed = None
            if self._terms is None or self._terms.spellings != self.vocabulary.spellings:
                self._terms = TermStems(self.vocabulary)

    @property
    def terms(self) -> TermStems:
        assert self._terms is not None, "catch_up comes first"
        return self._terms

    @property
    def indexed(self) -> AbstractBitMap:
        """The cards that have descriptors."""
        if self._indexed is None:
            self._indexed = self.cards - self.cache.shelf(UNINDEXED)
        return self._indexed

    def look_up(self, stems: Iterable[str]) -> None:
        """Several at once, in one transaction."""
        if missing := set(stems) - self._in_text.keys():
            with self.cache.store.reading() as connection:
                for stem in missing:
                    self._in_text[stem] = word_index.cards_with_stem(connection, stem) & self.cards

    def in_text(self, stem: str) -> AbstractBitMap:
        self.look_up([stem])
        return self._in_text[stem]

    def anywhere(self, stem: str) -> AbstractBitMap:
        """In the card's text, its descriptors or their lead-ins."""
        if stem not in self._anywhere:
            named = map(self.vocabulary.__getitem__, self.terms.with_stem.get(stem, ()))
            term_ids = {term.use[0] if len(term.use) == 1 else term.id for term in named}
            self._anywhere[stem] = union([self.in_text(stem), *map(self.cache.cards_under, term_ids)])
        return self._anywhere[stem]

    def rarity(self, stem: str) -> float:
        having = len(self.anywhere(stem))
        return math.log(1 + (len(self.cards) - having + 0.5) / (having + 0.5))

    def profiles(self, card_ids: Iterable[int]) -> list[Profile]:
        wanted = list(card_ids)
        if len(self._profiles) > _PROFILES_KEPT:
            self._profiles.clear()
        if missing := [card_id for card_id in wanted if card_id not in self._profiles]:
            self._profiles |= {
                record.id: self._profile(record) for record in read_records(self.cache.store, missing)
            }
        return [self._profiles[card_id] for card_id in wanted if card_id in self._profiles]

    def _profile(self, record: Record) -> Profile:
        pieces: list[tuple[list[str] | tuple[str, ...], float]] = []
        phrases = []
        for field in declared_fields(record.kind, record.values):
            if (value := record.values.get(field.name)) and isinstance(field.type, SubjectTerms):
                own = [(content_stems(one["term"]), _BY_RANGE[one["range"]]) for one in value]
                pieces += own
                phrases += [(frozenset(stems), weight) for stems, weight in own]
            elif value:
                weight = _TITLE if field.name == "title" else _SUMMARY if field.summarises else _OTHER
                pieces += [(content_stems(text), weight) for text in field.type.indexed_text(value)]
        pieces += [(content_stems(text), _OTHER) for text in record.extras.values()]
        stems: defaultdict[str, float] = defaultdict(float)
        pairs: defaultdict[tuple[str, str], float] = defaultdict(float)
        # A term that is newer than our copy of the thesaurus has no stems yet.
        known = [term_id for term_id in record.descriptors if term_id in self.terms.of]
        for piece, weight in pieces + [(self.terms.of[term_id], _DESCRIPTOR) for term_id in known]:
            for stem in piece:
                stems[stem] += weight
            for pair in pairwise(piece):
                pairs[pair] += weight
        length = sum(stems.values())
        for lead_in in (one for term_id in known for one in self.vocabulary.used_for(term_id)):
            if set(self.vocabulary[lead_in].use) <= set(known):
                for stem in self.terms.of[lead_in]:
                    stems[stem] = max(stems[stem], _LEAD_IN * _DESCRIPTOR)
        return Profile(record, dict(stems), dict(pairs), length, phrases)
