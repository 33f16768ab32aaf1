"""Found cards in filing order, read only as far as somebody looks."""

import threading
from collections.abc import Iterator, Sequence
from typing import Any

from pyroaring import AbstractBitMap, BitMap
from sqlalchemy import select, tuple_

from database import progress
from database.cards.card import Card
from database.cards.filing import LAST, text_key
from database.cards.record import Record
from database.storage import tables
from database.storage.mirror import Mirror
from database.storage.rows import batches, read_records

_cards = tables.cards.c
# Up to this many cards, fetching their keys is quicker than walking the index past all the others.
_FEW = 2000
RANK = "rank"


def read_cards(mirror: Mirror, card_ids: Sequence[int]) -> list[Card]:
    with mirror.store.reading() as connection:
        records = list(read_records(connection, card_ids))
    if any(record.revision > mirror.revision for record in records):
        mirror.refresh()
    return [record.card(mirror.vocabulary) for record in records]


class Hits:
    """`order` is number, title, date, source, kind or a field's name."""

    def __init__(
        self, mirror: Mirror, ids: AbstractBitMap, order: str = "number", descending: bool = False
    ) -> None:
        self.ids, self.order, self.descending = ids, order, descending
        self._mirror = mirror
        self._filed: list[int] = []
        self._complete = not ids
        self._reached: tuple[bytes, int] | None = None
        self._stride = 250
        # The table and a print job may read the same hits from two threads.
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[Card]:
        for start in range(0, len(self), 500):
            progress.report("Reading cards", start, len(self))
            yield from self.cards(start, start + 500)

    def sorted_by(self, order: str, descending: bool = False) -> "Hits":
        return Hits(self._mirror, self.ids, order, descending)

    def without(self, unwanted: AbstractBitMap) -> "Hits":
        return Hits(self._mirror, self.ids - unwanted, self.order, self.descending)

    def cards(self, start: int, stop: int) -> list[Card]:
        return read_cards(self._mirror, self.filed_ids(start, stop))

    def filed_ids(self, start: int, stop: int) -> list[int]:
        while len(self._filed) < min(stop, len(self)) and not self._complete:
            self._file_more()
        return self._filed[start:stop]

    def place_of(self, card_id: int) -> int | None:
        if card_id not in self.ids:
            return None
        while card_id not in self._filed and not self._complete:
            self._file_more()
        return self._filed.index(card_id) if card_id in self._filed else None

    def _file_more(self) -> None:
        key = _cards.get(f"{self.order}_key")
        with self._lock, self._mirror.store.reading() as connection:
            keyed: list[Any]
            if self._complete:
                return
            if key is None:
                keyed = [(self._key_of(record), record.id) for record in read_records(connection, self.ids)]
            elif len(self) <= _FEW:
                query = select(key, _cards.id)
                keyed = [
                    tuple(r)
                    for b in batches(self.ids)
                    for r in connection.execute(query.where(_cards.id.in_(b)))
                ]
            else:
                pair, ordering = (
                    tuple_(key, _cards.id),
                    (key.desc(), _cards.id.desc()) if self.descending else (key, _cards.id),
                )
                query = select(key, _cards.id).order_by(*ordering).limit(self._stride)
                if self._reached:
                    query = query.where(pair < self._reached if self.descending else pair > self._reached)
                rows = connection.execute(query).all()
                self._filed += [card_id for _, card_id in rows if card_id in self.ids]
                self._complete = len(rows) < self._stride
                self._reached = (rows[-1][0], rows[-1][1]) if rows else None
                self._stride = min(self._stride * 4, 50_000)
                return
        self._filed = [card_id for _, card_id in sorted(keyed, reverse=self.descending)]
        self._complete = True

    def _key_of(self, record: Record) -> bytes:
        kind = self._mirror.kinds[record.kind]
        if self.order == "kind":
            return text_key(kind.label)
        field = kind.field(self.order)
        return (
            field.type.filing_key(record.values[field.name])
            if field and field.name in record.values
            else LAST
        )


class RankedHits(Hits):
    """Best first, until they are sorted by something else."""

    def __init__(self, mirror: Mirror, ranked_ids: Sequence[int]) -> None:
        super().__init__(mirror, BitMap(ranked_ids), RANK)
        self._filed, self._complete = list(ranked_ids), True

    def without(self, unwanted: AbstractBitMap) -> Hits:
        return RankedHits(self._mirror, [card_id for card_id in self._filed if card_id not in unwanted])


class GradedHits(Hits):
    """Grade after grade, each in shelf order and read only when it is reached."""

    def __init__(self, mirror: Mirror, grades: Sequence[AbstractBitMap]) -> None:
        super().__init__(mirror, BitMap.union(BitMap(), *grades), RANK)
        self._grades = [Hits(mirror, grade) for grade in grades]

    def without(self, unwanted: AbstractBitMap) -> Hits:
        return GradedHits(self._mirror, [grade.ids - unwanted for grade in self._grades])

    def filed_ids(self, start: int, stop: int) -> list[int]:
        found: list[int] = []
        for grade in self._grades:
            if stop > 0 and start < len(grade):
                found += grade.filed_ids(max(0, start), stop)
            start, stop = start - len(grade), stop - len(grade)
        return found

    def place_of(self, card_id: int) -> int | None:
        before = 0
        for grade in self._grades:
            if (place := grade.place_of(card_id)) is not None:
                return before + place
            before += len(grade)
        return None
