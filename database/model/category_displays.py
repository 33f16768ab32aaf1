"""The displays that go by categories: their index, the conversion between schemes, and the installations' lists."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby

from database.model.category_codes import INSTALLATION, scheme_of, tiers_of, without_scheme
from database.model.display_lines import HEADING, NOTE, REFERENCE, DisplayLine, Entry, term_line
from database.model.scope import ScopedView
from database.model.term import Term

_OUR_SCHEME = "Category"


def by_category(view: ScopedView, categories: Mapping[str, str]) -> Iterator[Entry]:
    members = {code: terms for code, terms in _members(view).items() if not scheme_of(code)}
    tiers = {tier for code in members for tier in tiers_of(code) if tier in categories}
    for code in sorted({*tiers, *members}):
        yield _listed(view, _heading(code, categories), members.get(code, []))
    if others := [
        term for term in view.terms() if term.is_descriptor and all(map(scheme_of, term.categories))
    ]:
        yield _listed(view, "In no category", others)


def by_installation(view: ScopedView, categories: Mapping[str, str]) -> Iterator[Entry]:
    for code, terms in _members(view).items():
        if scheme_of(code) == INSTALLATION:
            yield _listed(view, without_scheme(code) + _heading(code, categories).removeprefix(code), terms)


def with_installations(view: ScopedView, categories: Mapping[str, str]) -> Iterator[Entry]:
    for term in view.terms():
        lines = [
            DisplayLine(REFERENCE, categories.get(code, ""), term.id, without_scheme(code), 1, tagged=True)
            for code in term.categories
            if scheme_of(code) == INSTALLATION
        ]
        if lines:
            yield [term_line(view, HEADING, term), *lines]


def converted(view: ScopedView) -> list[Term]:
    """The terms that have a code in any scheme."""
    return [term for term in view.terms() if any(scheme_of(code) != INSTALLATION for code in term.categories)]


def conversion_table(view: ScopedView, categories: Mapping[str, str]) -> Iterator[Entry]:
    """From a code in another scheme to its terms, each with its codes in the rest."""
    for code, terms in _members(view).items():
        if scheme_of(code) not in ("", INSTALLATION):
            entry = [DisplayLine(HEADING, _heading(code, categories))]
            for term in terms:
                entry += [
                    term_line(view, REFERENCE, term, level=1),
                    *code_lines(term, 2, but=scheme_of(code)),
                ]
            yield entry


def code_lines(term: Term, level: int, but: str = INSTALLATION) -> Iterator[DisplayLine]:
    """A line for each scheme that has the term."""
    for scheme, codes in groupby(term.categories, scheme_of):
        if scheme not in (but, INSTALLATION):
            text = f"{scheme or _OUR_SCHEME}: {', '.join(map(without_scheme, codes))}"
            yield DisplayLine(NOTE, text, term.id, level=level)


def _members(view: ScopedView) -> dict[str, list[Term]]:
    members = defaultdict(list)
    for term in view.terms():
        for code in term.categories:
            members[code].append(term)
    return dict(sorted(members.items(), key=lambda pair: _order(pair[0])))


def _order(code: str) -> tuple[str, int, str]:
    """Installation 5 comes before 40."""
    return scheme_of(code), len(code) if scheme_of(code) == INSTALLATION else 0, code


def _heading(code: str, categories: Mapping[str, str]) -> str:
    return f"{code}  {categories.get(code, '')}".strip()


def _listed(view: ScopedView, heading: str, terms: list[Term]) -> Entry:
    return [DisplayLine(HEADING, heading), *(term_line(view, REFERENCE, term, level=1) for term in terms)]
