"""The lines of a thesaurus's displays, which the screen and the printer both show."""

from dataclasses import dataclass

from database.model.scope import OURS, ScopedView
from database.model.term import Term

HEADING, LEAD_IN, REFERENCE, NOTE = "heading", "lead-in", "reference", "note"


@dataclass(frozen=True, slots=True)
class DisplayLine:
    """A heading, a reference or a note, with what is needed to set it. `level` is its indent."""

    role: str
    text: str
    term_id: int | None = None
    tag: str = ""
    level: int = 0
    code: str = ""
    # Whether it stands in a column of tags, even if its own is blank.
    tagged: bool = False


# An entry is a heading line and the lines under it.
Entry = list[DisplayLine]


def term_line(
    view: ScopedView, role: str, term: Term, tag: str | None = None, level: int = 0, coded: bool = True
) -> DisplayLine:
    borrowed = term.id not in view.ours and term.is_descriptor and marks_borrowed(view)
    code = term.code_text if coded and term.is_descriptor else ""
    return DisplayLine(
        role=LEAD_IN if term.is_lead_in else role,
        text=f"{term.name} †" if borrowed else term.name,
        term_id=term.id,
        tag=tag or "",
        level=level,
        code=code,
        tagged=tag is not None,
    )


def marks_borrowed(view: ScopedView) -> bool:
    return view.scope != OURS and 0 < len(view.ours) < len(view.ids)
