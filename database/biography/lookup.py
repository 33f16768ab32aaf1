"""Answers "where do I look for someone who was...", exactly as in 1974 or with the most specific works first."""

from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

from database.biography.schemes import term_of
from database.model.biography_schemes import (
    ALL_OCCUPATIONS,
    CATEGORIES,
    GROUP,
    PERIODS,
    WHOLE_COUNTRY,
    Category,
    main_occupations,
)
from database.model.fields import OPEN_END, read_years, show_years
from database.model.filing import shelf_key
from database.model.person_sought import Listed, Person
from database.model.record import Record
from database.storage import postings
from database.storage.cache import Cache
from database.storage.rows import read_records
from database.text import count_of, series, words

NEAR_YEARS = 10
_AGE_GROUPS = ("3", "4", "5")


class _Fit(NamedTuple):
    """How far a work is from one thing that was asked, and why it is listed all the same."""

    distance: int
    why: str


def look_up(cache: Cache, person: Person, exact: bool = False) -> list[Listed]:
    order: dict[Listed, tuple[int, int, bytes, int]] = {}
    for record, categories in _works(cache):
        span = _span(record)
        if fits := _fits(person, record, categories, span, exact):
            listed = Listed(record.id, "; ".join(fit.why for fit in fits if fit.why))
            distance = sum(fit.distance for fit in fits)
            breadth = 0 if exact else _breadth(span)
            order[listed] = (distance, breadth, shelf_key(record.values.get("number", "")), record.id)
    return sorted(order, key=order.__getitem__)


def coverage(cache: Cache) -> Counter[tuple[Category, tuple[int, int]]]:
    """How many works there are for each main occupation in each period."""
    counts: Counter[tuple[Category, tuple[int, int]]] = Counter()
    main = main_occupations()
    for record, categories in _works(cache):
        if span := _span(record):
            # The last ancestor is "all occupations", which counts only where it is on the card itself.
            covered = categories.union(*(category.ancestors[:-1] for category in categories))
            periods = [period for period in PERIODS if not _gap(span, period)]
            counts.update(product(covered.intersection(main), periods))
    return counts


def _works(cache: Cache) -> list[tuple[Record, set[Category]]]:
    """Every biographical work, with the categories that its descriptors stand for."""
    by_term = _categories_by_term(cache)
    card_ids = cache.posted(postings.KIND, "biography")
    works = []
    with cache.store.reading() as connection:
        for record in read_records(connection, card_ids):
            categories = {one for term_id in record.descriptors for one in by_term.get(term_id, ())}
            works.append((record, categories))
    return works


def _categories_by_term(cache: Cache) -> dict[int, set[Category]]:
    by_term = defaultdict(set)
    for category in CATEGORIES:
        if term := term_of(cache, category):
            by_term[term.id].add(category)
    vocabulary = cache.vocabulary
    for term_id in list(by_term):
        # A library's own narrower terms count as the nearest category above them.
        waiting = list(vocabulary.narrower(term_id))
        while waiting:
            below = waiting.pop()
            if below not in by_term:
                by_term[below] = by_term[term_id]
                waiting += vocabulary.narrower(below)
    return by_term


def _fits(
    person: Person, record: Record, categories: set[Category], span: tuple[int, int] | None, exact: bool
) -> list[_Fit]:
    """Empty if the work is ruled out."""
    if person.name and _covers_person(record, person.name):
        return [_Fit(-1, f"names {person.name}")]
    if not (person.groups or person.occupations or person.years):
        return []
    if exact:
        in_time = not person.years or (span is not None and not _gap(span, person.years))
        as_asked = in_time and categories >= {*person.groups, *person.occupations}
        return [_Fit(0, "as asked")] if as_asked else []
    group = _group_fit(person, categories)
    occupation = _occupation_fit(person, categories)
    years = _year_fit(person, span)
    return [group, occupation, years] if group and occupation and years else []


def _covers_person(record: Record, name: str) -> bool:
    return any(set(words(name)) <= set(words(covered)) for covered in record.values.get("persons", ()))


def _group_fit(person: Person, categories: set[Category]) -> _Fit | None:
    groups = {one for one in categories if one.scheme == GROUP}
    met = []
    for wanted in person.groups:
        if fit := _nearest(wanted, groups):
            met.append(fit)
        elif _family(wanted) in map(_family, groups):
            # A work on men is no place to look for a woman, however well it fits otherwise.
            return None
    unmet = len(person.groups) - len(met)
    if unmet and not met:
        general = all(one.symbol == WHOLE_COUNTRY for one in groups)
        return _Fit(3 * unmet + 1, "any group") if general else None
    asked_about = {_family(wanted) for wanted in person.groups}
    restrictions = sorted(
        one.name
        for one in groups
        if one.symbol != WHOLE_COUNTRY and one.broader and _family(one) not in asked_about
    )
    reasons = [fit.why for fit in met]
    if restrictions:
        reasons.append(f"{series(restrictions)} only")
    return _Fit(sum(fit.distance for fit in met) + 3 * unmet + len(restrictions), ", ".join(reasons))


def _family(group: Category) -> str:
    """Groups of one family are alternatives to each other."""
    if group.symbol in _AGE_GROUPS:
        return "age"
    top = [group, *group.ancestors][-1]
    return top.symbol


def _occupation_fit(person: Person, categories: set[Category]) -> _Fit | None:
    if not person.occupations:
        return _Fit(0, "")
    met = sorted(fit for wanted in person.occupations if (fit := _nearest(wanted, categories)))
    if not met:
        return None
    unmet = len(person.occupations) - len(met)
    return _Fit(met[0].distance + unmet, ", ".join(dict.fromkeys(fit.why for fit in met)))


def _year_fit(person: Person, span: tuple[int, int] | None) -> _Fit | None:
    if not person.years:
        return _Fit(0, "")
    if span is None:
        return _Fit(4, "years not stated")
    gap = _gap(span, person.years)
    if gap > NEAR_YEARS:
        return None
    if gap:
        return _Fit(5, f"{show_years(*span)}, {count_of(gap, 'year')} off")
    return _Fit(0, show_years(*span))


def _nearest(wanted: Category, categories: set[Category]) -> _Fit | None:
    # The 1974 file puts the general heading beside each specific one, and then it is the specific one that counts.
    general = {above for one in categories for above in one.ancestors if above.symbol != ALL_OCCUPATIONS}
    specific = categories - general
    if wanted in specific or (wanted in categories and wanted.symbol == WHOLE_COUNTRY):
        return _Fit(0, wanted.name)
    if below := sorted(one.name for one in categories if wanted in one.ancestors):
        return _Fit(1, f"{below[0]} (narrower)")
    for steps, above in enumerate(wanted.ancestors):
        if above in specific:
            if above.symbol == ALL_OCCUPATIONS:
                return _Fit(4, above.name)
            return _Fit(2 + steps, f"{above.name} (broader)")
    return None


def _span(record: Record) -> tuple[int, int] | None:
    return read_years(record.values["years_covered"]) if "years_covered" in record.values else None


def _breadth(span: tuple[int, int] | None) -> int:
    """How many years a work covers. One that does not say is taken to be the broadest."""
    if span is None:
        return OPEN_END
    first, last = span
    return min(last, 2100) - first


def _gap(span: tuple[int, int], years: tuple[int, int]) -> int:
    return max(0, span[0] - years[1], years[0] - span[1])
