"""Puts incoming cards into a catalogue, as one step."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from sqlalchemy import select

from database import progress
from database.cards.card import Card
from database.cards.cross_references import link_both_ways
from database.cards.drawer import term_ids
from database.cards.filing import shelf_key, title_key
from database.cards.record import Record
from database.catalogue import Catalogue
from database.exchange.conversion import Conversion, Incoming
from database.exchange.formats import read_sheet
from database.exchange.headings import DESCRIPTORS
from database.exchange.sheet import ImportOptions
from database.storage import tables
from database.storage.change import Change
from database.storage.rows import batches
from database.text import count_of, name_key, series
from database.thesaurus.codes import looks_like_code


@dataclass
class ImportReport:
    added: list[int] = field(default_factory=list)
    updated: int = 0
    already_there: int = 0
    new_descriptors: int = 0
    to_review: int = 0
    remarks: list[str] = field(default_factory=list)
    # (place in the file, remark)
    by_row: list[tuple[str, str]] = field(default_factory=list)

    @property
    def summary(self) -> str:
        parts = [count_of(len(self.added), "new card"), count_of(self.new_descriptors, "new descriptor")]
        parts += [f"{count_of(self.updated, 'card')} updated"] * bool(self.updated)
        parts += [f"{count_of(self.already_there, 'card')} already there"] * bool(self.already_there)
        parts += [f"{count_of(self.to_review, 'card')} with values to review"] * bool(self.to_review)
        return ", ".join(parts)


def prepare(catalogue: Catalogue, path: Path, options: ImportOptions) -> Conversion:
    return Conversion(read_sheet(path, options), options, catalogue.settings["day_first"])


def import_file(
    catalogue: Catalogue, path: Path, options: ImportOptions, dry_run: bool = False
) -> ImportReport:
    return run_import(catalogue, prepare(catalogue, path, options), path.name, options.update, dry_run)


def run_import(
    catalogue: Catalogue, conversion: Conversion, name: str, update: bool, dry_run: bool
) -> ImportReport:
    incoming = conversion.cards()
    label = f"Import {name}"
    if dry_run:
        with catalogue.store.reading() as connection:
            report = file_cards(Change(connection, catalogue.mirror, label), incoming, update)
    else:
        catalogue.backups.make_before_import()
        with catalogue.journal.change(label) as change:
            report = file_cards(change, incoming, update)
    report.remarks = list(conversion.remarks)
    if kept := list(dict.fromkeys(heading for one in incoming for heading in one.card.extras)):
        shown = [f"“{heading}”" for heading in kept[:12]] + [f"{len(kept) - 12} more"] * (len(kept) > 12)
        report.remarks.append(f"Kept with the cards, having no field of their own: {series(shown)}.")
    return report


def file_cards(change: Change, incoming: list[Incoming], update: bool = False) -> ImportReport:
    report, held = ImportReport(), _Held(change, [one.card for one in incoming])
    before = change.vocabulary
    coded_before = {term.id for term in before.in_use() if term.code is not None}
    first_seen: dict[tuple[str, str, str, str | None], str] = {}
    used: set[int] = set()
    edits: list[tuple[Record | None, Record]] = []
    for one in progress.counted("Filing cards", incoming, 200):
        card, remarks = one.card, list(one.remarks)
        # A code means something only if the catalogue had it before, whatever this file's terms are given.
        if unknown := [n for n in card.descriptors if looks_like_code(n) and not before.has_code(n)]:
            known = tuple(name for name in card.descriptors if name not in unknown)
            kept = "; ".join(filter(None, [card.unread.get(DESCRIPTORS), *unknown]))
            card = replace(card, descriptors=known, unread={**card.unread, DESCRIPTORS: kept})
            remarks.append(f"No descriptor has the code {series(unknown, 'or')}. It is kept as typed.")
        twin = held.take_twin(card, update)
        if twin and (not update or twin.trashed):
            report.already_there += 1
            if twin.trashed:
                report.by_row.append((one.place, f"Card {card.caption} is already there, in the trash."))
            continue
        record = Record.of(card, twin.id if twin else change.new_card_id(), term_ids(change, card))
        change.put_record(_updated(twin, record) if twin else record)
        (record,) = change.records([record.id])
        used.update(record.descriptors)
        edits.append((twin, record))
        report.to_review += bool(record.unread)
        if twin:
            report.updated += record.state() != twin.state()
            report.already_there += record.state() == twin.state()
        else:
            report.added.append(record.id)
            look = (
                (card.kind, name_key(card.number), "", None)
                if card.number
                else (card.kind, "", name_key(card.title), card.date)
            )
            if (earlier := first_seen.setdefault(look, one.place)) != one.place:
                remarks.append(
                    f"It has the same {'number' if card.number else 'title and date'} as {earlier}. Both are kept."
                )
            elif held.has_number(card):
                remarks.append(f"Another card in the catalogue has the number {card.number}. Both are kept.")
        report.by_row += [(one.place, remark) for remark in remarks]
    link_both_ways(change, edits)
    report.new_descriptors = len(used - coded_before)
    return report


def _updated(old: Record, new: Record) -> Record:
    """What the file leaves blank stays as it is."""
    values = old.values | new.values
    return replace(
        old,
        values=values,
        descriptors=tuple(dict.fromkeys(old.descriptors + new.descriptors)),
        extras=old.extras | new.extras,
        unread={name: text for name, text in old.unread.items() if name not in values} | new.unread,
    )


class _Held:
    """The cards that the catalogue held before this import and that the file may repeat."""

    def __init__(self, change: Change, cards: list[Card]) -> None:
        columns = tables.cards.c
        found: set[int] = set()
        numbers = {shelf_key(card.number) for card in cards if card.number}
        titles = {title_key(card.title) for card in cards if not card.number}
        for column, keys in ((columns.number_key, numbers), (columns.title_key, titles)):
            for batch in batches(keys):
                found.update(change.connection.scalars(select(columns.id).where(column.in_(batch))))
        self._by_number: defaultdict[tuple[str, str], list[Record]] = defaultdict(list)
        self._by_title: defaultdict[tuple[str, str, str | None], list[Record]] = defaultdict(list)
        self._alike: defaultdict[tuple[str, str, str], list[Record]] = defaultdict(list)
        self._taken: set[int] = set()
        # Last first, so that each list gives up its cards in their order by popping.
        for record in change.records(sorted(found, reverse=True)):
            number, title = (name_key(record.values.get(name, "")) for name in ("number", "title"))
            self._by_number[record.kind, number].append(record)
            self._by_title[record.kind, title, record.values.get("date")].append(record)
            self._alike[record.kind, number, title].append(record)
        self._in_file = {(card.kind, name_key(card.number), name_key(card.title)) for card in cards}

    def has_number(self, card: Card) -> bool:
        return bool(card.number) and (card.kind, name_key(card.number)) in self._by_number

    def take_twin(self, card: Card, update: bool) -> Record | None:
        """Each held card answers for one row only. When updating, the number alone is enough."""
        number, title = name_key(card.number), name_key(card.title)
        if not number:
            return self._take(self._by_title.get((card.kind, title, card.date), []))
        twin = self._take(self._alike.get((card.kind, number, title), []))
        namesakes = self._by_number.get((card.kind, number), [])
        if twin is None and len(namesakes) == 1 and (update or not title):
            old_title = name_key(namesakes[0].values.get("title", ""))
            return None if (card.kind, number, old_title) in self._in_file else self._take(list(namesakes))
        return twin

    def _take(self, records: list[Record]) -> Record | None:
        while records:
            if (record := records.pop()).id not in self._taken:
                self._taken.add(record.id)
                return record
        return None
