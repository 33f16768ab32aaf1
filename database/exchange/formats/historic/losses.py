"""Keeps count of what an old format has no room for, so that an export can say so."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from database import progress
from database.errors import CatalogueError
from database.model.card import Card
from database.model.fields import is_blank
from database.model.kinds import KINDS
from database.text import count_of, series


class Losses:
    def __init__(self, format_name: str, kind: str) -> None:
        self._format, self._kind = format_name, KINDS[kind]
        self._cards: defaultdict[str, list[str]] = defaultdict(list)

    def fitting(self, cards: Iterable[Card], held: Collection[str]) -> Iterator[Card]:
        """The cards of the format's own kind. `held` names the fields that it has a place for."""
        written = 0
        for card in progress.counted("Writing records", list(cards)):
            if card.kind != self._kind.name:
                self.note(card, f"left out, as {self._format} holds only {self._kind.plural.lower()}")
                continue
            for field in card.declared:
                if not is_blank(card.value(field.name)) and field.name not in held:
                    self.note(card, f"there is no place for “{field.label}”")
            if card.extras or card.unread:
                self.note(card, "there is no place for imported columns, or for values still to review")
            written += 1
            yield card
        if not written:
            raise CatalogueError(
                f"{self._format} holds only {self._kind.plural.lower()}, and there are none among these cards."
            )

    def note(self, card: Card, what: str) -> None:
        self._cards[what].append(card.caption)

    def cut(self, card: Card, what: str, text: str, width: int) -> str:
        if len(text) > width:
            self.note(
                card,
                f"{what} cut at {width} characters" if what != "title" or width > 99 else "title cut to fit",
            )
        return text[:width]

    def remarks(self) -> list[str]:
        return [
            f"{count_of(len(cards), 'card')} ({series(cards[:5] + ['others'] * (len(cards) > 5))}): {what}."
            for what, cards in self._cards.items()
        ]
