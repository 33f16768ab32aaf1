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


@dataclass(frozen=True, slots=True)
class DisplayLine:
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
    return list(
        {"thesaurus": _alphabetical, "permuted-index": _permuted, "hierarchy": _hierarchy}[display](view)
    )


def legend(display: str, view: ScopedView) -> str:
    keys = [
        "SN scope note, UF used for, BT broader term, NT narrower term, RT related term, SC subject category"
    ]
    keys = keys * (display == "thesaurus") + ["lead-ins are in italics"] * (
        display in ("thesaurus", "permuted-index")
    )
    keys += ["+ one of a combination"] * (display == "thesaurus") + ["each dot is one level down"] * (
        display == "hierarchy"
    )
    keys += ["† from the standard thesaurus, not yet used here"] * _marks_borrowed(view)
    said = "; ".join(keys)
    return said[:1].upper() + said[1:] + "." * bool(said)


def _marks_borrowed(view: ScopedView) -> bool:
    return view.scope != OURS and 0 < len(view.ours) < len(view.ids)


def _line(
    view: ScopedView, role: str, term: Term, tag: str | None = None, level: int = 0, coded: bool = True
) -> DisplayLine:
    borrowed = term.id not in view.ours and term.is_descriptor and _marks_borrowed(view)
    code = term.code_text if coded and term.is_descriptor else ""
    return DisplayLine(
        LEAD_IN if term.is_lead_in else role,
        term.name + " †" * borrowed,
        term.id,
        tag or "",
        level,
        code,
        tag is not None,
    )


def _alphabetical(view: ScopedView) -> Iterator[Entry]:
    for term in progress.counted("Arranging terms", view.terms(), 500):
        entry = [_line(view, HEADING, term)]
        if term.scope_note:
            entry.append(DisplayLine(NOTE, " ".join(term.scope_note.split()), term.id, "SN", 1, tagged=True))
        if term.categories:
            entry.append(DisplayLine(NOTE, " ".join(term.categories), term.id, "SC", 1, tagged=True))
        for place, target in enumerate(view.vocabulary.filed(term.use)):
            entry.append(_line(view, REFERENCE, target, "AND" if place else "USE", 1))
        lead_ins = view.used_for(term)
        groups = {
            "UF": [one for one in lead_ins if len(one.use) == 1], "UF+": [one for one in lead_ins if len(one.use) > 1],
            "BT": view.broader(term), "NT": view.narrower(term), "RT": view.related(term),
        }  # fmt: skip
        for tag, others in groups.items():
            entry += [
                _line(view, REFERENCE, one, "" if place else tag, 1, False)
                for place, one in enumerate(others)
            ]
        yield entry


def _permuted(view: ScopedView) -> Iterator[Entry]:
    under: defaultdict[str, list[Term]] = defaultdict(list)
    spelt: dict[str, str] = {}
    for term in progress.counted("Arranging terms", view.terms(), 500):
        found = {fold(word): word for word in re.findall(r"\w+(?:['’]\w+)*", term.name)}
        for key in [key for key in found if key not in STOP_WORDS] or found:
            under[key].append(term)
            spelt[key] = found[key] if key not in spelt or found[key].islower() else spelt[key]
    for key in sorted(under, key=term_key):
        entry = [DisplayLine(HEADING, spelt[key])]
        for term in under[key]:
            entry.append(_line(view, REFERENCE, term, level=1))
            entry += [
                _line(view, REFERENCE, one, "AND" if at else "USE", 2)
                for at, one in enumerate(view.vocabulary.filed(term.use))
            ]
        yield entry


def _hierarchy(view: ScopedView) -> Iterator[Entry]:
    total = 0
    for top in progress.counted("Arranging terms", [t for t in view.top_terms() if view.children(t.id)], 50):
        entry: Entry = []
        waiting = [(top, 0)]
        while waiting:
            term, level = waiting.pop()
            entry.append(
                _line(
                    view, REFERENCE if level else HEADING, term, "·" * min(level, 12) or None, min(level, 12)
                )
            )
            waiting += [
                (child, level + 1) for child in reversed(view.vocabulary.filed(view.children(term.id)))
            ]
            if (total := total + 1) > _MOST_LINES:
                raise CatalogueError(
                    f"The hierarchy would have over {_MOST_LINES:,} lines. Choose a narrower scope."
                )
        yield entry


def _by_category(view: ScopedView, categories: Mapping[str, str]) -> Iterator[Entry]:
    members: defaultdict[str, list[Term]] = defaultdict(list)
    for term in view.terms():
        for code in term.categories or [""] * term.is_descriptor:
            members[code].append(term)
    for code in sorted({*categories, *members} - {""}):
        if any(used.startswith(code) for used in members):
            heading = DisplayLine(HEADING, f"{code}  {categories.get(code, '')}".strip())
            yield [heading, *(_line(view, REFERENCE, term, level=1) for term in members.get(code, ()))]
    if "" in members:
        yield [
            DisplayLine(HEADING, "In no category"),
            *(_line(view, REFERENCE, term, level=1) for term in members[""]),
        ]


def initial(text: str) -> str:
    letter = "".join(words(text))[:1].upper()
    return letter if letter.isalpha() else "0–9"
