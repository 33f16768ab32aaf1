"""What can only be decided for a column as a whole: the order of day and month, and what separates terms."""

import re
from collections.abc import Iterable

from database.cards.dates import day_first_evidence, read_date
from database.errors import BadValue

DESCRIPTOR_SEPARATORS = (";", " -- ", "|", "\n")


def date_order(dates: Iterable[str]) -> tuple[bool | None, str]:
    """Whether the day comes first, if the column shows it; and a date for which that matters, if any."""
    distinct = list(dict.fromkeys(dates))
    evidence = [found for date in distinct if (found := day_first_evidence(date)) is not None]
    doubtful = next((date for date in distinct if _is_ambiguous(date)), "")
    return evidence[0] if len(set(evidence)) == 1 else None, doubtful


def _is_ambiguous(date: str) -> bool:
    try:
        return read_date(date, day_first=True) != read_date(date, day_first=False)
    except BadValue:
        return False


def descriptor_separator(cells: list[str]) -> str:
    uses = {mark: sum(mark in cell for cell in cells) for mark in DESCRIPTOR_SEPARATORS}
    # With semicolons about, a double dash is a subject heading's subdivision.
    if uses[";"] * 5 >= max(uses.values()) > 0:
        return ";"
    if max(uses.values()):
        return max(uses, key=uses.__getitem__)
    # "Glasgow, University of" has a comma too, so commas count only where most cells have them, some several.
    commas = [len(split_terms(cell, ",")) - 1 for cell in cells]
    return "," if sum(map(bool, commas)) * 2 > len(cells) and max(commas) > 1 else ";"


def split_terms(cell: str, separator: str) -> list[str]:
    pattern = r",(?![^()]*\))" if separator == "," else re.escape(separator)
    return [term for part in re.split(pattern, cell) if (term := part.strip())]
