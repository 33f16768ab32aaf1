"""Writes many rows at once, on either database."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from sqlalchemy import Connection, Table

from database import progress


def add_rows(
    connection: Connection, table: Table, rows: Sequence[tuple[Any, ...]], otherwise: str = ""
) -> None:
    """Straight to the driver, in the table's column order: SQLAlchemy's work on each row would take longest."""
    quote, mark = (
        connection.dialect.identifier_preparer.quote,
        "?" if connection.dialect.name == "sqlite" else "%s",
    )
    names, marks = ", ".join(map(quote, table.c.keys())), ", ".join([mark] * len(table.c))
    # COPY is quicker for many rows. But the server would wait for ever for a desk that fell asleep in one.
    if len(rows) > 100 and mark == "%s" and not otherwise:
        driver: Any = connection.connection.driver_connection
        with driver.cursor() as cursor, cursor.copy(f"COPY {table.name} ({names}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    elif rows:
        connection.exec_driver_sql(
            f"INSERT INTO {table.name} ({names}) VALUES ({marks}) {otherwise}", list(rows)
        )


def upsert(
    connection: Connection, table: Table, rows: Sequence[dict[str, Any]], stage: str = "Saving"
) -> None:
    """Inserts the rows, replacing any that have the same primary key."""
    quote, values = connection.dialect.identifier_preparer.quote, itemgetter(*table.c.keys())
    key = ", ".join(quote(column.name) for column in table.primary_key)
    others = ", ".join(
        f"{quote(one.name)} = excluded.{quote(one.name)}" for one in table.c if not one.primary_key
    )
    for start in range(0, len(rows), 2000):
        progress.report(stage, start, len(rows))
        add_rows(
            connection,
            table,
            list(map(values, rows[start : start + 2000])),
            f"ON CONFLICT ({key}) DO UPDATE SET {others}",
        )
