"""Opens a catalogue of any format as one of today's."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from database.addresses import Location
from database.errors import CatalogueError
from database.storage import schema
from database.storage.backup_folder import BEFORE_UPGRADE
from database.storage.backups import Backups
from database.storage.copying import snapshot
from database.storage.store import Store


def upgrade(store: Store) -> None:
    if schema.needs_upgrade(store):
        Backups(store).make(BEFORE_UPGRADE)
        schema.upgrade(store)


@contextmanager
def upgraded_copy(original: Store) -> Iterator[Path]:
    """A scratch copy in today's format. The original is not touched."""
    with tempfile.TemporaryDirectory(prefix="notchcard-", ignore_cleanup_errors=True) as scratch:
        copy = Path(scratch, "copy.notchcard")
        try:
            snapshot(original, copy)
        except OSError as error:
            raise CatalogueError(f"Cannot write a working copy in {scratch}: {error.strerror}.") from error
        with Store(copy) as store:
            if schema.needs_upgrade(store):
                schema.upgrade(store)
        yield copy


@contextmanager
def opened(
    location: Location, read_only: bool, password: str | None, who: str
) -> Iterator[tuple[Store, Store]]:
    """The catalogue itself, and what to read: the same, or a copy if it is old and may not be upgraded."""
    with ExitStack() as stack:
        store = stack.enter_context(Store(location, read_only=read_only, password=password, who=who))
        readable = store
        if not store.backend.read_only:
            upgrade(store)
        elif schema.needs_upgrade(store):
            copy = stack.enter_context(upgraded_copy(store))
            readable = stack.enter_context(Store(copy, read_only=True, who=who))
            readable.backend.name = store.backend.name
            readable.backend.read_only_reason = store.backend.read_only_reason
            store.backend.notices.append(
                "This catalogue has an older format, so changes made after it was opened here do not show. "
                "Opening it once with permission to change it brings it up to date."
            )
        with store.explaining():
            store.backend.prepare()
        yield store, readable
