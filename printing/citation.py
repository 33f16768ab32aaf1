"""The words that stand for a card on paper, whatever its kind."""

from collections.abc import Iterator

from database import Card
from database.cards.kinds import KINDS


def imprint(card: Card) -> list[str]:
    """The kind's printed fields: whom it is for or from, then the others."""
    kind = KINDS[card.kind]
    fields = sorted((field for field in card.declared if field.pattern), key=lambda f: f.name != kind.source)
    return [field.pattern.format(shown) for field in fields if (shown := card.shown(field.name))]


def sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!", "…")) else text + "."


def texts_of(card: Card) -> Iterator[str]:
    yield from (card.number, card.title, card.shown("date"), *imprint(card), *card.descriptors)
