"""The words that stand for a card on paper: how each kind is arranged on a card and in a bibliography."""

import re
from typing import NamedTuple

from database.model.card import Card
from database.model.coded_fields import split_note
from database.model.kinds import COMMON, KINDS
from printing import fonts
from printing.typesetting import Run, Style


class Span(NamedTuple):
    text: str
    bold: bool = False
    italic: bool = False
    # 1 for a superscript, -1 for a subscript.
    level: int = 0


Statement = list[Span]


_PART = re.compile(r"([^{|]*)\{(\w+)(\*?)\}")
_FONTS = ((fonts.REGULAR, fonts.ITALIC), (fonts.BOLD, fonts.BOLD_ITALIC))


def _statements(card: Card, rows: tuple[str, ...], between: str) -> list[Statement]:
    found = []
    for row in rows:
        spans: Statement = []
        for wording, name, italic in _PART.findall(row):
            if shown := card.shown(name):
                shown = shown.replace("\n", "; ") if name == "subject_terms" else shown
                spans += [Span(between * bool(spans) + wording), Span(shown, italic=bool(italic))]
        found += [spans] * bool(spans)
    return found


def _unplaced(card: Card, rows: tuple[str, ...]) -> list[Statement]:
    """Printed fields that the layout does not name, such as those that a library has added."""
    placed = {
        *COMMON,
        KINDS[card.kind].layout.main_entry,
        *(name for _, name, _ in _PART.findall("|".join(rows))),
    }
    others = (field for field in card.declared if field.pattern and field.name not in placed)
    return [[Span(field.pattern.format(shown))] for field in others if (shown := card.shown(field.name))]


def added_fields(card: Card) -> list[Statement]:
    added = card.declared[len(KINDS[card.kind].fields) :]
    return [[Span(field.pattern.format(shown))] for field in added if (shown := card.shown(field.name))]


def main_entry(card: Card) -> str:
    return card.shown(name) if (name := KINDS[card.kind].layout.main_entry) else ""


def title(card: Card) -> Statement:
    """A clipping's subheads are lighter than its headline, as in the paper."""
    headline, mark, subheads = card.title.partition(";") if card.kind == "clipping" else (card.title, "", "")
    return [Span(headline + mark, bold=True), Span(subheads)]


def card_statements(card: Card) -> list[Statement]:
    rows = KINDS[card.kind].layout.card
    return _statements(card, rows, "  ·  ") + _unplaced(card, rows)


def entry_statements(card: Card) -> list[Statement]:
    rows = KINDS[card.kind].layout.entry
    return _statements(card, rows, ", ") + _unplaced(card, rows)


def annotations(card: Card) -> list[str]:
    return [plain(one) for one in _statements(card, KINDS[card.kind].layout.annotations, "")]


def names(card: Card) -> list[str]:
    """The agency, producer or newspaper and the authors: the names under which it is filed."""
    source = KINDS[card.kind].source
    held = card.value(source) or []
    bodies = held if isinstance(held, list) else [held]
    # A book is looked for under its publisher only if it has no author.
    people = authors(card)
    return list(dict.fromkeys(people + bodies * (source != "publisher" or not people)))


def authors(card: Card) -> list[str]:
    held = card.value("authors") or []
    people = [held] if isinstance(held, str) else list(held)
    if card.kind == "clipping":  # A byline has its role after it, or is nothing but a role.
        return [split_note(one)[0] for one in people if not one.startswith("(")]
    return people


def sentences(statements: list[Statement]) -> Statement:
    """Run together, each with its full stop."""
    found: Statement = []
    for statement in statements:
        if spans := [span for span in statement if span.text]:
            closed = spans[-1].text.rstrip("”’\"'").endswith((".", "?", "!", "…"))
            last = spans[-1]._replace(text=spans[-1].text + "." * (not closed))
            found += [Span(" ")] * bool(found) + spans[:-1] + [last]
    return found


def plain(statement: Statement) -> str:
    return "".join(span.text for span in statement)


def set_in(statement: Statement, size: float) -> list[Run]:
    """Neighbours of one style become one run, so that no line is broken between a word and its comma."""
    runs: list[Run] = []
    for text, bold, italic, level in statement:
        style = Style(_FONTS[bold][italic], size * (0.7 if level else 1), rise=level * size * 0.25)
        if runs and (closing := text[: len(text) - len(text.lstrip(".,;:"))]):
            runs[-1], text = (runs[-1][0] + closing, runs[-1][1]), text[len(closing) :]
        if runs and runs[-1][1] == style:
            runs[-1] = (runs[-1][0] + text, style)
        elif text:
            runs.append((text, style))
    return runs
