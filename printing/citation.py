"""The words that stand for a card on paper: how each kind is arranged on a card and in a bibliography."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from database.model.card import Card
from database.model.coded_fields import split_note
from database.model.fields import Field
from database.model.kinds import COMMON, KINDS
from printing import fonts
from printing.typesetting import Run, Style


class Span(NamedTuple):
    """A stretch of a citation with one emphasis, in no particular font or size."""

    text: str
    bold: bool = False
    italic: bool = False
    # 1 for a superscript, -1 for a subscript.
    level: int = 0


Statement = list[Span]


_PART = re.compile(r"([^{|]*)\{(\w+)(\*?)\}")


def _statements(card: Card, rows: tuple[str, ...], between: str) -> list[Statement]:
    found = []
    for row in rows:
        spans: Statement = []
        for wording, name, italic in _PART.findall(row):
            if shown := card.shown(name):
                if name == "subject_terms":
                    shown = shown.replace("\n", "; ")
                before = between + wording if spans else wording
                spans += [Span(before), Span(shown, italic=bool(italic))]
        if spans:
            found.append(spans)
    return found


def _unplaced(card: Card, rows: tuple[str, ...]) -> list[Statement]:
    """Printed fields that the layout does not name, such as those that a library has added."""
    placed = {
        *COMMON,
        KINDS[card.kind].layout.main_entry,
        *(name for _, name, _ in _PART.findall("|".join(rows))),
    }
    return _by_own_patterns(
        card, (field for field in card.declared if field.pattern and field.name not in placed)
    )


def own_field_statements(card: Card) -> list[Statement]:
    return _by_own_patterns(card, card.declared[len(KINDS[card.kind].fields) :])


def _by_own_patterns(card: Card, fields: Iterable[Field]) -> list[Statement]:
    found = []
    for field in fields:
        if shown := card.shown(field.name):
            found.append([Span(field.pattern.format(shown))])
    return found


def main_entry(card: Card) -> str:
    name = KINDS[card.kind].layout.main_entry
    return card.shown(name) if name else ""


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
    value = card.value(source) or []
    bodies = value if isinstance(value, list) else [value]
    people = authors(card)
    # A book is looked for under its publisher only if it has no author.
    if source == "publisher" and people:
        bodies = []
    return list(dict.fromkeys(people + bodies))


def authors(card: Card) -> list[str]:
    value = card.value("authors") or []
    people = [value] if isinstance(value, str) else list(value)
    if card.kind == "clipping":  # A byline has its role after it, or is nothing but a role.
        return [split_note(one)[0] for one in people if not one.startswith("(")]
    return people


def sentences(statements: list[Statement]) -> Statement:
    """Run together, each with its full stop."""
    found: Statement = []
    for statement in statements:
        spans = [span for span in statement if span.text]
        if not spans:
            continue
        last = spans[-1]
        if not last.text.rstrip("”’\"'").endswith((".", "?", "!", "…")):
            spans[-1] = last._replace(text=last.text + ".")
        if found:
            found.append(Span(" "))
        found += spans
    return found


def plain(statement: Statement) -> str:
    return "".join(span.text for span in statement)


def set_in(statement: Statement, size: float) -> list[Run]:
    """Neighbours of one style become one run, so that no line is broken between a word and its comma."""
    runs: list[Run] = []
    for span in statement:
        text = span.text
        style = _style(span, size)
        if runs:
            last_text, last_style = runs[-1]
            # Punctuation joins the run before it, whatever its own style.
            rest = "" if last_style == style else text.lstrip(".,;:")
            runs[-1] = (last_text + text.removesuffix(rest), last_style)
            text = rest
        if text:
            runs.append((text, style))
    return runs


def _font(span: Span) -> str:
    if span.bold:
        return fonts.BOLD_ITALIC if span.italic else fonts.BOLD
    return fonts.ITALIC if span.italic else fonts.REGULAR


def _style(span: Span, size: float) -> Style:
    if span.level:
        return Style(_font(span), size * 0.7, rise=span.level * size * 0.25)
    return Style(_font(span), size)
