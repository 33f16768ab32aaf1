"""What is kept in memory: terms, postings and documents, loaded when first needed and then caught up."""

import json
import threading
from collections.abc import Mapping
from typing import Any

from pyroaring import FrozenBitMap
from sqlalchemy import Connection, select

from database.cards import added_fields
from database.cards.kinds import Kind
from database.search import postings
from database.storage import tables
from database.storage.rows import read_terms
from database.storage.store import Store
from database.thesaurus.vocabulary import Vocabulary

_STATE = select(tables.catalogue.c.identity, tables.catalogue.c.generation, tables.catalogue.c.revision)


class Mirror:
    """Holds committed data only. What it hands out is never changed afterwards, so any thread may keep it."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.identity = self.generation = ""
        self.revision = -1
        self._lock = threading.RLock()
        self._vocabulary: Vocabulary | None = None
        self._families: dict[str, dict[str, FrozenBitMap]] = {}
        self._documents: dict[str, Any] = {}
        self._kinds: tuple[object, Mapping[str, Kind]] = (None, {})

    @property
    def version(self) -> tuple[str, int]:
        return self.generation, self.revision

    def refresh(self) -> None:
        if self.store.glance("SELECT generation, revision FROM catalogue") == [self.version]:
            return
        with self._lock, self.store.reading() as connection:
            self.catch_up(connection)

    def catch_up(self, connection: Connection) -> None:
        """`connection` must not have written anything yet."""
        with self._lock:
            identity, generation, revision = connection.execute(_STATE).one()
            if generation != self.generation:
                self._vocabulary, self._families, self._documents = None, {}, {}
            elif revision > self.revision:
                self._load_changes(connection)
            else:
                return
            self.identity, self.generation, self.revision = identity, generation, revision

    def _load_changes(self, connection: Connection) -> None:
        if self._vocabulary is not None and (changed := read_terms(connection, self.revision)):
            vocabulary = self._vocabulary.copy()
            for term in changed:
                vocabulary.put(term)
            self._vocabulary = vocabulary
        if self._families:
            self._families = postings.caught_up(connection, self._families, self.revision)
        if self._documents:
            columns = tables.documents.c
            stale = set(connection.scalars(select(columns.name).where(columns.revision > self.revision)))
            self._documents = {name: held for name, held in self._documents.items() if name not in stale}

    @property
    def vocabulary(self) -> Vocabulary:
        if (vocabulary := self._vocabulary) is None:
            with self._lock, self.store.reading() as connection:
                self.catch_up(connection)
                vocabulary = self._vocabulary = self._vocabulary or Vocabulary(read_terms(connection))
        return vocabulary

    def family(self, name: str) -> Mapping[str, FrozenBitMap]:
        if (held := self._families.get(name)) is None:
            with self._lock, self.store.reading() as connection:
                self.catch_up(connection)
                held = self._families[name] = postings.read_family(connection, name)
        return held

    def posted(self, family: str, value: str) -> FrozenBitMap:
        return self.family(family).get(value, postings.NONE)

    def cards_under(self, term_id: int) -> FrozenBitMap:
        return self.family(postings.TERM).get(str(term_id), postings.NONE)

    def shelf(self, name: str = postings.ALL) -> FrozenBitMap:
        return self.posted(postings.SHELF, name)

    @property
    def kinds(self) -> Mapping[str, Kind]:
        """With the fields that the library has added."""
        document = self.document(added_fields.DOCUMENT)
        if self._kinds[0] is not document:
            self._kinds = (document, added_fields.kinds_with(document))
        return self._kinds[1]

    def document(self, name: str) -> dict[str, Any]:
        """A named piece of the catalogue's own data, such as its settings. Empty if there is none."""
        if (held := self._documents.get(name)) is None:
            with self._lock, self.store.reading() as connection:
                self.catch_up(connection)
                held = self._documents[name] = read_document(connection, name)
        return held


def read_document(connection: Connection, name: str) -> dict[str, Any]:
    content = connection.scalar(select(tables.documents.c.content).where(tables.documents.c.name == name))
    return dict(json.loads(content or "{}"))
