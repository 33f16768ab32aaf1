"""Catalogue cards. What does not fit goes on another card; nothing is cut."""

from collections.abc import Collection

from reportlab.lib.units import inch

from database import Card, CatalogueError, progress
from printing import citation, fonts
from printing.document import Target, pdf
from printing.typesetting import SOFT, Line, Style, draw, height_of, wrap

SIZE = (5 * inch, 3 * inch)
MARGIN = 0.25 * inch
_WIDTH, _HEIGHT = SIZE[0] - 2 * MARGIN, SIZE[1] - 2 * MARGIN
_NUMBER, _TITLE = Style(fonts.BOLD, 11), Style(fonts.BOLD, 10.5)
_BODY, _ASIDE = Style(size=9.5), Style(fonts.ITALIC, 7.5, SOFT)
_TERM, _CODE = Style(size=8), Style(size=8, grey=SOFT)
_TERM_LEADING, _CODE_WIDTH, _GUTTER = 9.8, 31, 10
_BEFORE_TERMS, _FOOT = 6, 10


def write_cards(cards: Collection[Card], target: Target) -> None:
    """One 5 x 3 in page for each card, and more where a card's text needs them."""
    if not cards:
        raise CatalogueError("There are no cards to print.")
    with pdf(target, SIZE, "Catalogue cards") as canvas:
        for card in progress.counted("Setting cards", cards, 20):
            for face in _faces(card):
                draw(canvas, face, MARGIN, SIZE[1] - MARGIN)
                canvas.showPage()


def _description(card: Card) -> list[Line]:
    date = card.shown("date")
    beside = _BODY.width(date) < _WIDTH / 3
    lines = wrap([(card.number, _NUMBER)], _WIDTH - (_BODY.width(date) + 12) * beside, 13.5) or [Line(13.5)]
    if beside:
        lines[0].put_right(_WIDTH, date, _BODY)
    lines.append(Line(8, rule=_WIDTH))
    lines += wrap([(card.title, _TITLE)], _WIDTH, 13)
    lines.append(Line(2))
    return lines + wrap([("  ·  ".join(citation.imprint(card) + [date] * (not beside)), _BODY)], _WIDTH, 12)


def _term_lines(card: Card) -> list[list[Line]]:
    entries = []
    for name in filter(str.strip, card.descriptors):
        lines = wrap([(name, _TERM)], (_WIDTH - _GUTTER) / 2, _TERM_LEADING, _CODE_WIDTH, _CODE_WIDTH + 6)
        lines[0].runs.insert(0, (0, card.codes.get(name, ""), _CODE))
        entries.append(lines)
    return entries


def _columns(entries: list[list[Line]], rows: int) -> tuple[list[Line], list[list[Line]]]:
    """As many descriptors as fit into two columns of `rows` lines, and those left over."""
    waiting, lines = list(entries), [Line(_TERM_LEADING) for _ in range(rows)]
    for left in (0, (_WIDTH + _GUTTER) / 2):
        column: list[Line] = []
        while waiting and len(column) + len(waiting[0]) <= rows:
            column += waiting.pop(0)
        if waiting and len(waiting[0]) > 6:  # So long a name may be divided.
            room = rows - len(column)
            column, waiting[0] = column + waiting[0][:room], waiting[0][room:]
        for line, part in zip(lines, column, strict=False):
            line.runs += [(left + x, text, style) for x, text, style in part.runs]
    return lines, waiting


def _faces(card: Card) -> list[list[Line]]:
    text, entries = _description(card), _term_lines(card)
    faces: list[list[Line]] = []
    while True:
        face = _continuation_heading(card, len(faces) + 1) if faces else []
        room = _HEIGHT - height_of(face) - height_of(text)
        total = sum(map(len, entries))
        # A few descriptors read best in one column.
        fewest = total if total <= 4 and room > _BEFORE_TERMS + total * _TERM_LEADING else (total + 1) // 2
        for rows in range(fewest, int((room - _BEFORE_TERMS * bool(text and entries)) // _TERM_LEADING) + 1):
            terms, left_over = _columns(entries, rows)
            if not left_over:
                # Descriptors stand at the foot, like tracings, unless they are all that the card has.
                return [*faces, [*face, *text, Line((room - height_of(terms)) * bool(text)), *terms]]
        while text and height_of(face) + text[0].height <= _HEIGHT - _FOOT:
            face.append(text.pop(0))
        if not text:
            face.append(Line(min(_BEFORE_TERMS, _HEIGHT - _FOOT - height_of(face))))
            terms, entries = _columns(entries, int((_HEIGHT - _FOOT - height_of(face)) // _TERM_LEADING))
            face += terms
        face += [
            Line(_HEIGHT - _FOOT - height_of(face)),
            Line(_FOOT).put_right(_WIDTH, "Continued on next card", _ASIDE),
        ]
        faces.append(face)


def _continuation_heading(card: Card, number: int) -> list[Line]:
    runs = [(card.number + "   ", _NUMBER)] * bool(card.number) + [(card.title, _BODY)]
    first, *others = wrap(runs, _WIDTH - 50, 13.5) or [Line(13.5)]
    if others:
        x, text, style = first.runs[-1]
        first.runs[-1] = (x, text.rstrip() + " …", style)
    return [first.put_right(_WIDTH, f"Card {number}", _ASIDE), Line(8, rule=_WIDTH)]
