"""Turns cards and terms into table rows and back."""

import base64
import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from pyroaring import AbstractBitMap, BitMap
from sqlalchemy import Connection, Select, select

from database.cards.filing import LAST, shelf_key, text_key, title_key
from database.cards.kinds import COMMON, KINDS
from database.cards.record import Record
from database.storage import tables
from database.thesaurus.term import Term

T = TypeVar("T")
to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
_cards, _links = tables.cards.c, tables.card_descriptors.c
_CARD = select(
    _cards.id,
    _cards.kind,
    _cards.number,
    _cards.title,
    _cards.date,
    _cards.details,
    _cards.trashed,
    _cards.revision,
)
_LINKS = select(_links.card_id, _links.term_id).order_by(_links.card_id, _links.position)


def batches(items: Iterable[T], size: int = 500) -> Iterator[list[T]]:
    waiting = iter(items)
    while batch := list(islice(waiting, size)):
        yield batch


def card_row(record: Record, revision: int) -> dict[str, Any]:
    values = record.values
    own = {name: value for name, value in values.items() if name not in COMMON}
    details = {"fields": own, "extras": record.extras, "unread": record.unread}
    number, title, date = values.get("number", ""), values.get("title", ""), values.get("date")
    source = KINDS[record.kind].field(KINDS[record.kind].source)
    return {
        "id": record.id,
        "kind": record.kind,
        "number": number,
        "title": title,
        "date": date,
        "details": to_json({name: held for name, held in details.items() if held}),
        "trashed": record.trashed,
        "revision": revision,
        "number_key": shelf_key(number),
        "title_key": title_key(title),
        "date_key": date.encode() if date else LAST,
        "source_key": text_key(source.type.show(values[source.name]))
        if source and source.name in values
        else LAST,
    }


def _records(
    connection: Connection, cards: Select[*tuple[Any, ...]], links: Select[int, int]
) -> Iterator[Record]:
    descriptors: dict[int, list[int]] = {}
    for card_id, term_id in connection.execute(links).all():
        descriptors.setdefault(card_id, []).append(term_id)
    for card_id, kind, number, title, date, details_json, trashed, revision in connection.execute(
        cards
    ).all():
        details = json.loads(details_json)
        common = {name: value for name, value in zip(COMMON, (number, title, date), strict=True) if value}
        yield Record(
            card_id,
            kind,
            common | details.get("fields", {}),
            tuple(descriptors.get(card_id, ())),
            details.get("extras", {}),
            details.get("unread", {}),
            trashed,
            revision,
        )


def read_records(connection: Connection, card_ids: Iterable[int]) -> Iterator[Record]:
    """In the order asked for, without those that do not exist."""
    for batch in batches(card_ids):
        cards, links = _CARD.where(_cards.id.in_(batch)), _LINKS.where(_links.card_id.in_(batch))
        found = {record.id: record for record in _records(connection, cards, links)}
        yield from (found[card_id] for card_id in batch if card_id in found)


def all_card_ids(connection: Connection) -> Sequence[int]:
    return connection.scalars(select(_cards.id).order_by(_cards.id)).all()


def term_row(term: Term, revision: int) -> dict[str, Any]:
    columns = {"id": term.id, "name": term.name, "status": term.status, "code": term.code}
    return columns | {"details": to_json(term.details()), "revision": revision}


def read_terms(connection: Connection, since: int = -1) -> list[Term]:
    columns = tables.terms.c
    query = select(columns.id, columns.name, columns.status, columns.code, columns.details)
    return [
        Term.from_state(term_id, code, {"name": name, "status": status} | json.loads(details))
        for term_id, name, status, code, details in connection.execute(
            query.where(columns.revision > since)
        ).all()
    ]


def packed(card_ids: AbstractBitMap) -> str:
    """A set of cards as text, for a document."""
    bitmap = BitMap(card_ids)
    bitmap.run_optimize()
    return base64.b64encode(bitmap.serialize()).decode()


def unpacked(text: str | None) -> BitMap:
    return BitMap.deserialize(base64.b64decode(text)) if text else BitMap()
