"""A bibliography's words and their order, before it becomes a PDF, a Word file or a web page."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Any

from database import progress
from database.errors import CatalogueError
from database.model.card import Card
from database.model.filing import shelf_key, term_key, title_key
from database.model.kinds import KINDS
from database.text import count_of, series
from printing import citation
from printing.book import today
from printing.citation import Span, Statement

HOUSE = "house"
RELEVANCE = "relevance"
NOTHING_FOUND = "Nothing was found."
STYLES = {HOUSE: "House style", "ieee": "IEEE", "apa": "APA", "chicago": "Chicago (author and date)"}
ORDERS = {
    "number": "By number", "date": "By date", "title": "By title", RELEVANCE: "By relevance",
    "descriptor": "Grouped by descriptor", "kind": "Grouped by kind",
}  # fmt: skip
_KEYS: dict[str, Callable[[Card], Any]] = {
    "number": lambda card: shelf_key(card.number),
    "date": lambda card: (not card.date, card.date or ""),
    "title": lambda card: title_key(card.title),
}


@dataclass(frozen=True)
class Entry:
    """One item of a bibliography. Its label is its number there, if the style gives it one."""

    label: str
    shelf: str
    # The citation. In the house style its title is a paragraph of its own.
    paragraphs: list[Statement]
    annotations: list[str] = field(default_factory=list)
    descriptors: str = ""


@dataclass(frozen=True)
class ReadingList:
    """A whole bibliography in words, from which each form of it is made."""

    title: str
    library: str
    facts: dict[str, str]
    # Entries under their headings; an ungrouped list has one blank heading.
    sections: dict[str, list[Entry]]

    @property
    def entries(self) -> list[Entry]:
        return [entry for entries in self.sections.values() for entry in entries]


def compile_list(
    cards: Collection[Card],
    *,
    library: str = "",
    requester: str = "",
    question: str = "",
    style: str = HOUSE,
    order: str = "",
    abstracts: bool = False,
    descriptors: bool = True,
) -> ReadingList:
    """Relevance is the order given. So is no order, except in a style that files its entries by author."""
    if order and order not in ORDERS:
        raise CatalogueError(f"There is no order “{order}”. Choose {series(list(ORDERS), 'or')}.")
    filed = sorted(cards, key=_KEYS[order]) if order in _KEYS else list(cards)
    groups = _groups(filed, order)
    # An item keeps the number of its first appearance.
    places = list(dict.fromkeys(place for group in groups.values() for place in group))
    entries, numbered = _cited([filed[place] for place in places], style, name_kinds=order != "kind")
    entry_of = dict(zip(places, entries, strict=True))
    number_of = {place: number for number, place in enumerate(places)}
    seen = set()
    sections: dict[str, list[Entry]] = {}
    for heading, group in groups.items():
        if numbered:
            group.sort(key=number_of.__getitem__)
        elif order not in (*_KEYS, RELEVANCE):
            group.sort(key=lambda place: title_key(citation.plain(entry_of[place].paragraphs[0])))
        sections[heading] = []
        for place in group:
            entry = entry_of[place]
            if place not in seen:
                seen.add(place)
                entry = _in_full(entry, filed[place], abstracts, descriptors)
            sections[heading].append(entry)
    title = f"Bibliography for {requester}" if requester else "Bibliography"
    return ReadingList(title, library, _facts(requester, question, len(filed)), sections)


def _in_full(entry: Entry, card: Card, abstracts: bool, descriptors: bool) -> Entry:
    """As it stands where the item first appears."""
    return replace(
        entry,
        annotations=citation.annotations(card) if abstracts else [],
        descriptors="; ".join(card.descriptors) if descriptors else "",
    )


def _facts(requester: str, question: str, found: int) -> dict[str, str]:
    facts = {
        "Prepared for": requester,
        "Question": question,
        "Date": today(),
        "Found": count_of(found, "item"),
    }
    return {label: text for label, text in facts.items() if text.strip()}


def _groups(cards: list[Card], order: str) -> dict[str, list[int]]:
    groups: defaultdict[str, list[int]] = defaultdict(list)
    for place, card in enumerate(cards):
        grouped = {"kind": (KINDS[card.kind].plural,), "descriptor": card.descriptors}
        for heading in grouped.get(order) or ("",):
            groups[heading].append(place)
    if order == "descriptor":
        headings = sorted(groups, key=lambda heading: (not heading, term_key(heading)))
        return {heading or "[No descriptors]": groups[heading] for heading in headings}
    headings = ["", *(kind.plural for kind in KINDS.values())]
    return {heading: groups[heading] for heading in headings if heading in groups}


def _cited(cards: list[Card], style: str, name_kinds: bool) -> tuple[list[Entry], bool]:
    """The entries, and whether the style numbers them."""
    if style.lower() == HOUSE:
        mixed = name_kinds and len({card.kind for card in cards}) > 1
        each = enumerate(progress.counted("Citing cards", cards), 1)
        return [Entry(f"{number}.", card.number, _house(card, mixed)) for number, card in each], True
    # citeproc-py is slow to import, and the house style does without it.
    from printing.csl import CitationStyle  # noqa: PLC0415

    published = CitationStyle(style)
    entries = []
    for card, (label, text) in zip(cards, published.cite(cards), strict=True):
        added = citation.sentences(citation.own_field_statements(card))
        entries.append(Entry(label, card.number, [text, added] if added else [text]))
    return entries, published.numbered


def _house(card: Card, name_kind: bool) -> list[Statement]:
    title = citation.title(card) if card.title else [Span("[No title]", bold=True)]
    statements = [[Span(citation.main_entry(card))], *citation.entry_statements(card)]
    if name_kind:
        statements.insert(0, [Span(KINDS[card.kind].label)])
    details = citation.sentences(statements)
    return [title, details] if details else [title]
