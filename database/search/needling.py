"""How to make a coordinate search with a needle, in a paper deck of edge-notched cards."""

from collections import defaultdict
from dataclasses import dataclass

from pyroaring import AbstractBitMap, BitMap

from database.errors import CatalogueError
from database.model.coordinate import Coordinate, CoordinateSearch
from database.model.notches import SHALLOW, Position, positions_of
from database.model.query_names import term_for
from database.model.term import Term
from database.search.evaluator import Evaluator, intersection, union
from database.storage import postings
from database.storage.cache import Cache
from database.text import series


@dataclass(frozen=True)
class Pass:
    """One pass of the needle, through the cards that fell from the pass before."""

    position: Position
    # The descriptors that have this position, rarest first.
    terms: tuple[Term, ...]
    # How many cards fall.
    falling: int


@dataclass(frozen=True)
class NeedlingPlan:
    """The passes to make in a deck of `deck` cards, and how what falls differs from the search's hits."""

    deck: int
    # Each sort starts from the whole deck. There is only one unless a card may lack some of the descriptors.
    sorts: tuple[tuple[Pass, ...], ...]
    fallen: AbstractBitMap
    # They fall without having the descriptors needled.
    false_drops: AbstractBitMap
    # They have those descriptors but fail the rest of the search, which a needle cannot try.
    unwanted: AbstractBitMap
    # They answer the search through a narrower term, and do not fall.
    missed: AbstractBitMap
    # Descriptors that have no notches.
    unnotched: tuple[Term, ...]

    def needled(self, index: str) -> list[int]:
        return [one.position.number for sort in self.sorts for one in sort if one.position.index == index]


def needling_plan(cache: Cache, search: CoordinateSearch) -> NeedlingPlan:
    wanted = _sorts_needed(cache, search)
    unnotched = {term.id: term for terms in wanted for term in terms if not positions_of(term.code_text)}
    # A descriptor without a code is on no card, so a sort for it would find nothing.
    possible = [terms for terms in wanted if all(term.code is not None for term in terms)]
    wanted = [[term for term in terms if term.id not in unnotched] for terms in possible]
    if not wanted or not all(wanted):
        names = series([f"“{term.name}”" for term in unnotched.values()], "or")
        raise CatalogueError(
            f"No paper card has notches for {names}." if names else "Choose a descriptor to needle for."
        )
    opened = _open_holes(cache)
    sorts = []
    fallen = BitMap()
    for terms in wanted:
        pack = cache.shelf()
        passes = []
        for position, sharing in _by_position(terms).items():
            pack = pack & opened[position]
            passes.append(Pass(position, tuple(sharing), len(pack)))
        sorts.append(tuple(passes))
        fallen |= pack
    genuine = union(intersection(cache.cards_under(term.id) for term in terms) for terms in wanted)
    answers = Evaluator(cache).cards(search.query)
    return NeedlingPlan(
        deck=len(cache.shelf()),
        sorts=tuple(sorts),
        fallen=fallen,
        false_drops=fallen - genuine,
        unwanted=genuine - answers,
        missed=answers - fallen,
        unnotched=tuple(unnotched.values()),
    )


def _by_position(terms: list[Term]) -> dict[Position, list[Term]]:
    found: defaultdict[Position, list[Term]] = defaultdict(list)
    for term in terms:
        for position in positions_of(term.code_text):
            found[position].append(term)
    return found


def _sorts_needed(cache: Cache, search: CoordinateSearch) -> list[list[Term]]:
    """The descriptors of each sort, rarest first."""

    def terms_of(coordinate: Coordinate) -> list[Term]:
        return cache.vocabulary.postable(term_for(cache.vocabulary, coordinate.descriptor))

    def rarest_first(terms: list[Term]) -> list[Term]:
        return sorted(dict.fromkeys(terms), key=lambda term: len(cache.cards_under(term.id)))

    sought = [one for one in search.coordinates if not one.excluded]
    optional = [terms_of(one) for one in sought if not one.required]
    if search.at_least is None or search.at_least >= len(optional):
        return [rarest_first([term for one in sought for term in terms_of(one)])]
    required = [term for one in sought if one.required for term in terms_of(one)]
    optional.sort(key=lambda terms: len(intersection(cache.cards_under(term.id) for term in terms)))
    # A card with 3 of 5 descriptors must have one of the rarest 3; with 4 of 5, one of the rarest 2.
    return [rarest_first(required + terms) for terms in optional[: len(optional) - search.at_least + 1]]


def _open_holes(cache: Cache) -> defaultdict[Position, BitMap]:
    """The cards that fall from a needle at each position."""
    opened: defaultdict[Position, BitMap] = defaultdict(BitMap)
    for term_id, cards in cache.family(postings.TERM).items():
        term = cache.vocabulary.get(int(term_id))
        for position in positions_of(term.code_text if term else ""):
            opened[position] |= cards
            if position.deep:  # The cut to an inner hole goes through the outer one.
                opened[Position(position.index, position.number - SHALLOW[position.index])] |= cards
    return opened
