"""`catalogue.backups`: backups on request, during work, and before risky work."""

from contextlib import suppress
from pathlib import Path

from database import preferences
from database.errors import Cancelled, CatalogueError, Damaged
from database.model.backup_contents import BackupContents
from database.preferences import backups_folder
from database.storage import file_index, schema, sqlite_files
from database.storage.backup_folder import (
    AUTOMATIC,
    BEFORE_IMPORT,
    ON_REQUEST,
    Backup,
    backups_in,
    count_cards,
    fit_for_file_name,
    stamped_name,
    surplus,
)
from database.storage.copying import snapshot
from database.storage.file_contents import Folder, contents_of
from database.storage.revisions import Position
from database.storage.store import Store
from database.storage.verifying import file_damage
from database.whole_file import replacing


class Backups:
    """A backup is read through before it takes a name, so a bad one never displaces a good one."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def _position(self) -> Position:
        with self._store.reading() as connection:
            return Position.of(connection)

    def _folder(self, identity: str) -> Path:
        return backups_folder() / f"{fit_for_file_name(self._store.backend.name)} {identity[:8]}"

    def listed(self) -> list[Backup]:
        """Newest first, with those made while the catalogue had another name."""
        folders = backups_folder().glob(f"* {self._position().identity[:8]}")
        found = [backup for folder in folders for backup in backups_in(folder)]
        return sorted(found, key=lambda backup: backup.when, reverse=True)

    def has_our_name(self, backup: Backup) -> bool:
        return backup.catalogue_name == fit_for_file_name(self._store.backend.name)

    def describe(self, path: Path) -> BackupContents:
        """What a file holds, for asking whether to restore it."""
        with Store(path, read_only=True) as store:
            schema.known_format(store)
            with store.reading() as connection:
                theirs, cards = Position.of(connection), count_cards(connection)
        last_change = theirs.last_step.when_in_words if theirs.last_step else ""
        return BackupContents(cards, last_change, theirs.identity == self._position().identity)

    def verify(self) -> None:
        """Raises `Damaged` if the catalogue's file could not be backed up as it is."""
        if damage := file_damage(self._store):
            raise Damaged(
                f"{self._store.backend.name} is damaged ({damage}), so it cannot be backed up. "
                "The earlier backups are kept. Restore the latest of them."
            )

    def save_as(self, target: Path) -> Path | None:
        """An existing file is replaced only if it is an earlier state of this catalogue, and nobody has it open.

        Returns the folder beside it that has the attached files, if there are any.
        """
        self._require_replaceable(target)
        with replacing(target, may_be_catalogue=True) as draft:
            self._write_verified(draft)
            files = self._back_up_files(draft)
            # Again, since a backup takes a while.
            self._require_replaceable(target)
            sqlite_files.set_log_aside(target.resolve())
        return files

    def _back_up_files(self, backup: Path) -> Path | None:
        """Only those that no earlier backup in the folder has brought. A damaged one is for `check` to report."""
        if not (digests := _digests_in(backup)):
            return None
        kept = Folder.of_backups(backup.parent, self._position().identity)
        kept.take_from(contents_of(self._store), sorted(digests - kept.digests()))
        return kept.path

    def kept_files(self) -> list[Folder]:
        identity = self._position().identity
        return [Folder.of_backups(folder, identity) for folder in backups_folder().glob(f"* {identity[:8]}")]

    def _drop_files_of_none(self, folder: Path, newest: Path) -> None:
        """Those that were erased from the catalogue go with the last backup that has them."""
        kept = Folder.of_backups(folder, self._position().identity)
        with suppress(CatalogueError):
            unused = kept.digests() - _digests_in(newest)
            for backup in backups_in(folder) if unused else ():
                unused -= _digests_in(backup.path)
            # Another desk's backup may be under way, with files that have been attached since.
            with self._store.reading() as connection:
                unused -= set(file_index.digests(connection))
            for digest in unused:
                kept.remove(digest)

    def _write_verified(self, draft: Path) -> None:
        try:
            snapshot(self._store, draft)
            with Store(draft, read_only=True) as copy:
                damage = file_damage(copy)
        except Damaged:
            damage = "part of it cannot be read"
        if not damage:
            return
        self.verify()
        raise CatalogueError(
            f"The backup did not read back as it was written ({damage}). The earlier backups are kept. "
            "Check the disk, or choose another."
        )

    def _require_replaceable(self, target: Path) -> None:
        if not target.is_file():
            return
        if self._store.backend.path and target.samefile(self._store.backend.path):
            raise CatalogueError("That is the catalogue itself. Give the backup another name.")
        if sqlite_files.is_in_use(target):
            raise CatalogueError(f"{target} is open at a desk, and is not overwritten. Choose another name.")
        theirs = _position_of(target)
        if theirs is None or theirs.identity != self._position().identity:
            raise CatalogueError(
                f"{target} exists and is not a backup of this catalogue. Choose another name."
            )
        with self._store.reading() as connection:
            if not theirs.is_within(connection):
                raise CatalogueError(
                    f"{target} holds work that {self._store.backend.name} lacks, and is not overwritten. "
                    "Give the backup another name, or first move that file away. "
                    "If you meant to put a backup in its place, use restore."
                )

    def make(self, reason: str, listed_with: str = "") -> Path:
        """`listed_with` is the identity of another catalogue that is about to take this one's place."""
        try:
            folder = preferences.made(self._folder(listed_with or self._position().identity))
            self.save_as(target := folder / stamped_name(reason))
        except (Cancelled, Damaged):
            raise
        except CatalogueError as error:
            raise CatalogueError(f"No backup could be made ({reason}). {error}") from error
        for old in surplus(backups_in(folder)):
            # The new one stays even if the clock is wrong, and an old one while somebody is looking at it.
            if old.path != target and not sqlite_files.is_in_use(old.path):
                with suppress(OSError):
                    for part in (old.path, *sqlite_files.companions(old.path)):
                        part.unlink(missing_ok=True)
        self._drop_files_of_none(folder, target)
        return target

    def make_on_request(self) -> Path:
        return self.make(ON_REQUEST)

    def make_before_import(self, file_name: str) -> None:
        self._store.require_writable()
        if self._position().revision:
            self.make(f"{BEFORE_IMPORT} of {file_name}")

    def make_if_changed(self) -> Path | None:
        """Does nothing if the catalogue is still empty, or the newest backup has all that it holds."""
        now = self._position()
        listed = backups_in(self._folder(now.identity))
        if not now.revision or (listed and listed[0].position() == now):
            return None
        return self.make(AUTOMATIC)


def _digests_in(backup: Path) -> set[str]:
    with Store(backup, read_only=True) as store, store.reading() as connection:
        return set(file_index.digests(connection))


def _position_of(path: Path) -> Position | None:
    with suppress(CatalogueError), Store(path) as other:
        schema.known_format(other)
        with other.reading() as connection:
            return Position.of(connection)
    return None
