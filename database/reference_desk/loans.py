"""Who has an item, and until when. Loans have no history, so a name goes when the item comes back."""

import datetime
from collections.abc import Iterable

from database.errors import BadValue
from database.model.loan import Loan
from database.storage.journal import Journal
from database.text import tidy_line

DOCUMENT = "loans"


class Loans:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def all(self) -> dict[int, Loan]:
        """By card."""
        return {
            int(card_id): Loan(**held) for card_id, held in self._journal.cache.document(DOCUMENT).items()
        }

    def of(self, card_id: int | None) -> Loan | None:
        held = self._journal.cache.document(DOCUMENT).get(str(card_id))
        return Loan(**held) if held else None

    def lend(self, card_ids: Iterable[int], borrower: str, due: str) -> None:
        """`due` is an ISO date. Lending to whoever has the item already renews it."""
        if not (borrower := tidy_line(borrower)):
            raise BadValue("Say who is borrowing it.")
        if len(due) < 10:
            raise BadValue("Give the day on which it is due, not only the month or year.")
        with self._journal.change("Lend", undoable=False) as change:
            loans = change.document(DOCUMENT)
            for record in change.records(card_ids):
                if (held := loans.get(str(record.id))) and held["borrower"].casefold() != borrower.casefold():
                    raise BadValue(
                        f"{record.card(change.vocabulary).caption} is on loan to {Loan(**held).in_words}."
                    )
                loans[str(record.id)] = {
                    "borrower": borrower,
                    "lent": datetime.date.today().isoformat(),
                    "due": due,
                }
            change.put_document(DOCUMENT, loans, history=False)

    def take_back(self, card_ids: Iterable[int]) -> None:
        returned = set(map(str, card_ids))
        with self._journal.change("Take back", undoable=False) as change:
            out = {
                card_id: held
                for card_id, held in change.document(DOCUMENT).items()
                if card_id not in returned
            }
            change.put_document(DOCUMENT, out, history=False)
