"""The database's own full-text index. Words are folded and stemmed here, so that both databases agree."""

import json
from collections.abc import Iterable, Sequence

from pyroaring import BitMap
from sqlalchemy import Connection, bindparam, text

from database.model.card import declared_fields
from database.model.record import Record
from database.storage.rows import batches
from database.text import stems, words

# Stands between fields so that no phrase spans two. No search can contain it.
GAP = "·"


def indexed_words(record: Record) -> list[str]:
    fields = [field for field in declared_fields(record.kind, record.values) if field.name in record.values]
    texts = [piece for field in fields for piece in field.type.indexed_text(record.values[field.name])]
    number = words(record.values.get("number", ""))
    # A number is also found without its punctuation, or without its leading zeros.
    texts += sorted(
        {"".join(number), " ".join(part.lstrip("0") or "0" for part in number)} - {" ".join(number)}
    )
    texts += [record.values.get("date", "")[:4], *record.extras.values(), *record.unread.values()]
    return [word for piece in texts if piece for word in (*words(piece), GAP)]


def _entry(record: Record, on_sqlite: bool) -> tuple[int, str, str]:
    plain = indexed_words(record)
    spell = " ".join if on_sqlite else _tsvector
    return record.id, spell(plain), spell(stems(plain))


def _tsvector(tokens: list[str]) -> str:
    return " ".join(f"'{token}':{min(place, 16383)}" for place, token in enumerate(tokens, 1) if token != GAP)


def remove(connection: Connection, card_ids: Iterable[int]) -> None:
    statement = text("DELETE FROM card_words WHERE rowid IN :ids").bindparams(
        bindparam("ids", expanding=True)
    )
    for batch in batches(card_ids):
        connection.execute(statement, {"ids": batch})


def add(connection: Connection, records: Sequence[Record]) -> None:
    on_sqlite = connection.dialect.name == "sqlite"
    values = "?, ?, ?" if on_sqlite else "%s, %s::tsvector, %s::tsvector"
    if records:
        statement = f"INSERT INTO card_words (rowid, words, stems) VALUES ({values})"
        connection.exec_driver_sql(statement, [_entry(record, on_sqlite) for record in records])


def cards_with(
    connection: Connection, phrase: list[str], *, stemmed: bool, any_ending: bool = False
) -> BitMap:
    """The cards in which the folded words stand together, in one field."""
    if not phrase:
        return BitMap()
    column, tokens = ("stems", stems(phrase)) if stemmed else ("words", phrase)
    return _matching(connection, column, tokens, any_ending)


def cards_with_stem(connection: Connection, stem: str) -> BitMap:
    return _matching(connection, "stems", [stem], False)


def _matching(connection: Connection, column: str, tokens: list[str], any_ending: bool) -> BitMap:
    if connection.dialect.name == "sqlite":
        condition, sought = "card_words MATCH :sought", f'{column} : "{" ".join(tokens)}"' + "*" * any_ending
    else:
        condition = f"{column} @@ CAST(:sought AS tsquery)"
        sought = " <-> ".join(f"'{token}'" for token in tokens) + ":*" * any_ending
    # One row of text comes back many times quicker than a row for each card.
    joined = "group_concat(rowid)" if connection.dialect.name == "sqlite" else "string_agg(rowid::text, ',')"
    found = connection.scalar(text(f"SELECT {joined} FROM card_words WHERE {condition}"), {"sought": sought})
    return BitMap(json.loads(f"[{found or ''}]"))


def disagreeing(connection: Connection, records: Sequence[Record]) -> list[int]:
    """The ids of those cards whose entry is missing or out of date."""
    on_sqlite = connection.dialect.name == "sqlite"
    columns = "words, stems" if on_sqlite else "tsvector_to_array(words), tsvector_to_array(stems)"
    query = text(f"SELECT rowid, {columns} FROM card_words WHERE rowid IN :ids")
    rows = connection.execute(
        query.bindparams(bindparam("ids", expanding=True)), {"ids": [r.id for r in records]}
    )
    stored = {row[0]: [held if on_sqlite else set(held) for held in row[1:]] for row in rows}

    def expected(record: Record) -> list[str | set[str]]:
        plain = indexed_words(record)
        return [" ".join(tokens) if on_sqlite else set(tokens) - {GAP} for tokens in (plain, stems(plain))]

    return [record.id for record in records if stored.get(record.id) != expected(record)]
