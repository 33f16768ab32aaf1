"""Limits with counts, and the order of hits that match better or worse."""

from collections.abc import Iterator
from itertools import product

from pyroaring import AbstractBitMap, BitMap

from database.errors import BadValue
from database.model.fields import Field
from database.model.kinds import Kind
from database.model.query import AllOf, AtLeast, Descriptor, Limit, Query
from database.model.query_names import limit_name
from database.search.evaluator import Evaluator, tiers, union
from database.search.hits import GradedHits, Hits
from database.storage import postings
from database.storage.cache import Cache

_MOST_VALUES = 25


def kinds_among(cache: Cache, cards: AbstractBitMap) -> list[Kind]:
    return [kind for kind in cache.kinds.values() if cache.posted(postings.KIND, kind.name).intersect(cards)]


def limit_fields(cache: Cache, among: AbstractBitMap) -> dict[str, str]:
    """The limits that have counts for these cards: each one's label, by its name."""
    found: dict[str, str] = {}
    for kind in kinds_among(cache, among):
        for field in kind.fields:
            if field.choices or _listed_counts(cache, kind, field, among):
                found.setdefault(limit_name(field), field.label)
    return found


def _listed_counts(cache: Cache, kind: Kind, field: Field, among: AbstractBitMap) -> dict[str, int]:
    listed = cache.family(postings.family_of(kind.name, field.name)) if field.listed else {}
    return {
        value: count for value, cards in listed.items() if (count := among.intersection_cardinality(cards))
    }


def facets(cache: Cache, name: str, among: AbstractBitMap) -> list[tuple[str, Limit, int]]:
    """What to call each value of a limit, the limit itself, and how many of these cards it leaves."""
    offers: dict[str, str] = {}
    for kind in kinds_among(cache, among):
        for field in kind.fields:
            if limit_name(field) == name and (field.listed or field.choices):
                counts = _listed_counts(cache, kind, field, among)
                commonest = sorted(counts, key=lambda value: -counts[value])[:_MOST_VALUES]
                offers |= field.type.facets(commonest or field.choices)
    limits = {label: Limit(name, value) for label, value in offers.items()}
    counted = [
        (label, limit, among.intersection_cardinality(Evaluator(cache).cards(limit)))
        for label, limit in limits.items()
    ]
    return [offer for offer in counted if offer[2]]


def _by_fit(cache: Cache, limits: tuple[Limit, ...]) -> Iterator[list[AbstractBitMap]]:
    for limit, kind in product(limits, cache.kinds.values()):
        field = kind.field(limit.name)
        try:
            misfit = field.type.misfit(limit.value) if field and field.listed else None
        except BadValue:  # The value is meant for another kind's field of this name.
            continue
        if misfit:
            listed = cache.family(postings.family_of(kind.name, limit.name))
            grades = sorted({misfit(value) for value in listed})
            fits = [
                union(cards for value, cards in listed.items() if misfit(value) == grade) for grade in grades
            ]
            yield [*fits, cache.shelf() - union(fits)]


def best_first(
    cache: Cache, found: AbstractBitMap, wanted: list[AbstractBitMap], limits: tuple[Limit, ...]
) -> Hits:
    """Cards with more of the wanted descriptors first, then those that fit a level best, then in shelf order."""
    grades: list[AbstractBitMap] = [found]
    if wanted:
        having = [*reversed(tiers(wanted, len(wanted))), BitMap(found)]
        grades = [
            (found & these) - better for better, these in zip([BitMap(), *having], having, strict=False)
        ]
    for fits in _by_fit(cache, limits):
        grades = [grade & fit for grade in grades if grade for fit in fits]
    grades = [grade for grade in grades if grade]
    return GradedHits(cache, grades) if len(grades) > 1 else Hits(cache, found)


def graded(cache: Cache, query: Query, exact: bool = False) -> Hits:
    """Only a query's own "k of" and level limits grade its hits; otherwise they are in shelf order."""
    evaluator = Evaluator(cache, exact)
    parts = query.parts if isinstance(query, AllOf) else (query,)
    if all(isinstance(part, Descriptor) for part in parts):
        return Hits(cache, evaluator.cards(query))
    wanted = [evaluator.cards(one) for part in parts if isinstance(part, AtLeast) for one in part.parts]
    return best_first(
        cache, evaluator.cards(query), wanted, tuple(part for part in parts if isinstance(part, Limit))
    )
