"""`catalogue.loans`: who has an item, and until when."""

import datetime
from collections.abc import Iterable, Mapping

from pyroaring import AbstractBitMap, BitMap

from database.errors import BadValue
from database.model.loan import Loan
from database.model.record import which_cards
from database.storage.journal import Journal
from database.text import tidy_line


class Loans:
    """Lends and takes back. No history is stored, so only this desk can undo that, while it is open."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def all(self) -> Mapping[int, Loan]:
        """By card."""
        return self._journal.cache.loans

    def of(self, card_id: int | None) -> Loan | None:
        return self.all().get(card_id or 0)

    def cards_out(self) -> AbstractBitMap:
        """Those in the trash too: the item has yet to come back."""
        return BitMap(self.all())

    def cards_overdue(self) -> AbstractBitMap:
        return BitMap(card_id for card_id, loan in self.all().items() if loan.is_overdue)

    def lend(self, card_ids: Iterable[int], borrower: str, due: str) -> None:
        """`due` is an ISO date. Lending to whoever has the item already renews it."""
        borrower = tidy_line(borrower)
        if not borrower:
            raise BadValue("Say who is borrowing it.")
        if len(due) < 10:
            raise BadValue("Give the day on which it is due, not only the month or year.")
        today = datetime.date.today().isoformat()
        with self._journal.change("Lend") as change:
            records = change.records(card_ids)
            change.label = f"Lend {which_cards(records)}"
            for record in records:
                current = change.loans.of(record.id)
                if current and current.borrower.casefold() != borrower.casefold():
                    raise BadValue(f"{record.caption} is on loan to {current.in_words}.")
                change.loans.put(record.id, Loan(borrower, today, due, current.id if current else 0))

    def take_back(self, card_ids: Iterable[int]) -> None:
        with self._journal.change("Take back") as change:
            records = change.records(card_id for card_id in card_ids if change.loans.of(card_id))
            change.label = f"Take back {which_cards(records)}"
            for record in records:
                change.loans.put(record.id, None)
