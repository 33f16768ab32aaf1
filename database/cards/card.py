"""A card as people see it: words and names, not ids."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from database.cards.fields import Value
from database.cards.kinds import COMMON, KINDS, kind_named
from database.errors import BadValue, InvalidCard
from database.text import shortened, tidy_line, tidy_paragraphs


@dataclass(frozen=True, kw_only=True)
class Card:
    kind: str = "proposal"
    number: str = ""
    title: str = ""
    date: str | None = None
    descriptors: tuple[str, ...] = ()
    # The kind's other fields, by name.
    fields: Mapping[str, Value] = field(default_factory=dict)
    # Each descriptor's code. When saving, this chooses a free code for a descriptor that has none.
    codes: Mapping[str, str] = field(default_factory=dict)
    # Imported columns that have no field, by heading.
    extras: Mapping[str, str] = field(default_factory=dict)
    # Imported values that could not be understood, as typed, by field.
    unread: Mapping[str, str] = field(default_factory=dict)
    id: int | None = None
    revision: int = 0
    trashed: bool = False

    def value(self, name: str) -> Value:
        return getattr(self, name) if name in COMMON else self.fields.get(name)

    def shown(self, name: str) -> str:
        """A field's value in words; blank if the card has none."""
        declared, value = KINDS[self.kind].field(name), self.value(name)
        return declared.type.show(value) if declared and value else self.unread.get(name, "")

    def with_values(self, values: Mapping[str, Value]) -> "Card":
        """This card with `values` in place of all its fields, the common ones included."""
        return replace(
            self,
            number=values.get("number") or "",
            title=values.get("title") or "",
            date=values.get("date") or None,
            fields={name: value for name, value in values.items() if name not in COMMON and value},
        )

    @property
    def subject_text(self) -> str:
        """The title and abstract: what says what the item is about."""
        return "\n".join(
            [self.title, *(self.shown(f.name) for f in KINDS[self.kind].own_fields if f.summarises)]
        )

    @property
    def caption(self) -> str:
        return self.number or f"“{shortened(self.title, 40)}”"

    def as_json(self) -> dict[str, Any]:
        common = {"kind": self.kind, "number": self.number, "title": self.title, "date": self.date}
        own = {declared.name: self.fields.get(declared.name) for declared in KINDS[self.kind].own_fields}
        kept = {name: dict(held) for name, held in (("extras", self.extras), ("unread", self.unread)) if held}
        return common | {"descriptors": list(self.descriptors)} | own | kept


def checked(card: Card, day_first: bool = False) -> Card:
    """The card with every value in its stored form. Raises `InvalidCard`."""
    kind = kind_named(card.kind)
    own = {declared.name for declared in kind.own_fields}
    problems = {name: f"A {kind.label.lower()} has no field “{name}”." for name in card.fields.keys() - own}
    values = {}
    for declared in kind.fields:
        try:
            values[declared.name] = declared.type.accept(card.value(declared.name), day_first)
        except BadValue as error:
            problems[declared.name] = str(error)
    if not (values["number"] or values["title"]):
        problems["title"] = "A card needs at least a title or a number."
    if isinstance(card.descriptors, str):
        problems["descriptors"] = "Give the descriptors as a list of names."
    if problems:
        raise InvalidCard(problems)
    return replace(
        card.with_values(values),
        kind=kind.name,
        extras={tidy_line(heading): tidy_paragraphs(text) for heading, text in card.extras.items()},
        unread={name: tidy_line(text) for name, text in card.unread.items() if not values.get(name)},
    )
