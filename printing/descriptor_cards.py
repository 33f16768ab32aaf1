"""The alphabetical descriptor file: a card for each descriptor, and a "see" card for each lead-in."""

from database import progress
from database.errors import CatalogueError
from database.model.scope import ScopedView
from database.model.term import Term
from printing import faces, fonts
from printing.document import Target
from printing.faces import Face
from printing.stock import Size, stock_named
from printing.typesetting import SOFT, Line, Style, labelled, wrap

_TERM, _LEAD_IN = Style(fonts.BOLD, 13), Style(fonts.ITALIC, 13)
_NOTE, _SEE, _TARGET = Style(size=9), Style(fonts.ITALIC, 10.5, SOFT), Style(fonts.BOLD, 10.5)


def write_descriptor_cards(
    view: ScopedView, target: Target, *, stock: str = "3x5", start: int = 1, most: int | None = None
) -> None:
    chosen, terms = stock_named(stock), view.terms()[:most]
    if not terms:
        raise CatalogueError("There are no descriptors to print.")
    each = progress.counted("Setting cards", terms, 20)
    filled = (face for term in each for face in _faces(view, term, chosen.text_size))
    faces.write_faces(filled, target, "Descriptor cards", chosen, start)


def _faces(view: ScopedView, term: Term, size: Size) -> list[Face]:
    width = size[0]
    style, code = (_LEAD_IN, "") if term.is_lead_in else (_TERM, term.code_text)
    text = wrap([(term.name, style)], width - _TERM.width(code) - 14, 16) or [Line(16)]
    text[0].put_right(width, code, _TERM)
    text.append(Line(8, rule=width))
    for place, one in enumerate(view.vocabulary.filed(term.use)):
        lines = labelled(("and" if place else "see", _SEE), [(one.name, _TARGET)], width - 50, 15, 30)
        lines[0].put_right(width, one.code_text, _TARGET)
        text += lines
    text += wrap([(term.scope_note, _NOTE)], width, 11.5)
    lead_ins = view.used_for(term)
    relations = {
        "UF": [one for one in lead_ins if len(one.use) == 1],
        "UF+": [one for one in lead_ins if len(one.use) > 1],
        "BT": view.broader(term),
        "NT": view.narrower(term),
        "RT": view.related(term),
    }
    # Each has its tag, since a list may run on to another column or card.
    references = [
        faces.tracing(
            tag, one.name + f"  {one.code_text}" * (one.is_descriptor and one.code is not None), width
        )
        for tag, others in relations.items()
        for one in others
    ]
    heading = [(term.name + f"   {code}" * bool(code), _TARGET)]
    return faces.fill(
        text, references, size, lambda n: faces.further_heading(heading, n, width), at_foot=False
    )
