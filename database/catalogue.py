"""The one entrance to a catalogue."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

from pyroaring import AbstractBitMap

from database.addresses import Location
from database.cards.cards import Cards
from database.cards.print_queue import PrintQueue
from database.model.code_lists import DOCUMENT as CODE_LISTS
from database.model.code_lists import CodeLists
from database.model.kinds import Kind
from database.model.query import Query
from database.reference_desk.loans import Loans
from database.reference_desk.searches import Requests, SavedSearches
from database.search import plain_words
from database.search.facets import graded
from database.search.hits import Hits, RankedHits
from database.search.stem_index import StemIndex
from database.storage import checking, copying, opening, schema
from database.storage.backup_folder import BEFORE_REPAIR
from database.storage.backups import Backups
from database.storage.cache import Cache
from database.storage.journal import Journal
from database.storage.timeline import Timeline
from database.thesaurus.categories import Categories
from database.thesaurus.thesaurus import Thesaurus


class Catalogue:
    """Every change is saved at once, as one step. Any thread may use it."""

    def __init__(self, location: Location, read_only: bool, password: str | None, who: str) -> None:
        self._held = ExitStack()
        self._original, store = self._held.enter_context(opening.opened(location, read_only, password, who))
        self.store = store
        self.cache = Cache(store)
        self.journal = Journal(self.cache)
        self.cards = Cards(self.journal)
        self.thesaurus = Thesaurus(self.journal)
        self.categories = Categories(self.journal)
        self.print_queue = PrintQueue(self.journal)
        self.stem_index = StemIndex(self.cache)
        self.loans, self.requests = Loans(self.journal), Requests(self.journal)
        self.saved_searches = SavedSearches(self.journal)
        self.history = Timeline(self.journal)
        self.backups = Backups(self._original)

    @classmethod
    def create(cls, location: Location, *, password: str | None = None) -> Self:
        schema.create(location, password)
        return cls.open(location, password=password)

    @classmethod
    def open(
        cls, location: Location, *, read_only: bool = False, password: str | None = None, who: str = ""
    ) -> Self:
        """`location` is a file or a postgresql:// URL. `who` names this desk in the history."""
        catalogue = cls(location, read_only, password, who)
        try:
            catalogue.cache.refresh()
        except BaseException:
            catalogue.close()
            raise
        return catalogue

    def close(self) -> None:
        self._held.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def name(self) -> str:
        return self._original.backend.name

    @property
    def address(self) -> str:
        return self._original.backend.address

    @property
    def path(self) -> Path | None:
        return self._original.backend.path

    @property
    def read_only(self) -> bool:
        return self._original.backend.read_only

    @property
    def notices(self) -> list[str]:
        return self._original.backend.notices

    @property
    def rescued_copies(self) -> list[Path]:
        """Where its work was kept, each time that another file took the catalogue's place."""
        return self._original.backend.rescued_copies

    @property
    def settings(self) -> dict[str, Any]:
        """`library` is the name on printouts; `day_first` says how 3/4/65 is read."""
        return {"library": "", "day_first": False} | self.cache.document("settings")

    @property
    def library(self) -> str:
        return str(self.settings["library"] or self.name)

    @property
    def kinds(self) -> Mapping[str, Kind]:
        """With the fields that the library has added."""
        return self.cache.kinds

    @property
    def code_lists(self) -> CodeLists:
        return CodeLists(self.cache.document(CODE_LISTS))

    def change_settings(self, **settings: Any) -> None:
        with self.journal.change("Change the library's settings") as change:
            change.put_document("settings", change.document("settings") | settings)

    def parse(self, text: str) -> Query:
        from database.model.query_parser import parse

        return parse(text, lambda name: self.cache.vocabulary.named(name) is not None)

    def search(self, query: str | Query = "", *, exact: bool = False) -> Hits:
        """The cards that answer a query: in shelf order, or best first. `exact` leaves out narrower terms."""
        self.cache.refresh()
        return graded(self.cache, self.parse(query) if isinstance(query, str) else query, exact)

    def ask(self, text: str, limit: int = 20) -> Hits:
        """The cards nearest to a sentence in plain words, best first."""
        self.cache.refresh()
        return RankedHits(self.cache, plain_words.ask(self.stem_index, text, limit).card_ids)

    def hits(self, card_ids: AbstractBitMap) -> Hits:
        return Hits(self.cache, card_ids)

    def check(self) -> list[str]:
        return checking.check(self.store)

    def repair(self) -> None:
        self.store.require_writable()
        self.backups.make(BEFORE_REPAIR)
        checking.repair(self.journal)

    def copy_to(self, location: Location, *, password: str | None = None) -> None:
        copying.copy_to(self.store, location, password)
