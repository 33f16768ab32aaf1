"""A coordinate search as the reference desk builds it: descriptors one by one, then limits."""

import heapq
from dataclasses import dataclass, replace

from pyroaring import AbstractBitMap

from database.search import postings
from database.search.evaluator import Evaluator
from database.search.query import AllOf, AnyOf, AtLeast, Descriptor, Limit, Not, Query
from database.storage.mirror import Mirror
from database.thesaurus.term import Term


@dataclass(frozen=True)
class Coordinate:
    name: str
    excluded: bool = False
    narrower: bool = True
    # Every hit has it, even where only some of the others are needed.
    required: bool = False

    @property
    def descriptor(self) -> Descriptor:
        return Descriptor(self.name, self.narrower)


@dataclass(frozen=True)
class CoordinateSearch:
    coordinates: tuple[Coordinate, ...] = ()
    # How many of the wanted descriptors a card must have; None for all of them.
    at_least: int | None = None
    limits: tuple[Limit, ...] = ()

    @property
    def wanted(self) -> tuple[Descriptor, ...]:
        return tuple(one.descriptor for one in self.coordinates if not (one.excluded or one.required))

    @property
    def query(self) -> Query:
        wanted = self.wanted
        parts: tuple[Query, ...] = wanted
        if self.at_least is not None and self.at_least < len(wanted):
            parts = (AnyOf(wanted) if self.at_least == 1 else AtLeast(self.at_least, wanted),)
        parts += tuple(one.descriptor for one in self.coordinates if one.required and not one.excluded)
        parts += tuple(Not(one.descriptor) for one in self.coordinates if one.excluded) + self.limits
        return parts[0] if len(parts) == 1 else AllOf(parts)

    def plus(self, coordinate: Coordinate) -> "CoordinateSearch":
        return replace(self, coordinates=(*self.coordinates, coordinate))

    def swapping(self, old: Coordinate, name: str) -> "CoordinateSearch":
        swapped = (replace(one, name=name, narrower=True) if one == old else one for one in self.coordinates)
        return replace(self, coordinates=tuple({one.name: one for one in swapped}.values()))

    def without(self, part: Coordinate | Limit) -> "CoordinateSearch":
        return replace(
            self,
            coordinates=tuple(one for one in self.coordinates if one != part),
            limits=tuple(one for one in self.limits if one != part),
        )


def tallies(mirror: Mirror, search: CoordinateSearch) -> list[tuple[int, int]]:
    """For each descriptor: its own number of cards, and what is left after it."""
    evaluator = Evaluator(mirror)
    return [
        (
            len(evaluator.cards(one.descriptor)),
            len(evaluator.cards(replace(search, coordinates=search.coordinates[:place]).query)),
        )
        for place, one in enumerate(search.coordinates, 1)
    ]


def narrowing_terms(mirror: Mirror, hits: AbstractBitMap, limit: int = 60) -> list[tuple[Term, int]]:
    """The descriptors that would leave some of the hits but not all, with how many, commonest first."""
    evaluator, vocabulary, total = Evaluator(mirror), mirror.vocabulary, len(hits)
    listed = mirror.family(postings.TERM)
    counts = [
        pair
        for pair in zip(map(hits.intersection_cardinality, listed.values()), listed, strict=True)
        if 0 < pair[0] < total
    ]
    terms = [term for _, term_id in heapq.nlargest(limit, counts) if (term := vocabulary.get(int(term_id)))]
    # Choosing one brings in its narrower terms, so the count shown must too.
    counted = [(term, hits.intersection_cardinality(evaluator.under(term))) for term in terms]
    return sorted(
        (pair for pair in counted if pair[1] < total), key=lambda pair: (-pair[1], pair[0].name.casefold())
    )


def remedies(mirror: Mirror, search: CoordinateSearch) -> list[tuple[Coordinate | Limit, int]]:
    """For a search with no hits: what to drop, and how many cards that gives, most first."""
    evaluator = Evaluator(mirror)
    parts: list[Coordinate | Limit] = [*search.coordinates, *search.limits]
    found = [(part, len(evaluator.cards(search.without(part).query))) for part in parts]
    return sorted((pair for pair in found if pair[1]), key=lambda pair: -pair[1])


def alternatives(
    mirror: Mirror, search: CoordinateSearch, current: Coordinate
) -> list[tuple[str, Term, int]]:
    """Broader and related terms of one descriptor, each with the hits that it would give in its place."""
    vocabulary, evaluator = mirror.vocabulary, Evaluator(mirror)
    term = vocabulary.named(current.name)
    found = []
    for relation, others in (("Broader", term.broader), ("Related", term.related)) if term else ():
        counted = [
            (relation, one, len(evaluator.cards(search.swapping(current, one.name).query)))
            for one in vocabulary.filed(others)
            if evaluator.under(one)
        ]
        found += sorted(counted, key=lambda offer: -offer[2])
    return found
