"""What differs between a catalogue in a file and one on a server."""

import os
import re
from pathlib import Path
from typing import Any, Protocol

from sqlalchemy import Connection, Engine

from database.errors import CatalogueError

Location = str | os.PathLike[str]


class Backend(Protocol):
    engine: Engine
    # Where the catalogue is, and a short name for it. Neither holds a password.
    address: str
    name: str
    path: Path | None
    read_only: bool
    notices: list[str]
    password: str | None
    # Whether a connection may be kept for later, and the driver's base error.
    keeps_connections: bool
    driver_error: type[Exception]

    def connect(self) -> Any:
        """A connection of the driver's own, outside any transaction."""

    def begin_reading(self, connection: Connection) -> None:
        """Starts a transaction that sees one moment of the catalogue."""

    def try_to_lock(self, connection: Connection) -> bool:
        """Starts a writing transaction, or gives up after a moment if another desk is writing."""

    def verify(self, connection: Connection) -> None:
        """Raises unless this is a Notchcard catalogue. Changes nothing."""

    def prepare(self) -> None:
        """Last settings, once the catalogue is known to be ours and of a known format."""

    def explain(self, error: BaseException) -> CatalogueError | None:
        """The driver's error in plain words, or None if it points to a bug."""


def is_url(location: Location) -> bool:
    return isinstance(location, str) and re.match(r"[a-zA-Z][\w+]+://", location) is not None


def backend_for(location: Location, read_only: bool = False, password: str | None = None) -> Backend:
    if is_url(location):
        from database.storage.postgres import PostgresBackend

        return PostgresBackend(str(location), read_only, password)
    from database.storage.sqlite import SqliteBackend

    return SqliteBackend(Path(location), read_only)
