"""Copies a whole catalogue, with its codes and history, between files and servers."""

import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, MetaData, func, select, update

from database import progress
from database.addresses import Location
from database.storage import schema, tables
from database.storage.bulk import add_rows
from database.storage.reindexing import reindex
from database.storage.store import Store


def copy_to(source: Store, target: Location, password: str | None = None) -> None:
    """`target` must not exist yet."""
    with schema.new_catalogue(target, password) as writing, source.reading() as reading:
        source.backend.require_whole(reading)
        found = schema.stored_format(reading)
        schema.migrate(writing, str(found))
        copy_rows(reading, writing)
        if found == int(tables.FORMAT):
            reindex(writing)
        else:
            # Today's code cannot index an older format, so whichever version opens the copy does.
            writing.execute(update(tables.catalogue).values(generation=schema.UNINDEXED))


def stored_tables(connection: Connection) -> MetaData:
    """The tables as this catalogue has them, whatever its format, less the word index."""
    found = MetaData()
    found.reflect(connection, only=lambda name, _: name in tables.metadata.tables)
    return found


def copy_rows(reading: Connection, writing: Connection, leave: str = "") -> None:
    sources = stored_tables(reading).tables
    for table in stored_tables(writing).sorted_tables:
        if table.name in (tables.postings.name, leave):
            continue
        total, done = reading.execute(select(func.count()).select_from(sources[table.name])).scalar_one(), 0
        with reading.execute(select(sources[table.name]).execution_options(yield_per=2000)) as rows:
            for batch in rows.partitions():
                progress.report("Copying", done, total)
                add_rows(writing, table, [tuple(row) for row in batch])
                done += len(batch)


def snapshot(source: Store, target: Path) -> None:
    """Writes the catalogue to one self-contained scratch file. Raises `OSError` if that disk fails."""
    if not source.on_sqlite:
        target.unlink(missing_ok=True)
        copy_to(source, target)
        return

    def tell(_status: int, left: int, total: int) -> None:
        progress.report("Backing up", total - left, total)

    # One reading transaction, or every save at another desk would start the backup again.
    with source.reading() as reading, closing(sqlite3.connect(target)) as copy:
        reading.execute(select(tables.catalogue.c.revision)).all()
        live = reading.connection.driver_connection
        assert isinstance(live, sqlite3.Connection)
        try:
            live.backup(copy, pages=2000, progress=tell)
            copy.execute("PRAGMA journal_mode = DELETE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
                raise OSError(0, "the disk is full or cannot be written", str(target)) from error
            raise
