"""The figures behind the overview's charts."""

import datetime
import heapq
from collections import Counter
from dataclasses import dataclass

from database.model.codes import NOTCHABLE
from database.model.kinds import KINDS
from database.model.request import Request
from database.storage import postings
from database.storage.cache import Cache

_MOST_BARS = 14
Bars = list[tuple[str, list[int]]]


@dataclass(frozen=True)
class Overview:
    # Each bar has a count for each of `kinds`.
    kinds: list[str]
    by_year: Bars
    descriptors: Bars
    requests: Bars
    codes_used: int
    codes_retired: int
    codes_left: int
    # (date, question)
    not_found: list[tuple[str, str]]


def overview(cache: Cache, requests: list[Request]) -> Overview:
    kinds = {
        kind.plural: cards for kind in KINDS.values() if (cards := cache.posted(postings.KIND, kind.name))
    }
    years = {int(year): cards for year, cards in cache.family(postings.YEAR).items()}
    first, last = min(years, default=0), max(years, default=-1)
    step = next(
        step for step in (1, 2, 5, 10, 20, 50, 100, 1000) if last // step - first // step < _MOST_BARS
    )
    by_year = [
        (
            str(start) + f"–{(start + step - 1) % 100:02}" * (step > 1),
            [
                sum(
                    cards.intersection_cardinality(years[y]) for y in range(start, start + step) if y in years
                )
                for cards in kinds.values()
            ],
        )
        for start in range(first // step * step, last + 1, step)
    ]
    used = heapq.nlargest(10, cache.family(postings.TERM).items(), lambda pair: len(pair[1]))
    today, monthly = datetime.date.today(), Counter(request.asked_on[:7] for request in requests)
    months = [
        datetime.date(n // 12, n % 12 + 1, 1)
        for n in range(today.year * 12 + today.month - 12, today.year * 12 + today.month)
    ]
    coded = [term for term in cache.vocabulary.every_term() if term.code is not None]
    in_use = sum(term.is_descriptor for term in coded)
    return Overview(
        list(kinds),
        by_year,
        [(cache.vocabulary[int(term_id)].name, [len(cards)]) for term_id, cards in used],
        [(f"{month:%b}", [monthly[f"{month:%Y-%m}"]]) for month in months],
        in_use,
        len(coded) - in_use,
        NOTCHABLE - sum((term.code or 0) < NOTCHABLE for term in coded),
        [
            (request.asked_on, request.question or request.search)
            for request in requests
            if not request.handed_count
        ],
    )
