"""Makes the tables, and brings an older catalogue up to today's format."""

import os
import sqlite3
import uuid
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Connection, insert, inspect, select

from database.errors import CatalogueError
from database.storage import tables
from database.storage.backend import Location, backend_for, is_url
from database.storage.reindexing import reindex
from database.storage.sqlite import APPLICATION_ID, Damaged, companions
from database.storage.store import Store
from database.whole_file import replacing

UNINDEXED = "unindexed"
MIGRATIONS = [Path(__file__).parent / "migrations" / "versions"]


def migrate(connection: Connection, to_format: str) -> None:
    # Alembic is slow to import, and most starts do not need it.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS[0].parent).replace("%", "%%"))
    config.set_main_option("path_separator", "newline")
    config.set_main_option("version_locations", "\n".join(map(str, MIGRATIONS)).replace("%", "%%"))
    command.upgrade(config, to_format)


def stored_format(connection: Connection) -> int:
    version = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if version is None:
        raise Damaged("The catalogue is damaged: it does not say which format it has. Restore a backup.")
    # A name that is not a number can only come from a later version.
    return int(version) if version.isdigit() else int(tables.FORMAT) + 1


def known_format(store: Store) -> int:
    """Raises unless the catalogue is ours and this version can read it. Changes nothing."""
    with store.reading() as connection:
        store.backend.verify(connection)
        found = stored_format(connection)
    if found > int(tables.FORMAT):
        raise CatalogueError(
            f"{store.backend.name} was saved by a newer version of Notchcard. It was left as it is. "
            "Install the newer version to open it."
        )
    return found


def bring_up_to_date(store: Store, back_up: Callable[[], object]) -> None:
    found = known_format(store)
    with store.reading() as connection:
        indexed = connection.scalar(select(tables.catalogue.c.generation)) != UNINDEXED
    if found < int(tables.FORMAT) or not indexed:
        if store.backend.read_only:
            raise CatalogueError(
                f"{store.backend.name} has an older format. Open it once with permission to change it."
            )
        back_up()
        with store.writing() as connection:
            migrate(connection, tables.FORMAT)
            reindex(connection)
    with store.explaining():
        store.backend.prepare()


@contextmanager
def new_catalogue(location: Location, password: str | None = None) -> Iterator[Connection]:
    """An empty database, which becomes a catalogue whole or not at all."""
    if is_url(location):
        with (
            closing(Store(backend_for(location, password=password))) as store,
            _transaction(store) as connection,
        ):
            ours = {*tables.metadata.tables, "alembic_version", "card_words"}
            if ours.intersection(inspect(connection).get_table_names()):
                raise CatalogueError(f"{store.backend.name} is not empty. Choose a new, empty database.")
            yield connection
        return
    path = Path(location).expanduser()
    if os.path.lexists(path):
        raise CatalogueError(f"{path} already exists. Choose another name; nothing is overwritten.")
    with replacing(path) as draft:
        with closing(Store(backend_for(draft))) as store, _transaction(store) as connection:
            connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
            yield connection
        # SQLite would apply a log left by an earlier file of this name to the new one.
        for stale in companions(path):
            if stale.exists():
                stale.replace(stale.with_name(f"{stale.name}.old"))


@contextmanager
def _transaction(store: Store) -> Iterator[Connection]:
    store.require_writable()
    with store.explaining(), store.backend.engine.connect() as connection:
        if isinstance(connection.connection.driver_connection, sqlite3.Connection):
            connection.exec_driver_sql("BEGIN")
        yield connection
        connection.commit()


def create(location: Location, password: str | None = None) -> None:
    with new_catalogue(location, password) as connection:
        migrate(connection, tables.FORMAT)
        state = {
            "identity": uuid.uuid4().hex,
            "generation": uuid.uuid4().hex,
            "revision": 0,
            "last_card_id": 0,
        }
        connection.execute(insert(tables.catalogue), state)
