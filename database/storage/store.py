"""Transactions on one catalogue, with the database's errors put into plain words."""

import getpass
import socket
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from database import progress
from database.errors import CatalogueError, Unreachable
from database.storage.backend import Backend
from database.storage.sqlite import locked_message

# How long a writer waits for its turn, in seconds.
PATIENCE = 30.0


def this_desk() -> str:
    try:
        user = getpass.getuser()
    except (OSError, KeyError, ImportError):
        user = "someone"
    return f"{user} at {socket.gethostname().partition('.')[0]}"


class Store:
    def __init__(self, backend: Backend, who: str = "") -> None:
        self.backend = backend
        self.who = who or this_desk()
        self._outage = ""
        self._idle: list[Any] = []
        self._closed = False

    def probe(self) -> None:
        """Raises if the server is away. Reading then fails at once, not slowly, until it is back."""
        try:
            with self.explaining(), self.backend.engine.connect():
                self._outage = ""
        except Unreachable as error:
            self._outage = str(error)
            raise

    @contextmanager
    def explaining(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error, self.backend.driver_error) as error:
            cause = error.orig if isinstance(error, DBAPIError) and error.orig else error
            if plain := self.backend.explain(cause):
                raise plain from None
            raise

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        if self._outage:
            raise Unreachable(self._outage)
        with self.explaining(), self.backend.engine.connect() as connection:
            self.backend.begin_reading(connection)
            yield connection

    def glance(self, statement: str) -> list[Any]:
        """The rows of one statement, in one round trip. No user's text may be part of it."""
        if self._outage:
            raise Unreachable(self._outage)
        try:
            connection = self._idle.pop()
        except IndexError:
            with self.explaining():
                return self._rows(self.backend.connect(), statement)
        try:
            return self._rows(connection, statement)
        except self.backend.driver_error:
            # It may only have been dropped while it was idle. A new connection will tell.
            return self.glance(statement)

    def _rows(self, connection: Any, statement: str) -> list[Any]:
        rows = None
        try:
            rows = list(connection.execute(statement).fetchall())
            return rows
        finally:
            if rows is not None and self.backend.keeps_connections and not self._closed:
                self._idle.append(connection)
            else:
                connection.close()

    @property
    def on_sqlite(self) -> bool:
        return self.backend.path is not None

    def require_writable(self) -> None:
        if self.backend.read_only:
            reasons = (notice for notice in self.backend.notices if "read-only" in notice)
            raise CatalogueError(next(reasons, "This catalogue is open for searching only."))

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Waits for its turn, and commits unless the block raises."""
        self.require_writable()
        with self.explaining(), self.backend.engine.connect() as connection:
            self._outage = ""
            give_up = time.monotonic() + PATIENCE
            while not self.backend.try_to_lock(connection):
                if time.monotonic() > give_up:
                    raise CatalogueError(locked_message(self.backend.name))
                progress.report("Waiting for another desk to finish")
            yield connection
            connection.commit()

    def scrub(self) -> None:
        """Empties SQLite's log, which would still hold text that has just been purged."""
        if self.backend.path:
            with self.explaining(), self.backend.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self._closed = True
        while self._idle:
            self._idle.pop().close()
        self.backend.engine.dispose()
