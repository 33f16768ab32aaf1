"""The four displays of a thesaurus, as plain lines that the screen and the printer both show."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from database import progress
from database.errors import CatalogueError
from database.model.filing import term_key
from database.model.scope import OURS, ScopedView
from database.model.term import Term
from database.text import STOP_WORDS, fold, words

DISPLAYS = {
    "thesaurus": "Thesaurus of terms", "permuted-index": "Permuted index",
    "hierarchy": "Hierarchical index", "categories": "Subject category index",
}  # fmt: skip
HEADING, LEAD_IN, REFERENCE, NOTE = "heading", "lead-in", "reference", "note"
_MOST_LINES = 1_000_000
_DEEPEST_INDENT = 12
_ITALICS_KEY = "lead-ins are in italics"
_LEGENDS = {
    "thesaurus": (
        "SN scope note, UF used for, BT broader term, NT narrower term, RT related term, SC subject category",
        _ITALICS_KEY,
        "+ one of a combination",
    ),
    "permuted-index": (_ITALICS_KEY,),
    "hierarchy": ("each dot is one level down",),
}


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


def entries(display: str, view: ScopedView, categories: Mapping[str, str]) -> list[Entry]:
    if display == "categories":
        return list(_by_category(view, categories))
    arrange = {"thesaurus": _alphabetical, "permuted-index": _permuted, "hierarchy": _hierarchy}[display]
    return list(arrange(view))


def legend(display: str, view: ScopedView) -> str:
    keys = list(_LEGENDS.get(display, ()))
    if _marks_borrowed(view):
        keys.append("† from the standard thesaurus, not yet used here")
    if not keys:
        return ""
    text = "; ".join(keys)
    return f"{text[0].upper()}{text[1:]}."


def initial(text: str) -> str:
    letter = "".join(words(text))[:1].upper()
    return letter if letter.isalpha() else "0–9"


def _alphabetical(view: ScopedView) -> Iterator[Entry]:
    for term in progress.counted("Arranging terms", view.terms(), 500):
        entry = [_line(view, HEADING, term)]
        if term.scope_note:
            entry.append(DisplayLine(NOTE, " ".join(term.scope_note.split()), term.id, "SN", 1, tagged=True))
        if term.categories:
            entry.append(DisplayLine(NOTE, " ".join(term.categories), term.id, "SC", 1, tagged=True))
        entry += _use_lines(view, term, level=1)
        lead_ins = view.used_for(term)
        groups = {
            "UF": [one for one in lead_ins if len(one.use) == 1], "UF+": [one for one in lead_ins if len(one.use) > 1],
            "BT": view.broader(term), "NT": view.narrower(term), "RT": view.related(term),
        }  # fmt: skip
        for tag, others in groups.items():
            for place, other in enumerate(others):
                entry.append(_line(view, REFERENCE, other, tag if place == 0 else "", level=1, coded=False))
        yield entry


def _permuted(view: ScopedView) -> Iterator[Entry]:
    under: defaultdict[str, list[Term]] = defaultdict(list)
    spelt: dict[str, str] = {}
    for term in progress.counted("Arranging terms", view.terms(), 500):
        found = {fold(word): word for word in re.findall(r"\w+(?:['’]\w+)*", term.name)}
        significant = [key for key in found if key not in STOP_WORDS]
        for key in significant or found:
            under[key].append(term)
            if key not in spelt or found[key].islower():
                spelt[key] = found[key]
    for key in sorted(under, key=term_key):
        entry = [DisplayLine(HEADING, spelt[key])]
        for term in under[key]:
            entry.append(_line(view, REFERENCE, term, level=1))
            entry += _use_lines(view, term, level=2)
        yield entry


def _hierarchy(view: ScopedView) -> Iterator[Entry]:
    tops = [term for term in view.top_terms() if view.children(term.id)]
    total = 0
    for top in progress.counted("Arranging terms", tops, 50):
        entry: Entry = []
        waiting = [(top, 0)]
        while waiting:
            term, level = waiting.pop()
            if level == 0:
                entry.append(_line(view, HEADING, term))
            else:
                indent = min(level, _DEEPEST_INDENT)
                entry.append(_line(view, REFERENCE, term, "·" * indent, indent))
            children = view.vocabulary.filed(view.children(term.id))
            waiting += [(child, level + 1) for child in reversed(children)]
            total += 1
            if total > _MOST_LINES:
                raise CatalogueError(
                    f"The hierarchy would have over {_MOST_LINES:,} lines. Choose a narrower scope."
                )
        yield entry


def _by_category(view: ScopedView, categories: Mapping[str, str]) -> Iterator[Entry]:
    members: defaultdict[str, list[Term]] = defaultdict(list)
    for term in view.terms():
        for code in term.categories:
            members[code].append(term)
        if term.is_descriptor and not term.categories:
            members[""].append(term)
    for code in sorted({*categories, *members} - {""}):
        if any(used.startswith(code) for used in members):
            heading = DisplayLine(HEADING, f"{code}  {categories.get(code, '')}".strip())
            yield [heading, *(_line(view, REFERENCE, term, level=1) for term in members.get(code, ()))]
    if "" in members:
        yield [
            DisplayLine(HEADING, "In no category"),
            *(_line(view, REFERENCE, term, level=1) for term in members[""]),
        ]


def _use_lines(view: ScopedView, term: Term, level: int) -> Iterator[DisplayLine]:
    for place, target in enumerate(view.vocabulary.filed(term.use)):
        yield _line(view, REFERENCE, target, "USE" if place == 0 else "AND", level)


def _line(
    view: ScopedView, role: str, term: Term, tag: str | None = None, level: int = 0, coded: bool = True
) -> DisplayLine:
    borrowed = term.id not in view.ours and term.is_descriptor and _marks_borrowed(view)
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


def _marks_borrowed(view: ScopedView) -> bool:
    return view.scope != OURS and 0 < len(view.ours) < len(view.ids)
