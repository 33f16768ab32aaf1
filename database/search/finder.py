"""`catalogue.finder`: queries, the find box and plain words."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from pyroaring import AbstractBitMap

from database.model.query import AllOf, AnyOf, AtLeast, Limit, Not, Query
from database.model.term import Term
from database.search import find_box, grading, plain_words
from database.search.evaluator import Evaluator
from database.search.hits import Hits, RankedHits
from database.search.stem_index import StemIndex


class Finder:
    """Runs searches on what this desk has last seen. `Catalogue.search` looks for changes first."""

    def __init__(self, stem_index: StemIndex) -> None:
        self._stem_index = stem_index
        self._cache = stem_index.cache

    def parse(self, text: str) -> Query:
        return _parser()(text, lambda name: self._cache.vocabulary.named(name) is not None)

    def card_ids(self, query: Query) -> AbstractBitMap:
        return Evaluator(self._cache).cards(query)

    def under(self, term: Term) -> AbstractBitMap:
        """The cards that have it or one of its narrower terms."""
        return Evaluator(self._cache).under(term)

    def hits(self, query: Query, exact: bool = False) -> Hits:
        return grading.graded(self._cache, query, exact)

    def by_relevance(self, query: Query, among: AbstractBitMap) -> Hits:
        """These cards, those that have more of what the query seeks first."""
        parts = list(_sought(query))
        limits = tuple(part for part in parts if isinstance(part, Limit))
        return grading.best_first(self._cache, among, list(map(self.card_ids, parts)), limits)

    def in_this_order(self, card_ids: Sequence[int]) -> Hits:
        return RankedHits(self._cache, card_ids)

    def find(self, typed: str, among: AbstractBitMap) -> AbstractBitMap:
        """As the find box does: every typed piece is somewhere on the card, perhaps as a word's beginning."""
        return find_box.find(self._cache, typed, among)

    def ask(self, text: str, most: int) -> plain_words.Reply:
        return plain_words.ask(self._stem_index, text, most)

    def more_like(self, card_id: int) -> plain_words.Reply:
        return plain_words.more_like(self._stem_index, card_id)


@cache
def _parser() -> Callable[[str, Callable[[str], bool]], Query]:
    # Lark takes about 15 ms to import, and only a typed query needs it.
    from database.model.query_parser import parse  # noqa: PLC0415

    return parse


def _sought(query: Query) -> Iterator[Query]:
    if isinstance(query, AllOf | AnyOf | AtLeast):
        for part in query.parts:
            yield from _sought(part)
    elif not isinstance(query, Not):
        yield query
