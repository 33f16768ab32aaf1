"""Finds the cards that a catalogue held before an import and that the file repeats."""

from collections import defaultdict
from collections.abc import Hashable

from sqlalchemy import select

from database.model.card import Card
from database.model.filing import shelf_key, title_key
from database.model.record import Record
from database.storage import tables
from database.storage.change import Change
from database.storage.rows import batches
from database.text import name_key


def _keys(record: Record) -> tuple[Hashable, Hashable, Hashable, Hashable]:
    """Surest first: with a number and without, each with all its details and then by the title."""
    values = record.values
    number, title = name_key(values.get("number", "")), name_key(values.get("title", ""))
    details = repr(
        sorted(item for item in values.items() if item[0] != "number") + sorted(record.extras.items())
    )
    return (
        (0, record.kind, number, details, record.trashed),
        (1, record.kind, number, title),
        (2, record.kind, details, record.trashed),
        (3, record.kind, title, values.get("date")),
    )


class Held:
    def __init__(self, change: Change, cards: list[Card]) -> None:
        columns, self._cards = tables.cards.c, cards
        found: set[int] = set()
        if change.connection.scalar(select(columns.id).limit(1)):
            numbers = {shelf_key(card.number) for card in cards if card.number}
            titles = {title_key(card.title) for card in cards if not card.number}
            for column, keys in ((columns.number_key, numbers), (columns.title_key, titles)):
                for batch in batches(keys):
                    found.update(change.connection.scalars(select(columns.id).where(column.in_(batch))))
        self._by_number: defaultdict[tuple[str, str], list[Record]] = defaultdict(list)
        self._by_key: defaultdict[Hashable, list[Record]] = defaultdict(list)
        self._taken: set[int] = set()
        # Last first, so that each list gives up its cards in their order by popping.
        for record in change.records(sorted(found, reverse=True)):
            self._by_number[record.kind, name_key(record.values.get("number", ""))].append(record)
            for key in _keys(record):
                self._by_key[key].append(record)

    def has_number(self, card: Card) -> bool:
        return bool(card.number) and (card.kind, name_key(card.number)) in self._by_number

    def twins(self, update: bool) -> list[Record | None]:
        """One for each row. A held card answers for one row only, and the row most like it has first claim."""
        twins: list[Record | None] = [None] * len(self._cards)
        if not self._by_key:
            return twins
        keys = [_keys(Record.of(card, 0, ())) for card in self._cards]
        for sureness in range(4):
            for place, card in enumerate(self._cards):
                # A row without a number may have been given one when it first came in.
                if twins[place] is None and (sureness < 2 if card.number else sureness != 1):
                    twins[place] = self._take(self._by_key.get(keys[place][sureness], []))
        for place, card in enumerate(self._cards):
            # When updating, the number alone is enough, since the title may be what was corrected.
            if twins[place] is None and card.number and (update or not card.title):
                namesakes = self._by_number.get((card.kind, name_key(card.number)), [])
                twins[place] = self._take(list(namesakes)) if len(namesakes) == 1 else None
        return twins

    def _take(self, records: list[Record]) -> Record | None:
        while records:
            if (record := records.pop()).id not in self._taken:
                self._taken.add(record.id)
                return record
        return None
