"""Answers "where do I look for someone who was...", exactly as in 1974 or with the most specific works first."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from database.biography.schemes import (
    ALL_OCCUPATIONS,
    CATEGORIES,
    GROUP,
    OCCUPATION,
    SCHEMES,
    WHOLE_COUNTRY,
    Category,
    category_for,
    term_of,
)
from database.cards.fields import OPEN_END, read_years, show_years
from database.cards.filing import shelf_key
from database.cards.record import Record
from database.errors import BadValue
from database.search import postings
from database.storage.mirror import Mirror
from database.storage.rows import read_records
from database.text import count_of, series, words

NEAR_YEARS = 10
# How far a work is from what was asked, and why it is listed all the same. None rules it out.
Fit = tuple[int, str] | None


@dataclass(frozen=True)
class Person:
    """What is known of whoever is sought."""

    groups: tuple[Category, ...] = ()
    occupations: tuple[Category, ...] = ()
    years: tuple[int, int] | None = None
    name: str = ""

    def as_text(self, exact: bool) -> str:
        """For keeping; `from_text` reads it."""
        keys = ", ".join(one.key for one in self.groups + self.occupations)
        return "\t".join([keys, show_years(*self.years) if self.years else "", self.name, "exact" * exact])

    @classmethod
    def from_text(cls, text: str) -> tuple["Person", bool]:
        keys, years, name, exact = [*text.split("\t"), "", "", ""][:4]
        groups, occupations = (
            tuple(one for one in scheme.values() if one.key in keys.split(", "))
            for scheme in SCHEMES.values()
        )
        return cls(groups, occupations, read_years(years) if years else None, name), bool(exact)

    @property
    def in_words(self) -> str:
        facts = [
            self.name,
            *(one.name for one in self.groups),
            series([one.name for one in self.occupations], "or"),
        ]
        return "Where to look for someone: " + "; ".join(
            filter(None, [*facts, show_years(*self.years) if self.years else ""])
        )


@dataclass(frozen=True)
class Listed:
    card_id: int
    why: str


def read_key(key: str) -> Person:
    """A group's symbol, an occupation's, and perhaps a year, a span, or <= and a year."""
    text = key.strip()
    if len(text) < 2:
        raise BadValue(
            f"“{key}” is not a key. A key is a group's symbol, an occupation's and perhaps a year, as in X+1965."
        )
    years = re.sub(r"^(<=|≤)", "-", text[2:].strip())
    if years and not re.search(r"\d{3}", years):
        raise BadValue(f"“{key}” is not a key: after the two symbols comes a year, as in X+1965.")
    return Person(
        (category_for(GROUP, text[0]),),
        (category_for(OCCUPATION, text[1]),),
        read_years(years) if years else None,
    )


def _works(mirror: Mirror) -> list[tuple[Record, set[Category]]]:
    categories = defaultdict(set)
    for category in CATEGORIES:
        if term := term_of(mirror, category):
            categories[term.id].add(category)
    vocabulary = mirror.vocabulary
    for term_id in list(categories):
        # A library's own narrower terms count as the nearest category above them.
        waiting = list(vocabulary.narrower(term_id))
        while waiting:
            if (below := waiting.pop()) not in categories:
                categories[below] = categories[term_id]
                waiting += vocabulary.narrower(below)
    card_ids = mirror.posted(postings.KIND, "biography")
    with mirror.store.reading() as connection:
        return [
            (r, {one for i in r.descriptors for one in categories.get(i, ())})
            for r in read_records(connection, card_ids)
        ]


def _span(record: Record) -> tuple[int, int] | None:
    return read_years(record.values["years_covered"]) if "years_covered" in record.values else None


def _gap(span: tuple[int, int], years: tuple[int, int]) -> int:
    return max(0, span[0] - years[1], years[0] - span[1])


def look_up(mirror: Mirror, person: Person, exact: bool = False) -> list[Listed]:
    found = []
    for record, has in _works(mirror):
        span = _span(record)
        if exact:
            in_time = not person.years or (span is not None and not _gap(span, person.years))
            fits: list[Fit] = [
                (0, "as asked") if has >= {*person.groups, *person.occupations} and in_time else None
            ]
        else:
            fits = [_group_fit(person, has), _occupation_fit(person, has), _year_fit(person, span)]
        if person.name and any(
            set(words(person.name)) <= set(words(one)) for one in record.values.get("persons", ())
        ):
            fits = [(-1, f"names {person.name}")]
        elif not (person.groups or person.occupations or person.years):
            continue
        if all(fits):
            breadth = 0 if exact else min(span[1], 2100) - span[0] if span else OPEN_END
            order = (sum(fit[0] for fit in fits if fit), breadth, shelf_key(record.values.get("number", "")))
            found.append((order, record.id, "; ".join(fit[1] for fit in fits if fit and fit[1])))
    return [Listed(card_id, why) for _, card_id, why in sorted(found)]


def _nearest(wanted: Category, has: set[Category]) -> Fit:
    # The 1974 file puts the general heading beside each specific one, and then it is the specific one that counts.
    specific = has - {above for one in has for above in one.ancestors if above.symbol != ALL_OCCUPATIONS}
    if wanted in specific or (wanted in has and wanted.symbol == WHOLE_COUNTRY):
        return 0, wanted.name
    if below := sorted(one.name for one in has if wanted in one.ancestors):
        return 1, f"{below[0]} (narrower)"
    for distance, above in enumerate(wanted.ancestors):
        if above in specific:
            return (
                (4, above.name)
                if above.symbol == ALL_OCCUPATIONS
                else (2 + distance, f"{above.name} (broader)")
            )
    return None


def _group_fit(person: Person, has: set[Category]) -> Fit:
    groups = {one for one in has if one.scheme == GROUP}
    fits = [(wanted, _nearest(wanted, groups)) for wanted in person.groups]
    met = [fit for _, fit in fits if fit]

    def family(category: Category) -> str:
        return "age" if category.symbol in "345" else [category, *category.ancestors][-1].symbol

    # A work on men is no place to look for a woman, however well it fits otherwise.
    if any(fit is None and family(wanted) in map(family, groups) for wanted, fit in fits):
        return None
    if not met and fits:
        general = all(one.symbol == WHOLE_COUNTRY for one in groups)
        return (3 * len(fits) + 1, "any group") if general else None
    others = sorted(
        one.name
        for one in groups
        if one.symbol != WHOLE_COUNTRY and one.broader and family(one) not in map(family, person.groups)
    )
    reasons = [why for _, why in met] + [f"{series(others)} only"] * bool(others)
    return sum(cost for cost, _ in met) + 3 * (len(fits) - len(met)) + len(others), ", ".join(reasons)


def _occupation_fit(person: Person, has: set[Category]) -> Fit:
    met = sorted(fit for wanted in person.occupations if (fit := _nearest(wanted, has)))
    if not met:
        return None if person.occupations else (0, "")
    return met[0][0] + len(person.occupations) - len(met), ", ".join(dict.fromkeys(why for _, why in met))


def _year_fit(person: Person, span: tuple[int, int] | None) -> Fit:
    if not person.years:
        return 0, ""
    if span is None:
        return 4, "years not stated"
    if gap := _gap(span, person.years):
        return (5, f"{show_years(*span)}, {count_of(gap, 'year')} off") if gap <= NEAR_YEARS else None
    return 0, show_years(*span)


PERIODS = [
    (0, 1599),
    (1600, 1699),
    (1700, 1799),
    (1800, 1849),
    *((y, y + 24) for y in range(1850, 2000, 25)),
    (2000, OPEN_END),
]


def coverage(mirror: Mirror) -> Counter[tuple[Category, tuple[int, int]]]:
    """How many works there are for each main occupation in each period."""
    counts: Counter[tuple[Category, tuple[int, int]]] = Counter()
    main = main_occupations()
    for record, has in _works(mirror):
        if span := _span(record):
            own = {one for category in has for one in (category, *category.ancestors[:-1]) if one in main}
            counts.update((one, period) for one in own for period in PERIODS if not _gap(span, period))
    return counts


def main_occupations() -> list[Category]:
    return [one for one in SCHEMES[OCCUPATION].values() if one.broader in ("", ALL_OCCUPATIONS)]
