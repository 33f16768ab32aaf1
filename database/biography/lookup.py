"""Answers "where do I look for someone who was...", exactly as in 1974 or with the most specific works first."""

from collections import Counter, defaultdict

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
# How far a work is from what was asked, and why it is listed all the same. None rules it out.
Fit = tuple[int, str] | None


def _works(cache: Cache) -> list[tuple[Record, set[Category]]]:
    categories = defaultdict(set)
    for category in CATEGORIES:
        if term := term_of(cache, category):
            categories[term.id].add(category)
    vocabulary = cache.vocabulary
    for term_id in list(categories):
        # A library's own narrower terms count as the nearest category above them.
        waiting = list(vocabulary.narrower(term_id))
        while waiting:
            if (below := waiting.pop()) not in categories:
                categories[below] = categories[term_id]
                waiting += vocabulary.narrower(below)
    card_ids = cache.posted(postings.KIND, "biography")
    with cache.store.reading() as connection:
        return [
            (r, {one for i in r.descriptors for one in categories.get(i, ())})
            for r in read_records(connection, card_ids)
        ]


def _span(record: Record) -> tuple[int, int] | None:
    return read_years(record.values["years_covered"]) if "years_covered" in record.values else None


def _gap(span: tuple[int, int], years: tuple[int, int]) -> int:
    return max(0, span[0] - years[1], years[0] - span[1])


def look_up(cache: Cache, person: Person, exact: bool = False) -> list[Listed]:
    found = []
    for record, has in _works(cache):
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


def coverage(cache: Cache) -> Counter[tuple[Category, tuple[int, int]]]:
    """How many works there are for each main occupation in each period."""
    counts: Counter[tuple[Category, tuple[int, int]]] = Counter()
    main = main_occupations()
    for record, has in _works(cache):
        if span := _span(record):
            own = {one for category in has for one in (category, *category.ancestors[:-1]) if one in main}
            counts.update((one, period) for one in own for period in PERIODS if not _gap(span, period))
    return counts
