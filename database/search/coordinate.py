"""A coordinate search as the reference desk builds it: descriptors one by one, then limits."""

import heapq
from dataclasses import replace

from pyroaring import AbstractBitMap

from database.model.coordinate import Coordinate, CoordinateSearch
from database.model.query import Limit
from database.model.term import Term
from database.search.evaluator import Evaluator
from database.storage import postings
from database.storage.cache import Cache


def tallies(cache: Cache, search: CoordinateSearch) -> list[tuple[int, int]]:
    """For each descriptor: its own number of cards, and what is left after it."""
    evaluator = Evaluator(cache)
    return [
        (
            len(evaluator.cards(one.descriptor)),
            len(evaluator.cards(replace(search, coordinates=search.coordinates[:place]).query)),
        )
        for place, one in enumerate(search.coordinates, 1)
    ]


def narrowing_terms(cache: Cache, hits: AbstractBitMap, limit: int = 60) -> list[tuple[Term, int]]:
    """The descriptors that would leave some of the hits but not all, with how many, commonest first."""
    evaluator, vocabulary, total = Evaluator(cache), cache.vocabulary, len(hits)
    listed = cache.family(postings.TERM)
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


def remedies(cache: Cache, search: CoordinateSearch) -> list[tuple[Coordinate | Limit, int]]:
    """For a search with no hits: what to drop, and how many cards that gives, most first."""
    evaluator = Evaluator(cache)
    parts: list[Coordinate | Limit] = [*search.coordinates, *search.limits]
    found = [(part, len(evaluator.cards(search.without(part).query))) for part in parts]
    return sorted((pair for pair in found if pair[1]), key=lambda pair: -pair[1])


def alternatives(cache: Cache, search: CoordinateSearch, current: Coordinate) -> list[tuple[str, Term, int]]:
    """Broader and related terms of one descriptor, each with the hits that it would give in its place."""
    vocabulary, evaluator = cache.vocabulary, Evaluator(cache)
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
