"""The documents that name cards by id: loans, logged requests, and pairs known to be different cards.

Imported cards get new ids, so these follow them. Loans and requests name readers, so they get no history.
"""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from typing import Any

from pyroaring import BitMap

from database.cards.duplicates import DIFFERENT
from database.model.loan import Loan
from database.model.request import Request
from database.reference_desk.loans import DOCUMENT as LOANS
from database.reference_desk.searches import REQUESTS
from database.storage.change import Change
from database.storage.rows import packed, unpacked

NAMES = (LOANS, REQUESTS, DIFFERENT)
_CARD_SETS = ("handed", "seen")


def is_sound(name: str, key: str, entry: Any) -> bool:
    """May also raise what reading a malformed entry raises."""
    ids = [int(one) for one in key.split()]
    if name == DIFFERENT:
        return len(ids) == 2
    if name == LOANS:
        loan = Loan(**entry)
        dates = [date.fromisoformat(one).isoformat() == one for one in (loan.lent, loan.due)]
        return len(ids) == 1 and isinstance(loan.borrower, str) and all(dates)
    request = asdict(Request(**entry))
    for one in _CARD_SETS:
        unpacked(request[one])
    return ids == [request.pop("number")] and all(isinstance(text, str) for text in request.values())


def follow_cards(change: Change, documents: Mapping[str, Any], new_ids: Mapping[int, int]) -> None:
    """Only for cards that were added: importing again must not bring back a loan that has ended."""
    if loans := {
        str(new_ids[int(i)]): one for i, one in documents.get(LOANS, {}).items() if int(i) in new_ids
    }:
        change.put_document(LOANS, change.document(LOANS) | loans, history=False)
    pairs = ([new_ids.get(int(one)) for one in key.split()] for key in documents.get(DIFFERENT, {}))
    if different := {f"{first} {second}": True for first, second in pairs if first and second}:
        change.put_document(DIFFERENT, change.document(DIFFERENT) | different)
    if new_ids and documents.get(REQUESTS):
        held = change.document(REQUESTS)
        _add_requests(held, documents[REQUESTS], new_ids)
        change.put_document(REQUESTS, held, history=False)


def _add_requests(held: dict[str, Any], given: Mapping[str, Any], new_ids: Mapping[int, int]) -> None:
    def asked(request: Mapping[str, Any]) -> tuple[str, ...]:
        return tuple(request.get(part, "") for part in ("asked_on", "question", "search"))

    # One that is here already keeps its name, which may have been purged since.
    known = {asked(request): key for key, request in held.items()}
    last = max(map(int, (*held, *given)))
    for key, request in given.items():
        if (place := known.pop(asked(request), None)) is None:
            last += key in held
            place = str(last) if key in held else key
            held[place] = request | dict.fromkeys(_CARD_SETS, "") | {"number": int(place)}
        for name in _CARD_SETS:
            theirs = unpacked(request.get(name))
            cards = BitMap(new for old, new in new_ids.items() if old in theirs)
            held[place] = held[place] | {name: packed(unpacked(held[place].get(name)) | cards)}
