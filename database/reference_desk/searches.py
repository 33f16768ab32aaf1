"""Searches that are kept to be run again, and those kept as a record of what someone asked."""

import datetime
from collections.abc import Iterable
from dataclasses import asdict, replace

from pyroaring import AbstractBitMap

from database.errors import BadValue
from database.model.request import Request
from database.storage.journal import Journal
from database.storage.rows import packed, unpacked
from database.text import tidy_line, tidy_paragraphs

SAVED, REQUESTS = "saved searches", "requests"


class SavedSearches:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def all(self) -> dict[str, str]:
        """Each query by its name."""
        return dict(sorted(self._journal.cache.document(SAVED).items(), key=lambda pair: pair[0].casefold()))

    def save(self, name: str, query: str) -> None:
        if not (name := tidy_line(name)):
            raise BadValue("A saved search needs a name.")
        with self._journal.change(f"Save the search “{name}”") as change:
            change.put_document(SAVED, change.document(SAVED) | {name: query})

    def remove(self, name: str) -> None:
        with self._journal.change(f"Remove the saved search “{name}”") as change:
            change.put_document(
                SAVED, {one: query for one, query in change.document(SAVED).items() if one != name}
            )


class Requests:
    """They have no history, so that a purged name is gone from the catalogue."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def all(self) -> list[Request]:
        """Newest first."""
        return sorted(
            (Request(**held) for held in self._journal.cache.document(REQUESTS).values()),
            key=lambda one: -one.number,
        )

    def log(self, request: Request, handed: AbstractBitMap, found: AbstractBitMap) -> None:
        """A request that has a number is brought up to date, not logged again."""
        with self._journal.change("Log a request", undoable=False) as change:
            held = change.document(REQUESTS)
            logged = replace(
                Request(**held[str(request.number)]) if str(request.number) in held else request,
                number=request.number or max(map(int, held), default=0) + 1,
                asked_on=request.asked_on or datetime.date.today().isoformat(),
                handed=packed(request.handed_over | handed),
                seen=packed(unpacked(request.seen) | found),
            )
            logged = replace(
                logged, requester=tidy_line(logged.requester), question=tidy_paragraphs(logged.question)
            )
            change.put_document(REQUESTS, held | {str(logged.number): asdict(logged)}, history=False)

    def purge_names(self, numbers: Iterable[int]) -> None:
        self._alter(numbers, keep=True)

    def remove(self, numbers: Iterable[int]) -> None:
        self._alter(numbers, keep=False)

    def _alter(self, numbers: Iterable[int], keep: bool) -> None:
        chosen = set(map(str, numbers))
        with self._journal.change("Purge", undoable=False) as change:
            held = change.document(REQUESTS)
            kept = {
                n: one | {"requester": ""} if n in chosen else one
                for n, one in held.items()
                if keep or n not in chosen
            }
            change.put_document(REQUESTS, kept, history=False)
        self._journal.cache.store.scrub()
