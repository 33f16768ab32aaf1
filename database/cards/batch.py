"""Changes to many cards at once. Each is worked out first, to be looked at, and then made as one step."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from database import progress
from database.cards.cards import term_ids, which_cards
from database.catalogue import Catalogue
from database.errors import BadValue, InvalidCard
from database.model.card import Card, checked
from database.model.record import Record
from database.storage.change import Change
from database.text import name_key


@dataclass(frozen=True)
class Edit:
    label: str
    apply: Callable[[Card], Card]


@dataclass(frozen=True)
class Effect:
    card: Card
    before: str
    after: str
    # Why this card will be left as it is, if it will.
    problem: str = ""


def _with_value(card: Card, name: str, text: str) -> Card:
    values = card.values | {name: text}
    return replace(
        card.with_values(values), unread={one: held for one, held in card.unread.items() if one != name}
    )


def set_field(catalogue: Catalogue, name: str, text: str) -> Edit:
    """Blank text clears it. Cards of a kind without this field are passed over."""
    kinds = catalogue.kinds
    return Edit(
        "Set a field on {}",
        lambda card: _with_value(card, name, text) if kinds[card.kind].field(name) else card,
    )


def add_descriptor(name: str) -> Edit:
    return Edit(f"Add “{name}” to {{}}", lambda card: replace(card, descriptors=(*card.descriptors, name)))


def remove_descriptor(name: str) -> Edit:
    def remove(card: Card) -> Card:
        return replace(
            card, descriptors=tuple(one for one in card.descriptors if name_key(one) != name_key(name))
        )

    return Edit(f"Take “{name}” off {{}}", remove)


def find_and_replace(
    old: str, new: str, name: str = "", match_case: bool = False, whole_words: bool = False
) -> Edit:
    """In one field, or in every field that holds words. Neither text is a pattern."""
    if not old:
        raise BadValue("Type the text to find.")
    pattern = re.compile(
        (r"(?<!\w){}(?!\w)" if whole_words else "{}").format(re.escape(old)),
        0 if match_case else re.IGNORECASE,
    )

    def apply(card: Card) -> Card:
        for field in card.declared:
            wanted = field.name == name if name else field.type.is_words and field.name != "number"
            if wanted and pattern.search(shown := card.shown(field.name)):
                card = _with_value(card, field.name, pattern.sub(lambda _: new, shown))
        return card

    return Edit(f"Replace “{old}” on {{}}", apply)


def _effects(catalogue: Catalogue, change: Change, card_ids: Iterable[int], edit: Edit) -> list[Effect]:
    effects, day_first, kinds = [], catalogue.settings["day_first"], catalogue.kinds
    for record in progress.counted("Working through the cards", change.records(card_ids), 200):
        card = record.card(change.vocabulary)
        if (typed := edit.apply(card)) == card:
            continue
        try:
            edited = checked(typed, day_first, kinds)
            change.put_record(Record.of(edited, record.id, term_ids(change, edited, record)))
        except InvalidCard as error:
            effects.append(Effect(card, "", "", str(error)))
            continue
        (now,) = (one.card(change.vocabulary) for one in change.records([record.id]))
        names = [
            f.name
            for f in dict.fromkeys(card.declared + now.declared)
            if card.shown(f.name) != now.shown(f.name)
        ]
        before, after = (
            [one.shown(name) for name in names]
            + ["; ".join(one.descriptors)] * (card.descriptors != now.descriptors)
            for one in (card, now)
        )
        effects += [Effect(card, "  |  ".join(before), "  |  ".join(after))] * bool(before)
    return effects


def preview(catalogue: Catalogue, card_ids: Iterable[int], edit: Edit) -> list[Effect]:
    with catalogue.store.reading() as connection:
        return _effects(catalogue, Change(connection, catalogue.cache, ""), card_ids, edit)


def apply(catalogue: Catalogue, card_ids: Iterable[int], edit: Edit) -> int:
    """Returns how many cards changed."""
    with catalogue.journal.change("") as change:
        changed = [
            effect.card.id or 0
            for effect in _effects(catalogue, change, card_ids, edit)
            if not effect.problem
        ]
        change.label = which_cards(change, change.records(changed)).join(edit.label.rsplit("{}", 1))
    return len(changed)
