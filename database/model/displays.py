"""Arranges a thesaurus for each of its displays."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

from database import progress
from database.errors import CatalogueError
from database.model import category_displays
from database.model.category_codes import INSTALLATION, scheme_of
from database.model.display_lines import (
    HEADING,
    NOTE,
    REFERENCE,
    DisplayLine,
    Entry,
    marks_borrowed,
    term_line,
)
from database.model.filing import term_key
from database.model.scope import ScopedView
from database.model.term import Term
from database.text import STOP_WORDS, fold, words

DISPLAYS = {
    "thesaurus": "Thesaurus of terms", "all-levels": "Thesaurus of terms, with all levels",
    "permuted-index": "Permuted index", "hierarchy": "Hierarchical index", "categories": "Subject category index",
    "conversion-index": "Conversion between schemes, by word", "conversion-table": "Conversion between schemes, by code",
    "installations": "Terms by installation", "installation-index": "Terms with their installations",
}  # fmt: skip
# These go by code, and not by the alphabet.
BY_CODE = ("categories", "conversion-table", "installations")
_MOST_LINES = 1_000_000
_DEEPEST_INDENT = 12
_ITALICS_KEY = "lead-ins are in italics"
_ENTRY_KEYS = (
    "SN scope note, UF used for, BT broader term, NT narrower term, RT related term, SC subject category",
    _ITALICS_KEY,
    "+ one of a combination",
)
_LEGENDS = {
    "thesaurus": _ENTRY_KEYS,
    "all-levels": (*_ENTRY_KEYS, "BT and NT list every level"),
    "permuted-index": (_ITALICS_KEY,),
    "hierarchy": ("each dot is one level down",),
}


def offered(categories: Mapping[str, str]) -> dict[str, str]:
    """`DISPLAYS`, without those that need another scheme or installations where there are none."""
    schemes = set(map(scheme_of, categories)) - {""}
    needless: list[str] = []
    if INSTALLATION not in schemes:
        needless += ["installations", "installation-index"]
    if not schemes - {INSTALLATION}:
        needless += ["conversion-index", "conversion-table"]
    return {name: title for name, title in DISPLAYS.items() if name not in needless}


def entries(display: str, view: ScopedView, categories: Mapping[str, str]) -> list[Entry]:
    arrangements: dict[str, Callable[[], Iterable[Entry]]] = {
        "thesaurus": lambda: _alphabetical(view, all_levels=False),
        "all-levels": lambda: _alphabetical(view, all_levels=True),
        "permuted-index": lambda: _permuted(view, view.terms(), lambda term: _use_lines(view, term, level=2)),
        "hierarchy": lambda: _hierarchy(view),
        "categories": lambda: category_displays.by_category(view, categories),
        "conversion-index": lambda: _permuted(
            view, category_displays.converted(view), lambda term: category_displays.code_lines(term, level=2)
        ),
        "conversion-table": lambda: category_displays.conversion_table(view, categories),
        "installations": lambda: category_displays.by_installation(view, categories),
        "installation-index": lambda: category_displays.with_installations(view, categories),
    }
    return list(arrangements[display]())


def legend(display: str, view: ScopedView) -> str:
    keys = list(_LEGENDS.get(display, ()))
    if marks_borrowed(view):
        keys.append("† from the standard thesaurus, not yet used here")
    if not keys:
        return ""
    text = "; ".join(keys)
    return f"{text[0].upper()}{text[1:]}."


def initial(text: str) -> str:
    letter = "".join(words(text))[:1].upper()
    return letter if letter.isalpha() else "0–9"


def _alphabetical(view: ScopedView, all_levels: bool) -> Iterator[Entry]:
    for term in progress.counted("Arranging terms", view.terms(), 500):
        entry = [term_line(view, HEADING, term)]
        if term.scope_note:
            entry.append(DisplayLine(NOTE, " ".join(term.scope_note.split()), term.id, "SN", 1, tagged=True))
        if codes := [code for code in term.categories if not scheme_of(code)]:
            entry.append(DisplayLine(NOTE, " ".join(codes), term.id, "SC", 1, tagged=True))
        entry += _use_lines(view, term, level=1)
        lead_ins = view.used_for(term)
        groups = {
            "UF": [one for one in lead_ins if len(one.use) == 1], "UF+": [one for one in lead_ins if len(one.use) > 1],
            "BT": view.broader(term, all_levels), "NT": view.narrower(term, all_levels), "RT": view.related(term),
        }  # fmt: skip
        for tag, others in groups.items():
            for place, other in enumerate(others):
                entry.append(
                    term_line(view, REFERENCE, other, tag if place == 0 else "", level=1, coded=False)
                )
        yield entry


def _permuted(
    view: ScopedView, terms: list[Term], below: Callable[[Term], Iterable[DisplayLine]]
) -> Iterator[Entry]:
    under: defaultdict[str, list[Term]] = defaultdict(list)
    spelt: dict[str, str] = {}
    for term in progress.counted("Arranging terms", terms, 500):
        found = {fold(word): word for word in re.findall(r"\w+(?:['’]\w+)*", term.name)}
        significant = [key for key in found if key not in STOP_WORDS]
        for key in significant or found:
            under[key].append(term)
            if key not in spelt or found[key].islower():
                spelt[key] = found[key]
    for key in sorted(under, key=term_key):
        entry = [DisplayLine(HEADING, spelt[key])]
        for term in under[key]:
            entry.append(term_line(view, REFERENCE, term, level=1))
            entry += below(term)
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
                entry.append(term_line(view, HEADING, term))
            else:
                indent = min(level, _DEEPEST_INDENT)
                entry.append(term_line(view, REFERENCE, term, "·" * indent, indent))
            children = view.vocabulary.filed(view.children(term.id))
            waiting += [(child, level + 1) for child in reversed(children)]
            total += 1
            if total > _MOST_LINES:
                raise CatalogueError(
                    f"The hierarchy would have over {_MOST_LINES:,} lines. Choose a narrower scope."
                )
        yield entry


def _use_lines(view: ScopedView, term: Term, level: int) -> Iterator[DisplayLine]:
    for place, target in enumerate(view.vocabulary.filed(term.use)):
        yield term_line(view, REFERENCE, target, "USE" if place == 0 else "AND", level)
