"""A clipping's input control fills itself in: who indexed it, on which day, from when to when."""

import datetime
from collections.abc import Mapping
from typing import Any

from database import Card
from database.model.automatic_indexing import COMPUTER

INDEXING = ("synopsis", "subject_terms")


def stamped(
    card: Card, as_opened: Card, proposal: Mapping[str, Any], who: str, began: datetime.datetime
) -> Card:
    """`proposal` is the computer's indexing, if it was asked for. Left as it is, the record is worker 0's."""
    if card.kind != "clipping":
        return card
    indexing = [card.value(name) for name in INDEXING]
    if proposal and indexing == [proposal.get(name) for name in INDEXING]:
        return card.with_values(
            card.values | {"worker": COMPUTER, "indexed_on": None, "finished_on": None, "times": None}
        )
    if card.id and indexing == [as_opened.value(name) for name in INDEXING]:
        return card
    now = datetime.datetime.now()
    first_day, today = card.value("indexed_on") or began.date().isoformat(), now.date().isoformat()
    spell = "-".join(f"{moment.hour % 12 or 12}:{moment.minute:02}" for moment in (began, now))
    typed_by_hand = card.value("times") != as_opened.value("times")
    control = {
        "worker": who if card.value("worker") in (None, COMPUTER) else card.value("worker"),
        "indexed_on": first_day,
        "finished_on": card.value("finished_on") if typed_by_hand or first_day == today else today,
        "times": card.value("times")
        if typed_by_hand
        else ", ".join(filter(None, (card.value("times"), spell))),
    }
    return card.with_values(card.values | control)
