"""Writes many rows at once, on either database."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Table

from database import progress


def upsert(
    connection: Connection, table: Table, rows: Sequence[dict[str, Any]], stage: str = "Saving"
) -> None:
    """Inserts the rows, replacing any that have the same primary key."""
    if connection.dialect.name == "sqlite":
        from sqlalchemy.dialects.sqlite import insert
    else:
        from sqlalchemy.dialects.postgresql import insert  # type: ignore[assignment]
    statement = insert(table)
    others = {column.name: statement.excluded[column.name] for column in table.c if not column.primary_key}
    statement = statement.on_conflict_do_update(index_elements=list(table.primary_key), set_=others)
    for start in range(0, len(rows), 2000):
        progress.report(stage, start, len(rows))
        connection.execute(statement, rows[start : start + 2000])
