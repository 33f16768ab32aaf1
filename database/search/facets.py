"""Limits with counts, and the order of hits that match better or worse."""

from collections.abc import Iterator
from itertools import product

from pyroaring import AbstractBitMap, BitMap

from database.cards.fields import Field
from database.cards.kinds import Kind
from database.search import postings
from database.search.evaluator import Evaluator, limit_name, tiers, union
from database.search.hits import GradedHits, Hits
from database.search.query import AllOf, AtLeast, Descriptor, Limit, Query
from database.storage.mirror import Mirror

_MOST_VALUES = 25


def kinds_among(mirror: Mirror, cards: AbstractBitMap) -> list[Kind]:
    return [
        kind for kind in mirror.kinds.values() if mirror.posted(postings.KIND, kind.name).intersect(cards)
    ]


def limit_fields(mirror: Mirror, among: AbstractBitMap) -> dict[str, Field]:
    """The fields that can be limits with counts, for the kinds of these cards."""
    kinds = kinds_among(mirror, among)
    return {
        limit_name(f): f for kind in reversed(kinds) for f in reversed(kind.fields) if f.listed or f.choices
    }


def facets(mirror: Mirror, field: Field, among: AbstractBitMap) -> list[tuple[str, Limit, int]]:
    """What to call each value, its limit, and how many of these cards it leaves."""
    listed = mirror.family(field.name) if field.listed else {}
    counts = {
        value: count for value, cards in listed.items() if (count := among.intersection_cardinality(cards))
    }
    offers = field.type.facets(
        sorted(counts, key=lambda value: -counts[value])[:_MOST_VALUES] or field.choices
    )
    limits = {label: Limit(limit_name(field), value) for label, value in offers.items()}
    counted = [
        (label, limit, among.intersection_cardinality(Evaluator(mirror).cards(limit)))
        for label, limit in limits.items()
    ]
    return [offer for offer in counted if offer[2]]


def _by_fit(mirror: Mirror, limits: tuple[Limit, ...]) -> Iterator[list[AbstractBitMap]]:
    for limit, kind in product(limits, mirror.kinds.values()):
        if (field := kind.field(limit.name)) and field.listed and (misfit := field.type.misfit(limit.value)):
            listed = mirror.family(field.name)
            grades = sorted({misfit(value) for value in listed})
            yield [
                union(cards for value, cards in listed.items() if misfit(value) == grade) for grade in grades
            ]


def best_first(
    mirror: Mirror, found: AbstractBitMap, wanted: list[AbstractBitMap], limits: tuple[Limit, ...]
) -> Hits:
    """Cards with more of the wanted descriptors first, then those that fit a level best, then in shelf order."""
    grades: list[AbstractBitMap] = [found]
    if wanted:
        having = [*reversed(tiers(wanted, len(wanted))), BitMap(found)]
        grades = [
            (found & these) - better for better, these in zip([BitMap(), *having], having, strict=False)
        ]
    for fits in _by_fit(mirror, limits):
        grades = [grade & fit for grade in grades if grade for fit in fits]
    grades = [grade for grade in grades if grade]
    return GradedHits(mirror, grades) if len(grades) > 1 else Hits(mirror, found)


def graded(mirror: Mirror, query: Query, exact: bool = False) -> Hits:
    """Only a query's own "k of" and level limits grade its hits; otherwise they are in shelf order."""
    evaluator = Evaluator(mirror, exact)
    parts = query.parts if isinstance(query, AllOf) else (query,)
    if all(isinstance(part, Descriptor) for part in parts):
        return Hits(mirror, evaluator.cards(query))
    wanted = [evaluator.cards(one) for part in parts if isinstance(part, AtLeast) for one in part.parts]
    return best_first(
        mirror, evaluator.cards(query), wanted, tuple(part for part in parts if isinstance(part, Limit))
    )
