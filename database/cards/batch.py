"""`catalogue.batch`: changes to many cards at once."""

from collections.abc import Iterable
from dataclasses import dataclass

from database import progress
from database.cards.cards import term_ids
from database.errors import InvalidCard
from database.model.batch_edits import Edit
from database.model.card import Card, checked
from database.model.record import Record, which_cards
from database.storage.change import Change
from database.storage.journal import Journal


@dataclass(frozen=True)
class Effect:
    """What an edit does to one card, in words."""

    card: Card
    before: str
    after: str
    # Why this card will be left as it is, if it will.
    problem: str = ""


class BatchEdits:
    """Shows what an edit would do to many cards, and makes it as one step."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._cache = journal.cache

    def preview(self, card_ids: Iterable[int], edit: Edit) -> list[Effect]:
        with self._journal.trial() as change:
            return self._effects(change, card_ids, edit)

    def apply(self, card_ids: Iterable[int], edit: Edit) -> int:
        """Returns how many cards changed."""
        with self._journal.change("") as change:
            effects = self._effects(change, card_ids, edit)
            changed = [effect.card.id or 0 for effect in effects if not effect.problem]
            before, _, after = edit.label.rpartition("{}")
            change.label = before + which_cards(change.records(changed)) + after
        return len(changed)

    def _effects(self, change: Change, card_ids: Iterable[int], edit: Edit) -> list[Effect]:
        effects = []
        day_first = self._cache.day_first
        kinds = self._cache.kinds
        for record in progress.counted("Working through the cards", change.records(card_ids), 200):
            card = record.card(change.vocabulary)
            typed = edit.apply(card)
            if typed == card:
                continue
            try:
                edited = checked(typed, day_first, kinds)
                change.put_record(Record.of(edited, record.id, term_ids(change, edited, record)))
            except InvalidCard as error:
                effects.append(Effect(card, "", "", str(error)))
                continue
            (stored,) = change.records([record.id])
            if effect := _effect(card, stored.card(change.vocabulary)):
                effects.append(effect)
        return effects


def _effect(old: Card, new: Card) -> Effect | None:
    names = dict.fromkeys(field.name for field in old.declared + new.declared)
    pairs = [(old.shown(name), new.shown(name)) for name in names]
    pairs.append(("; ".join(old.descriptors), "; ".join(new.descriptors)))
    differing = [(before, after) for before, after in pairs if before != after]
    if not differing:
        return None
    before, after = zip(*differing, strict=True)
    return Effect(old, "  |  ".join(before), "  |  ".join(after))
