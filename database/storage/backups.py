"""`catalogue.backups`: backups on request, each day, and before risky work."""

import datetime
import re
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import select

from database import preferences
from database.errors import Cancelled, CatalogueError
from database.search.postings import ALL, SHELF, read_family
from database.storage import schema, tables
from database.storage.backend import backend_for
from database.storage.copying import snapshot
from database.storage.store import Store

DAILY, BEFORE_IMPORT, BEFORE_UPGRADE, BEFORE_REPAIR = (
    "daily",
    "before import",
    "before upgrade",
    "before repair",
)
# How many of each are kept. What a restore replaced is never rotated away.
KEPT = {DAILY: 14, BEFORE_IMPORT: 5, BEFORE_UPGRADE: 5, BEFORE_REPAIR: 5}
_STAMP = "%Y-%m-%d %H.%M.%S.%f"
_NAME = re.compile(r"(\d{4}-\d\d-\d\d \d\d\.\d\d\.\d\d\.\d{6}) (.+)\.notchcard")


@dataclass(frozen=True)
class Backup:
    path: Path
    when: datetime.datetime
    reason: str

    def card_count(self) -> int | None:
        """None if the file cannot be read."""
        try:
            with (
                closing(Store(backend_for(self.path, read_only=True))) as store,
                store.reading() as connection,
            ):
                return len(read_family(connection, SHELF).get(ALL, ()))
        except CatalogueError:
            return None


def backups_folder() -> Path:
    chosen = preferences.recall("backup folder")
    return Path(chosen) if chosen else preferences.home_folder() / "Backups"


def stamped_name(reason: str) -> str:
    return f"{datetime.datetime.now():{_STAMP}} {reason}.notchcard"


def backups_in(folder: Path) -> list[Backup]:
    """Newest first."""
    named = ((path, _NAME.fullmatch(path.name)) for path in folder.glob("*.notchcard"))
    found = [Backup(path, datetime.datetime.strptime(m[1], _STAMP), m[2]) for path, m in named if m]
    return sorted(found, key=lambda backup: backup.when, reverse=True)


def folder_label(name: str) -> str:
    return re.sub(r"[^\w. -]", "_", name)[:80]


class Backups:
    def __init__(self, store: Store) -> None:
        self._store = store

    def _identity(self, store: Store) -> str:
        with store.reading() as connection:
            return str(connection.scalar(select(tables.catalogue.c.identity)))

    @property
    def folder(self) -> Path:
        return (
            backups_folder() / f"{folder_label(self._store.backend.name)} {self._identity(self._store)[:8]}"
        )

    def listed(self) -> list[Backup]:
        return backups_in(self.folder)

    def save_as(self, target: Path) -> None:
        """An existing file is replaced only if it is a backup of this catalogue."""
        if target.is_file():
            if self._store.backend.path and target.samefile(self._store.backend.path):
                raise CatalogueError("That is the catalogue itself. Give the backup another name.")
            if not self._is_copy(target):
                raise CatalogueError(
                    f"{target} exists and is not a backup of this catalogue. Choose another name."
                )
        snapshot(self._store, target)

    def _is_copy(self, path: Path) -> bool:
        try:
            with closing(Store(backend_for(path))) as other:
                schema.known_format(other)
                return self._identity(other) == self._identity(self._store)
        except CatalogueError:
            return False

    def make(self, reason: str) -> Path:
        folder = self.folder
        try:
            target = preferences.made(folder) / stamped_name(reason)
            snapshot(self._store, target)
        except Cancelled:
            raise
        except CatalogueError as error:
            raise CatalogueError(f"No backup could be made ({reason}). {error}") from error
        if reason in KEPT:
            for old in [backup for backup in backups_in(folder) if backup.reason == reason][KEPT[reason] :]:
                with suppress(OSError):
                    old.path.unlink()
        return target

    def make_before_import(self) -> None:
        self._store.require_writable()
        with self._store.reading() as connection:
            has_content = connection.scalar(select(tables.catalogue.c.revision))
        if has_content:
            self.make(BEFORE_IMPORT)

    def make_daily(self) -> Path | None:
        """Does nothing if today's is there already."""
        today = datetime.date.today()
        if any(backup.reason == DAILY and backup.when.date() == today for backup in self.listed()):
            return None
        return self.make(DAILY)
