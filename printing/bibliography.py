"""The list that an engineer is handed."""

import datetime
from collections.abc import Collection

from database import Card, progress
from database.cards.dates import show_date
from database.cards.kinds import KINDS
from database.text import count_of
from printing import citation, fonts
from printing.book import Block, Book
from printing.document import Target
from printing.typesetting import SOFT, Line, Style, wrap

_LIBRARY, _HEADING = Style(fonts.BOLD, 10.5, SOFT), Style(fonts.BOLD, 22)
_LABEL, _BODY = Style(size=9, grey=SOFT), Style(size=10)
_TITLE, _DETAIL, _TERMS = Style(fonts.BOLD, 10), Style(size=9.5), Style(size=8.5, grey=SOFT)
_SHELF = Style(fonts.BOLD, 9.5)


def write_bibliography(
    cards: Collection[Card],
    target: Target,
    *,
    library: str = "",
    requester: str = "",
    question: str = "",
    paper: str = "letter",
) -> None:
    """The cards as numbered entries, in the order given. `paper` is letter or a4."""
    book = Book("Bibliography" + f" for {requester}" * bool(requester), library, paper)
    today = show_date(datetime.date.today().isoformat())
    facts = {
        "Prepared for": requester,
        "Question": question,
        "Date": today,
        "Found": count_of(len(cards), "item"),
    }
    opening = wrap([(library, _LIBRARY)], book.width, 14) + wrap([("Bibliography", _HEADING)], book.width, 32)
    opening.append(Line(6))
    for label, text in facts.items():
        if lines := wrap([(text, _BODY)], book.width, 14.5, 72):
            lines[0].runs.insert(0, (0, label, _LABEL))
            opening += lines
    opening.append(Line(20, rule=book.width))
    shelved = any(card.number for card in cards)
    if shelved:
        opening += [Line(10).put_right(book.width, "Shelf number", _TERMS), Line(3)]
    indent = _BODY.width(f"{len(cards)}.") + 10
    shelf_width = min(110, max([56.0, *(_SHELF.width(card.number) + 1 for card in cards)])) * shelved
    mixed = len({card.kind for card in cards}) > 1
    blocks = [
        _entry(card, number, book.width, indent, shelf_width, mixed)
        for number, card in enumerate(progress.counted("Setting entries", cards), 1)
    ]
    book.write(opening, blocks or [Block(wrap([("Nothing was found.", _BODY)], book.width, 14))], target)


def _entry(card: Card, number: int, width: float, indent: float, shelf_width: float, mixed: bool) -> Block:
    measure = width - shelf_width - 14 * bool(shelf_width)
    details = [KINDS[card.kind].label] * mixed + citation.imprint(card) + [card.shown("date")]
    lines = wrap([(card.title or "[No title]", _TITLE)], measure, 13, indent)
    lines += wrap([(" ".join(map(citation.sentence, filter(None, details))), _DETAIL)], measure, 13, indent)
    lines[0].runs.insert(0, (indent - 8 - _BODY.width(f"{number}."), f"{number}.", _BODY))
    for place, part in enumerate(wrap([(card.number, _SHELF)], shelf_width, 13)):
        if place == len(lines):
            lines.append(Line(13))
        lines[place].put_right(width, part.runs[0][1].rstrip(), _SHELF)
    return Block(
        lines + wrap([("; ".join(card.descriptors), _TERMS)], measure, 11.5, indent), space_before=10
    )
