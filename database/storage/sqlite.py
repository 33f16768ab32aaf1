"""A catalogue in one SQLite file."""

import os
import sqlite3
import uuid
from pathlib import Path
from urllib.parse import quote

from sqlalchemy import Connection, NullPool, QueuePool, create_engine
from sqlalchemy.exc import OperationalError

from database.errors import CatalogueError
from database.storage.places import shared_place

APPLICATION_ID = 0x4E544348  # "NTCH"
_READERS_WAIT_MS, _WRITERS_WAIT_MS = 10_000, 100


class Damaged(CatalogueError):
    """The file is not, or is no longer, a readable database."""


def locked_message(name: str) -> str:
    return (
        f"{name} is locked: another desk or program has been writing to it for a long time. "
        "Nothing was changed. Try again when it has finished, or close that program."
    )


def companions(path: Path) -> list[Path]:
    """The files that SQLite keeps beside a database, and would apply to any file of that name."""
    return [path.with_name(path.name + ending) for ending in ("-wal", "-shm", "-journal")]


def _may_write(path: Path) -> bool:
    if os.name == "nt":
        # There `os.access` ignores permissions. Elsewhere, closing the file would drop SQLite's locks on it.
        try:
            with path.open("r+b"), path.with_name(f".{uuid.uuid4().hex}.part").open("x") as probe:
                pass
            Path(probe.name).unlink()
        except OSError:
            return False
    return os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)


class SqliteBackend:
    password: str | None = None
    driver_error: type[Exception] = sqlite3.Error

    def __init__(self, path: Path, read_only: bool) -> None:
        self._file = Path(os.path.realpath(path.expanduser()))
        self.path: Path | None = self._file
        self.address, self.name = str(self._file), self._file.stem
        self.notices: list[str] = []
        if os.path.isdir(self._file):  # noqa: PTH112 (Path.is_dir raises where it may not look)
            raise CatalogueError(f"{path} is a folder, not a catalogue.")
        if not os.path.exists(self._file):  # noqa: PTH110
            raise CatalogueError(f"There is no catalogue at {path}. Check the name, or make a new catalogue.")
        self._protected = not _may_write(self._file)
        self.keeps_connections = not self._protected
        self.read_only = read_only or self._protected
        if self._protected and not read_only:
            self.notices.append(self._read_only_message())
        pool = {"poolclass": NullPool} if self._protected else {"poolclass": QueuePool, "max_overflow": -1}
        self.engine = create_engine("sqlite://", creator=self.connect, **pool)

    def connect(self) -> sqlite3.Connection:
        mode = "ro" if self.read_only else "rw"
        if self._protected and not any(companion.exists() for companion in companions(self._file)):
            # Nobody is writing. Read without making a log, which would be left behind, read-only for good.
            mode += "&immutable=1"
        place = self._file.as_posix()
        connection = sqlite3.connect(
            f"file://{'' if place.startswith('/') else '/'}{quote(os.fsencode(place))}?mode={mode}",
            uri=True,
            timeout=_READERS_WAIT_MS / 1000,
            isolation_level=None,
            check_same_thread=False,
        )
        try:
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA secure_delete = ON")
            connection.execute("PRAGMA cache_size = -32000")
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def begin_reading(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN")

    def try_to_lock(self, connection: Connection) -> bool:
        connection.exec_driver_sql(f"PRAGMA busy_timeout = {_WRITERS_WAIT_MS}")
        try:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        except OperationalError as error:
            if _result_code(error.orig) != sqlite3.SQLITE_BUSY:
                raise
            return False
        finally:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {_READERS_WAIT_MS}")
        return True

    def verify(self, connection: Connection) -> None:
        if connection.exec_driver_sql("PRAGMA application_id").scalar() != APPLICATION_ID:
            if not self._file.stat().st_size:
                raise Damaged(f"{self._file.name} is empty, so it is not a catalogue. Restore a backup.")
            raise CatalogueError(
                f"{self._file.name} is another program's database, not a Notchcard catalogue. "
                "It was left as it is. Choose a .notchcard file."
            )

    def prepare(self) -> None:
        place = shared_place(self._file)
        if place:
            self.notices.append(
                f"This catalogue is in {place}. Use it from one computer at a time, or it can be damaged. "
                "For several computers, copy it to a PostgreSQL server."
            )
        if self.read_only:
            return
        with self.engine.connect() as connection:
            try:
                connection.exec_driver_sql(f"PRAGMA journal_mode = {'DELETE' if place else 'WAL'}")
            except OperationalError as error:
                # Another program has it open; the mode is set at a later start.
                if _result_code(error.orig) != sqlite3.SQLITE_BUSY:
                    raise

    def explain(self, error: BaseException) -> CatalogueError | None:
        name = self._file.name
        match _result_code(error):
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED | sqlite3.SQLITE_PROTOCOL:
                return CatalogueError(locked_message(name))
            case sqlite3.SQLITE_FULL:
                return CatalogueError(
                    f"The disk that holds {name} is full. Nothing was changed. Free some space and try again."
                )
            case sqlite3.SQLITE_READONLY:
                return CatalogueError(self._read_only_message())
            case sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
                return CatalogueError(
                    f"Cannot open {self._file}. Check that it is there and that you may use it."
                )
            case sqlite3.SQLITE_IOERR:
                return CatalogueError(
                    f"The disk that holds {name} could not be read or written. Nothing was changed. "
                    "Check that it is connected and not full, then try again."
                )
            case sqlite3.SQLITE_NOTADB:
                return Damaged(
                    f"{name} is not a Notchcard catalogue, or is badly damaged. It was left as it is. "
                    "Choose a .notchcard file, or restore a backup."
                )
            case code if code == sqlite3.SQLITE_CORRUPT or "no such table" in str(error):
                return Damaged(f"{name} is damaged. It was left as it is. Restore the latest backup.")
        return None

    def _read_only_message(self) -> str:
        return (
            f"{self._file.name} or its folder is read-only, so it can be searched but not changed. "
            "Ask for permission to write there, or work on a copy in a folder of your own."
        )


def _result_code(error: BaseException | None) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF
