"""Opens each step's transaction, and remembers this desk's steps for Undo and Redo."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from database import progress
from database.errors import CatalogueError, Unconfirmed
from database.storage import revisions
from database.storage.cache import Cache
from database.storage.change import Change


@dataclass(frozen=True)
class Mark:
    """A step that can be reversed, under the name it was first given."""

    revision: int
    label: str
    generation: int


class Journal:
    def __init__(self, cache: Cache) -> None:
        self.cache = cache
        self.done: list[Mark] = []
        self.undone: list[Mark] = []

    @contextmanager
    def change(self, label: str, *, undoable: bool = True) -> Iterator[Change]:
        try:
            with self.cache.store.writing() as connection:
                change = Change(connection, self.cache, label)
                yield change
                change.write()
                progress.report("Finishing")
        except Unconfirmed as doubt:
            if change.written:
                self._confirm(change.revision, doubt)
        if change.written and undoable:
            self.done.append(Mark(change.revision, change.label, self.cache.generation))
            self.undone.clear()
        # The step is safe. A connection that drops just now must not make it look as if it failed.
        with suppress(CatalogueError):
            self.cache.refresh()

    def _confirm(self, revision: int, doubt: Unconfirmed) -> None:
        """Asks the catalogue whether the step arrived. Taking a turn to write waits until that is decided."""
        try:
            with progress.watched_by(None), self.cache.store.writing() as connection:
                stored = revisions.has_been_through(connection, revision)
        except CatalogueError:
            raise Unconfirmed(f"{doubt} It is not known yet whether the change was stored.") from None
        if not stored:
            raise CatalogueError(f"{doubt} Nothing was changed. Try again.")
