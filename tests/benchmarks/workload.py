"""Seeded cards and searches: 12 descriptors a card, drawn from 8,360 with Zipf weights (exponent 0.9)."""

import csv
import random
import re
from collections import Counter
from contextlib import closing
from functools import cache
from itertools import accumulate
from pathlib import Path

from database import Card, Catalogue
from database.exchange.conversion import Incoming
from database.exchange.importing import file_cards
from database.storage.rows import batches

TERMS, PER_CARD, SEARCHES = 8360, 12, 200
AGENCIES = [
    f"{body} {office} Office"
    for body in ("Navy", "Army", "Air Force", "NASA")
    for office in ("Research", "Weapons", "Space", "Supply")
]


@cache
def _language(data):
    """Words of real report titles with their frequencies, and real descriptors."""
    with Path(data, "proposals/sbir-awards.csv").open(encoding="utf-8") as lines:
        counts = Counter(
            word for row in csv.DictReader(lines) for word in re.findall("[a-z]+", row["title"].lower())
        )
    with Path(data, "thesauri/nasa-thesaurus.csv").open(encoding="utf-8") as lines:
        names = {row[1] for row in csv.reader(cells[0] for cells in csv.reader(lines)) if row[3] == "RT"}
    plain = sorted(name for name in names if re.fullmatch("[a-z]+( [a-z]+)*", name))
    return list(counts), list(accumulate(counts.values())), random.Random(0).sample(plain, TERMS)


def cards(data, count):
    """A smaller catalogue is the beginning of a larger one. Shelf order has nothing to do with the order of entry."""
    title_words, frequencies, names = _language(data)
    chance, weights = random.Random(1966), list(accumulate(rank**-0.9 for rank in range(1, TERMS + 1)))
    for number in range(count):
        year = chance.randrange(1950, 2000)
        yield Card(
            number=f"{year % 100}-{number + 1}",
            date=str(year),
            title=" ".join(
                chance.choices(title_words, cum_weights=frequencies, k=chance.randint(5, 13))
            ).capitalize(),
            descriptors=tuple(dict.fromkeys(chance.choices(names, cum_weights=weights, k=2 * PER_CARD)))[
                :PER_CARD
            ],
            fields={"agency": chance.choice(AGENCIES)},
        )


def searches(data, sizes=(2, 3)):
    """Descriptors taken together from random cards."""
    chance = random.Random(1969)
    return [
        chance.sample(card.descriptors, chance.choice(sizes))
        for card in chance.sample(list(cards(data, 1000)), SEARCHES)
    ]


def build(location, data, count):
    with closing(Catalogue.create(location)) as catalogue:
        for batch in batches(cards(data, count), 50_000):
            with catalogue._journal.change("Build") as change:
                file_cards(change, [Incoming("", card) for card in batch])


def write_csv(path, data, count):
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = (
            [c.number, c.date, c.title, c.fields["agency"], "; ".join(c.descriptors)]
            for c in cards(data, count)
        )
        csv.writer(file).writerows([["number", "date", "title", "agency", "descriptors"], *rows])
    return path
