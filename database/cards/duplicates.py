"""Finds cards that are probably for the same item, and merges two."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations

from rapidfuzz import fuzz
from sqlalchemy import select

from database import progress
from database.cards.cards import term_ids
from database.errors import CatalogueError
from database.model.card import Card, checked, with_extra
from database.model.fields import is_blank
from database.model.record import SEE_ALSO, Record
from database.search.evaluator import tiers
from database.search.hits import read_cards
from database.storage import links, tables, word_index
from database.storage.journal import Journal
from database.text import STOP_WORDS, words

_ALIKE, _LARGEST_GROUP = 92, 40
# Titles that differ in one of these are parts of a series, not copies.
_NUMBERING = re.compile(r"\d+\w*|[ivx]+|\w")


@dataclass(frozen=True)
class Pair:
    first: int
    second: int
    title: str
    why: str


@dataclass(frozen=True)
class _Look:
    id: int
    kind: str
    number: str
    title: str
    words: tuple[str, ...]
    year: str


def _look(card_id: int, kind: str, number: str, title: str, date: str | None) -> _Look:
    return _Look(
        card_id,
        kind,
        " ".join(words(number)),
        title,
        tuple(w for w in words(title) if w not in STOP_WORDS or len(w) == 1),
        (date or "")[:4],
    )


def _why(one: _Look, other: _Look) -> str:
    if one.kind != other.kind or not one.words:
        return ""
    likeness, same_number = (
        fuzz.ratio(" ".join(one.words), " ".join(other.words)),
        one.number == other.number != "",
    )
    if same_number and likeness >= 60:
        return "Same number, and the same title" if likeness == 100 else "Same number, and a like title"
    numbered = [{word for word in look.words if _NUMBERING.fullmatch(word)} - {"a"} for look in (one, other)]
    if (
        likeness < _ALIKE
        or numbered[0] != numbered[1]
        or (one.year and other.year and one.year != other.year)
    ):
        return ""
    return ("Same title" if likeness == 100 else "Nearly the same title") + " and year" * bool(
        one.year and other.year
    )


def _combined(kept: Card, other: Card, from_other: set[str]) -> Card:
    fields = {field.name: field for field in kept.declared + other.declared}
    values = {
        name: other.value(name) if name in from_other or is_blank(kept.value(name)) else kept.value(name)
        for name in fields
    }
    if SEE_ALSO in values:
        links = [*(kept.value(SEE_ALSO) or ()), *(other.value(SEE_ALSO) or ())]
        values[SEE_ALSO] = [number for number in links if number not in (kept.number, other.number)]
    extras, unread = dict(kept.extras), dict[str, str]()
    for heading, text in other.extras.items():
        extras = with_extra(extras, heading, text)
    for name, text in (*kept.unread.items(), *other.unread.items()):
        # A field holds one thing to review, and only while it is blank.
        if not is_blank(values.get(name)) or unread.setdefault(name, text) != text:
            label = fields[name].label if name in fields else name.capitalize()
            extras = with_extra(extras, f"{label} as typed", text)
    descriptors = kept.descriptors + other.descriptors
    return replace(kept.with_values(values), descriptors=descriptors, extras=extras, unread=unread)


class Duplicates:
    """Cards are compared by kind, number, title and year."""

    def __init__(self, journal: Journal) -> None:
        self._journal, self._cache = journal, journal.cache

    def like(self, card: Card) -> list[Card]:
        """For a card that is being typed."""
        look = _look(card.id or 0, card.kind, card.number, card.title, card.date)
        sought = sorted(set(look.words), key=len, reverse=True)[:6]
        if len(look.words) < 2:
            return []
        with self._cache.store.reading() as connection:
            having = [word_index.cards_with(connection, [word], stemmed=False) for word in sought]
        candidates = tiers(having, max(1, len(having) - 1))[-1] & self._cache.shelf()
        others = read_cards(self._cache, [card_id for card_id in candidates[-200:] if card_id != card.id])
        return [
            one for one in others if _why(look, _look(one.id or 0, one.kind, one.number, one.title, one.date))
        ]

    def pairs(self) -> list[Pair]:
        columns = tables.cards.c
        with self._cache.store.reading() as connection:
            dismissed = links.read_pairs(connection, links.DIFFERENT)
            rows = connection.execute(
                select(columns.id, columns.kind, columns.number, columns.title, columns.date)
                .where(~columns.trashed)
                .order_by(columns.id)
            ).all()
        # Only cards that share a number, or the first or last half of a title, are compared. A slip spoils one half at most.
        groups: defaultdict[tuple[str, ...], list[_Look]] = defaultdict(list)
        for look in (_look(*row) for row in progress.counted("Reading titles", rows, 2000)):
            half = max(1, len(look.words) // 2)
            for key in {
                ("#", look.number or str(-look.id)),
                look.words[:half],
                look.words[-half:],
                look.words[:3],
                ("=", *look.words),
            }:
                groups[look.kind, *key].append(look)
        found = {}
        for key, group in progress.counted("Comparing", groups.items(), 5000):
            for one, other in (
                combinations(group, 2)
                if len(group) <= _LARGEST_GROUP
                else zip(group, group[1:] if "=" in key else (), strict=False)
            ):
                if (one.id, other.id) not in dismissed and (why := _why(one, other)):
                    found[one.id, other.id] = Pair(one.id, other.id, one.title, why)
        return sorted(
            found.values(),
            key=lambda pair: (not pair.why.startswith("Same number"), pair.title.casefold(), pair.first),
        )

    def dismiss(self, pair: Pair) -> None:
        with self._journal.change("Mark two cards as different") as change:
            if len(change.records([pair.first, pair.second])) == 2:
                change.links.put(links.DIFFERENT, (pair.first, pair.second), True)

    def merge(self, kept: Card, other: Card, from_other: set[str]) -> None:
        """`kept` takes the named fields, whatever it lacks, and all descriptors. `other` goes to the trash."""
        both = checked(_combined(kept, other, from_other), kinds=self._cache.kinds)
        with self._journal.change(f"Merge card {other.caption} into {kept.caption}") as change:
            records = change.records([kept.id or 0, other.id or 0])
            if [record.revision for record in records] != [kept.revision, other.revision]:
                raise CatalogueError(
                    "One of these cards has just been changed at another desk. Look at them again."
                )
            if change.loans.of(records[1].id):
                raise CatalogueError(f"{other.caption} is on loan. Take it back first, or keep that card.")
            change.put_record(Record.of(both, records[0].id, term_ids(change, both, records[0])))
            # Cards that referred to the other one now refer to the one that is kept.
            values = {name: value for name, value in records[1].values.items() if name != SEE_ALSO}
            change.put_record(replace(records[1], values=values, trashed=True))
