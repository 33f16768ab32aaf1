"""Keeps cross references two-way."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from sqlalchemy import select

from database.cards.filing import shelf_key
from database.cards.record import Record
from database.storage import tables
from database.storage.change import Change
from database.storage.rows import batches

FIELD = "cross_references"


def link_both_ways(change: Change, edits: Iterable[tuple[Record | None, Record]]) -> None:
    """`edits` are cards as they were and as they are now in this step."""
    edits = [(old, new) for old, new in edits if new.kind == "clipping"]
    wanted = {
        number for pair in edits for record in pair if record for number in record.values.get(FIELD, ())
    }
    if not wanted:
        return
    columns, card_ids = tables.cards.c, {new.id for _, new in edits}
    for batch in batches(map(shelf_key, wanted)):
        card_ids.update(change.connection.scalars(select(columns.id).where(columns.number_key.in_(batch))))
    numbered = defaultdict(list)
    for record in change.records(card_ids):
        numbered[record.kind, record.values.get("number")].append(record.id)
    for old, new in edits:
        before, after = (set(one.values.get(FIELD, ()) if one else ()) for one in (old, new))
        old_number, number = old.values.get("number") if old else None, new.values.get("number")
        for other in change.records(
            i for one in before | after for i in numbered[new.kind, one] if i != new.id
        ):
            held = other.values.get(FIELD, [])
            links = [one for one in held if one != old_number or old_number == number]
            linked = number and other.values["number"] in after
            links = (
                list(dict.fromkeys([*links, number])) if linked else [one for one in links if one != number]
            )
            values = {name: value for name, value in (other.values | {FIELD: links}).items() if value}
            change.put_record(replace(other, values=values))
