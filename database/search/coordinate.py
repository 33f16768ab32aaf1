"""`catalogue.coordinates`: the counts and offers that go with each step of a coordinate search."""

import heapq
from dataclasses import replace
from typing import NamedTuple

from pyroaring import AbstractBitMap

from database.model.coordinate import Coordinate, CoordinateSearch
from database.model.query import Limit
from database.model.term import Term
from database.search import grading
from database.search.evaluator import Evaluator
from database.search.hits import Hits
from database.search.needling import NeedlingPlan, needling_plan
from database.storage import postings
from database.storage.cache import Cache


class Tally(NamedTuple):
    """A descriptor's own number of cards, and how many the search has left after it."""

    cards: int
    left: int


class Remedy(NamedTuple):
    """A part to drop from a search without hits, and how many cards that gives."""

    part: Coordinate | Limit
    cards: int


class Alternative(NamedTuple):
    """A broader or related term, and the hits that it would give in a descriptor's place."""

    relation: str
    term: Term
    cards: int


class Coordinates:
    """Tells the searcher what each choice in a `CoordinateSearch` leaves, and what else to try."""

    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self._evaluator = Evaluator(cache)

    def tallies(self, search: CoordinateSearch) -> list[Tally]:
        found = []
        for place, one in enumerate(search.coordinates, 1):
            so_far = replace(search, coordinates=search.coordinates[:place])
            found.append(Tally(len(self._evaluator.cards(one.descriptor)), self._count(so_far)))
        return found

    def best_first(self, search: CoordinateSearch) -> Hits:
        """The hits, those with more of the wanted descriptors first."""
        having = [self._evaluator.cards(one) for one in search.wanted]
        return grading.best_first(self._cache, self._evaluator.cards(search.query), having, search.limits)

    def narrowing_terms(self, hits: AbstractBitMap, limit: int = 60) -> list[tuple[Term, int]]:
        """The descriptors that would leave some of the hits but not all, with how many, commonest first."""
        vocabulary = self._cache.vocabulary
        total = len(hits)
        listed = self._cache.family(postings.TERM)
        counts = zip(map(hits.intersection_cardinality, listed.values()), listed, strict=True)
        commonest = heapq.nlargest(
            limit, [(count, term_id) for count, term_id in counts if 0 < count < total]
        )
        terms = [term for _, term_id in commonest if (term := vocabulary.get(int(term_id)))]
        # Choosing one brings in its narrower terms, so the count shown must too.
        counted = [(term, hits.intersection_cardinality(self._evaluator.under(term))) for term in terms]
        narrowing = [(term, count) for term, count in counted if count < total]
        return sorted(narrowing, key=lambda pair: (-pair[1], pair[0].name.casefold()))

    def remedies(self, search: CoordinateSearch) -> list[Remedy]:
        """Those that give most cards come first."""
        parts: list[Coordinate | Limit] = [*search.coordinates, *search.limits]
        found = [Remedy(part, self._count(search.without(part))) for part in parts]
        return sorted((one for one in found if one.cards), key=lambda one: -one.cards)

    def alternatives(self, search: CoordinateSearch, current: Coordinate) -> list[Alternative]:
        vocabulary = self._cache.vocabulary
        term = vocabulary.named(current.name)
        if term is None:
            return []
        found = []
        for relation, others in (("Broader", term.broader), ("Related", term.related)):
            offers = [
                Alternative(relation, one, self._count(search.swapping(current, one.name)))
                for one in vocabulary.filed(others)
                if self._evaluator.under(one)
            ]
            found += sorted(offers, key=lambda offer: -offer.cards)
        return found

    def needling_plan(self, search: CoordinateSearch) -> NeedlingPlan:
        return needling_plan(self._cache, search)

    def _count(self, search: CoordinateSearch) -> int:
        return len(self._evaluator.cards(search.query))
