"""Puts incoming cards into a catalogue, as one step."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from database import progress
from database.biography.schemes import add_schemes
from database.cards.cards import term_ids
from database.cards.numbering import next_numbers
from database.errors import BadValue
from database.exchange import desk_records, whole_catalogue
from database.exchange.common.headings import DESCRIPTORS
from database.exchange.common.sheet import Sheet
from database.exchange.conversion import Conversion, Incoming
from database.exchange.duplicates import Held
from database.model.card import Card
from database.model.codes import looks_like_code
from database.model.fields import is_blank
from database.model.kinds import KINDS
from database.model.record import Record
from database.storage.change import Change
from database.text import count_of, name_key, series, shortened, tidy_line
from database.thesaurus.editing import choose_code


@dataclass
class ImportReport:
    added: list[int] = field(default_factory=list)
    # For added cards that had an id in the file: their ids here.
    new_ids: dict[int, int] = field(default_factory=dict)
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


def bring_in(change: Change, conversion: Conversion, incoming: list[Incoming], update: bool) -> ImportReport:
    report = _bring_in(change, conversion.sheet, incoming, update)
    report.remarks = conversion.remarks + report.remarks
    if kept := list(dict.fromkeys(heading for one in incoming for heading in one.card.extras)):
        shown = [f"“{heading}”" for heading in kept[:12]] + [f"{len(kept) - 12} more"] * (len(kept) > 12)
        report.remarks.append(f"Kept with the cards, having no field of their own: {series(shown)}.")
    return report


def _bring_in(change: Change, sheet: Sheet, incoming: list[Incoming], update: bool) -> ImportReport:
    if sheet.format == "books-fil":
        add_schemes(change)
    if sheet.contents is None:
        return file_cards(change, incoming, update)
    contents = whole_catalogue.checked(sheet.contents)
    had = {term.id for term in change.vocabulary.in_use()}
    remarks = whole_catalogue.take_in(change, contents)
    report = file_cards(change, incoming, update)
    report.new_descriptors = sum(t.is_descriptor and t.id not in had for t in change.vocabulary.in_use())
    desk_records.follow_cards(change, contents["documents"], report.new_ids)
    report.remarks = remarks
    return report


def file_cards(change: Change, incoming: list[Incoming], update: bool = False) -> ImportReport:
    report, cards = ImportReport(), [one.card for one in incoming]
    held = Held(change, cards)
    twins = held.twins(update)
    coded_before = {term.id for term in change.vocabulary.in_use() if term.code is not None}
    # A code means something only if the catalogue had it before, whatever this file's terms are given.
    names = {name for card in cards for name in card.descriptors}
    unknown = {name for name in names if looks_like_code(name) and not change.vocabulary.has_code(name)}
    skipped = [bool(twin and (not update or twin.trashed)) for twin in twins]
    report.by_row += _give_codes(
        change, [one for one, skip in zip(incoming, skipped, strict=True) if not skip]
    )
    numbers = _Numbers(change, cards)
    first_seen: dict[tuple[str, str, str, str | None], str] = {}
    used: set[int] = set()
    for one, twin, skip in zip(progress.counted("Filing cards", incoming, 200), twins, skipped, strict=True):
        card, remarks = one.card, list(one.remarks)
        if twin and skip:
            report.already_there += 1
            report.by_row += [(one.place, remark) for remark in _why_skipped(change, twin, card)]
            continue
        if strange := [name for name in card.descriptors if name in unknown]:
            known = tuple(name for name in card.descriptors if name not in unknown)
            kept = "; ".join(filter(None, [card.unread.get(DESCRIPTORS), *strange]))
            card = replace(card, descriptors=known, unread={**card.unread, DESCRIPTORS: kept})
            remarks.append(f"No descriptor has the code {series(strange, 'or')}. It is kept as typed.")
        if not twin:
            alike = ("", name_key(card.title), card.date)
            look = (card.kind, name_key(card.number), "", None) if card.number else (card.kind, *alike)
            if (earlier := first_seen.setdefault(look, one.place)) != one.place:
                same = "number" if card.number else "title and date"
                remarks.append(f"It has the same {same} as {earlier}. Both are kept.")
            elif held.has_number(card):
                remarks.append(f"Another card in the catalogue has the number {card.number}. Both are kept.")
            if one.takes_number and not card.number:
                card = replace(card, number=numbers.next(card.kind))
        terms = term_ids(change, replace(card, codes={}) if card.codes else card)
        record = Record.of(card, twin.id if twin else change.new_card_id(), terms)
        change.put_record(_updated(twin, record) if twin else record)
        (record,) = change.records([record.id])
        used.update(record.descriptors)
        report.to_review += bool(record.unread)
        if twin:
            report.updated += record.state() != twin.state()
            report.already_there += record.state() == twin.state()
        else:
            report.added.append(record.id)
            report.new_ids |= {card.id: record.id} if card.id else {}
        report.by_row += [(one.place, remark) for remark in remarks]
    report.new_descriptors = len(used - coded_before)
    return report


def _why_skipped(change: Change, twin: Record, card: Card) -> list[str]:
    """Nothing, if the row has nothing that the card lacks."""
    if twin.trashed and not card.trashed:
        return [f"Card {card.caption} is already there, in the trash."]
    differing = [
        one.label.lower()
        for one in card.declared
        if not is_blank(value := card.value(one.name)) and value != twin.values.get(one.name)
    ]
    vocabulary = change.vocabulary
    for name in card.descriptors:
        term = vocabulary.find(name) if vocabulary.has_code(name) else vocabulary.named(name)
        if not (term and all(one.id in twin.descriptors for one in vocabulary.postable(term))):
            differing += [DESCRIPTORS] * bool(term or not looks_like_code(name))
    differing += [f"“{heading}”" for heading, text in card.extras.items() if twin.extras.get(heading) != text]
    if not differing:
        return []
    what = shortened(series(list(dict.fromkeys(differing))), 120)
    return [
        f"Skipped: card {card.caption} is already there, but differs in {what}. Updating takes these (--update)."
    ]


def _give_codes(change: Change, incoming: list[Incoming]) -> list[tuple[str, str]]:
    """Before any card is filed, or an earlier descriptor would be handed the code that a later one wants."""
    remarks, seen = [], set()
    for one in incoming:
        for name, code in one.card.codes.items():
            if (
                not code
                or name in seen
                or tidy_line(name) not in one.card.descriptors
                or looks_like_code(name)
            ):
                continue
            seen.add(name)
            term = change.vocabulary.named(name) or change.add_term(tidy_line(name))
            try:
                if term.is_descriptor:
                    choose_code(change, term, code)
            except BadValue as error:
                reason = str(error).removesuffix(" Choose a free code.")
                remarks.append((one.place, f"“{name}” does not get the file's code {code}. {reason}"))
    return remarks


class _Numbers:
    """Each kind's next numbers, passing over those that the file itself uses."""

    def __init__(self, change: Change, cards: list[Card]) -> None:
        self._change, self._taken = change, {(card.kind, card.number) for card in cards}
        self._coming: dict[str, Iterator[str]] = {}

    def next(self, kind: str) -> str:
        if kind not in self._coming:
            self._coming[kind] = next_numbers(self._change.connection, KINDS[kind])
        return next((number for number in self._coming[kind] if (kind, number) not in self._taken), "")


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
