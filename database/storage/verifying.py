"""Finds damage below the tables, which only a backup mends."""

import json

from sqlalchemy import Connection

from database import progress
from database.errors import Damaged
from database.storage.store import Store

# What cannot be worked out again. The last column of each holds JSON.
_CONTENT = (
    "SELECT kind, number, title, date, details FROM cards",
    "SELECT name, status, details FROM terms",
    "SELECT name, content FROM documents",
    "SELECT subject, key, state FROM earlier_states",
    "SELECT made_at, made_by, label, 'null' FROM steps",
)


def file_damage(store: Store) -> str:
    """What is damaged, in a few words; blank if nothing is. A server looks after its own files."""
    if not store.on_sqlite:
        return ""
    progress.report("Checking the file")
    try:
        with store.reading() as connection:
            return _page_damage(connection) or _content_damage(connection)
    except Damaged:
        return "part of it cannot be read"


def _page_damage(connection: Connection) -> str:
    for line in connection.exec_driver_sql("PRAGMA integrity_check").scalars().all():
        # The word index is derived, and a repair or a restore makes it again.
        if line != "ok" and "card_words" not in line:
            return str(line).splitlines()[-1]
    return ""


def _content_damage(connection: Connection) -> str:
    """SQLite checks how the pages hang together, but not what is written on them."""
    for statement in _CONTENT:
        with connection.exec_driver_sql(statement) as rows:
            for batch in rows.partitions(2000):
                progress.report("Checking the file")
                try:
                    json.loads(f"[{','.join(row[-1] for row in batch)}]")
                except (ValueError, TypeError):
                    return "some of its text is garbled"
    return ""
