"""One step: every edit to cards, terms and documents goes through here, and is written with its history."""

import datetime
from collections.abc import Iterable
from dataclasses import replace
from operator import itemgetter
from typing import Any

from sqlalchemy import Connection, delete, insert, select

from database import progress
from database.model.record import Record, State
from database.model.term import DESCRIPTOR, Term
from database.model.vocabulary import Vocabulary
from database.storage import cross_references, revisions, tables, word_index
from database.storage.bulk import add_rows, upsert
from database.storage.cache import Cache, read_document
from database.storage.postings import REFERS_TO, PostingChanges
from database.storage.rows import batches, card_row, packed, read_records, term_row, to_json, unpacked

CARD, TERM, DOCUMENT = "card", "term", "document"
PRINT_QUEUE = "print queue"
_CARD_COLUMNS = itemgetter(*tables.cards.c.keys())


class Change:
    """Edits wait in memory until `write`, and reading through a change shows them."""

    def __init__(self, connection: Connection, cache: Cache, label: str) -> None:
        cache.catch_up(connection)
        self.connection, self.label = connection, label
        self.revision = revisions.next_revision(connection, cache.revision)
        self.written = False
        self._cache = cache
        self._committed = cache.vocabulary
        self._first_new_card_id: int = (
            connection.execute(select(tables.catalogue.c.last_card_id)).scalar_one() + 1
        )
        self._stored: dict[int, Record | None] = {}
        self.links_both_ways = True
        self.start_again()

    def start_again(self) -> None:
        """Drops every edit so far."""
        self._vocabulary = self._committed
        self._last_card_id = self._first_new_card_id - 1
        self._cards: dict[int, Record | None] = {}
        self._terms: set[int] = set()
        self._unrecorded: set[str] = set()
        self._documents: dict[str, dict[str, Any]] = {}

    @property
    def vocabulary(self) -> Vocabulary:
        """Ask again after each `put_term`."""
        return self._vocabulary

    def put_term(self, term: Term) -> Term:
        old = self._vocabulary.get(term.id)
        if old and old.code is not None and term.code != old.code:
            term = replace(term, code=old.code)
        if term != old:
            if self._vocabulary is self._committed:
                self._vocabulary = self._committed.copy()
            self._vocabulary.put(term)
            self._terms.add(term.id)
        return term

    def edit_term(self, term_id: int, **changes: Any) -> Term:
        return self.put_term(replace(self._vocabulary[term_id], **changes))

    def add_term(self, name: str, **details: Any) -> Term:
        """A name that was retired comes back as the same term, with its old code."""
        retired = self._vocabulary.retired_named(name)
        return self.put_term(Term(retired.id if retired else self._vocabulary.last_id + 1, name, **details))

    def give_code(self, term_id: int) -> Term:
        term = self._vocabulary[term_id]
        return (
            term
            if term.code is not None
            else self.edit_term(term_id, code=next(self._vocabulary.free_codes()))
        )

    def new_card_id(self) -> int:
        self._last_card_id += 1
        return self._last_card_id

    def records(self, card_ids: Iterable[int]) -> list[Record]:
        wanted = list(card_ids)
        unread = [i for i in wanted if i not in self._stored and i < self._first_new_card_id]
        self._stored |= dict.fromkeys(unread) | {r.id: r for r in read_records(self.connection, unread)}
        return [record for i in wanted if (record := self._cards.get(i, self._stored.get(i)))]

    def record(self, card_id: int) -> Record | None:
        return next(iter(self.records([card_id])), None)

    def cards_using(self, term_ids: Iterable[int]) -> list[Record]:
        """Those in the trash too, which the postings leave out."""
        wanted = set(term_ids)
        candidates = set(self._cards).union(self._cache.shelf("trash"), *map(self._cache.cards_under, wanted))
        return [
            record for record in self.records(sorted(candidates)) if not wanted.isdisjoint(record.descriptors)
        ]

    def put_record(self, record: Record) -> None:
        """Lead-ins give way to their descriptors, and each descriptor gets a code if it has none."""
        if record.id < self._first_new_card_id:
            self.records([record.id])
        descriptors: dict[int, None] = {}
        for term_id in record.descriptors:
            term = self._vocabulary[term_id]
            if term.code is not None and term.status == DESCRIPTOR:
                descriptors[term_id] = None
                continue
            if term.is_retired:
                term = self._vocabulary.named(term.name) or self.edit_term(term_id, status=DESCRIPTOR)
            for descriptor in self._vocabulary.postable(term):
                descriptors[self.give_code(descriptor.id).id] = None
        posted = tuple(descriptors)
        self._cards[record.id] = (
            record if posted == record.descriptors else replace(record, descriptors=posted)
        )

    def remove_record(self, card_id: int) -> None:
        self.records([card_id])
        self._cards[card_id] = None

    def document(self, name: str) -> dict[str, Any]:
        return (
            dict(self._documents[name]) if name in self._documents else read_document(self.connection, name)
        )

    def put_document(self, name: str, content: dict[str, Any], history: bool = True) -> None:
        """Without `history` it cannot be undone, and leaves no trace of what it held before."""
        self._documents[name] = content
        if not history:
            self._unrecorded.add(name)

    def queue_for_printing(self, card_ids: Iterable[int]) -> None:
        queue = unpacked(self.document(PRINT_QUEUE).get("cards"))
        queue.update(card_ids)
        self.put_document(PRINT_QUEUE, {"cards": packed(queue)}, history=False)

    def _link_both_ways(self) -> None:
        changed = ((self._stored.get(card_id), record) for card_id, record in self._cards.items() if record)
        edits = list(filter(cross_references.affects_links, changed))
        if not edits:
            return
        concerned = cross_references.cards_referred_to(self.connection, edits)
        for _, record in edits:
            concerned.add(record.id)
            concerned.update(self._cache.posted(REFERS_TO, record.values.get("number", "")))
        for record in cross_references.linked_both_ways(edits, self.records(sorted(concerned))):
            self.put_record(record)

    def write(self) -> None:
        """Leaves `written` false if the step turned out to change nothing."""
        if self.links_both_ways:
            self._link_both_ways()
        earlier: list[tuple[str, str, State | None]] = []
        cards = []
        for card_id, record in self._cards.items():
            stored = self._stored.get(card_id)
            if (stored and record and stored.state() != record.state()) or bool(stored) != bool(record):
                cards.append((card_id, stored, record))
                earlier.append((CARD, str(card_id), stored.state() if stored else None))
        outdated = [
            card_id
            for card_id, old, new in cards
            if new
            and (
                not old or (old.kind, old.values, old.descriptors) != (new.kind, new.values, new.descriptors)
            )
        ]
        for term_id in self._terms:
            old = self._committed.get(term_id)
            if old and old.name != self._vocabulary[term_id].name:
                outdated += self._cache.cards_under(term_id)
            if old is None or old.state() != self._vocabulary[term_id].state():
                earlier.append((TERM, str(term_id), old.state() if old else None))
        if outdated:
            self.queue_for_printing(outdated)
        documents = []
        for name, content in self._documents.items():
            if (before := read_document(self.connection, name)) != content:
                earlier += [(DOCUMENT, name, before)] * (name not in self._unrecorded)
                documents.append({"name": name, "content": to_json(content), "revision": self.revision})
        if not (earlier or documents or self._terms):
            return
        terms = [term_row(self._vocabulary[term_id], self.revision) for term_id in self._terms]
        upsert(self.connection, tables.terms, terms, "Saving terms")
        upsert(self.connection, tables.documents, documents)
        self._write_cards(cards)
        if earlier or terms:
            self._write_history(earlier)
        revisions.advance(self.connection, self.revision, last_card_id=self._last_card_id)
        self.written = True

    def _write_cards(self, cards: list[tuple[int, Record | None, Record | None]]) -> None:
        postings, links, done = PostingChanges(), tables.card_descriptors, 0
        for batch in batches(cards, 1000):
            progress.report("Saving cards", done, len(cards))
            done += len(batch)
            if replaced := [card_id for card_id, stored, _ in batch if stored]:
                self.connection.execute(delete(links).where(links.c.card_id.in_(replaced)))
                self.connection.execute(delete(tables.cards).where(tables.cards.c.id.in_(replaced)))
                word_index.remove(self.connection, replaced)
            records = [record for _, _, record in batch if record]
            add_rows(
                self.connection,
                tables.cards,
                [_CARD_COLUMNS(card_row(one, self.revision)) for one in records],
            )
            add_rows(
                self.connection,
                links,
                [(one.id, i, at) for one in records for at, i in enumerate(one.descriptors)],
            )
            word_index.add(self.connection, records)
            for _, stored, record in batch:
                postings.note(stored, record)
        postings.write(self.connection, self.revision)

    def _write_history(self, earlier: list[tuple[str, str, State | None]]) -> None:
        now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
        step = {
            "revision": self.revision,
            "made_at": now,
            "made_by": self._cache.store.who,
            "label": self.label,
        }
        self.connection.execute(insert(tables.steps), step)
        rows = [
            {"subject": subject, "key": key, "revision": self.revision, "state": to_json(state)}
            for subject, key, state in earlier
        ]
        upsert(self.connection, tables.earlier_states, rows, "Saving history")
