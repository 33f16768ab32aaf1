"""One way of asking. The search dialog has a tab for each, and shows their answers alike."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from database import Card
from database.model.query import Query, query_text
from database.model.request import QUERY
from database.model.term import Term
from database.model.wording import in_plain_words, respelled
from database.search.hits import Hits
from desktop_app.desk.desk import Desk


@dataclass(frozen=True)
class Answer:
    """What a tab gives the dialog to show: the hits, and the words that go with them."""

    # None while nothing has been asked, or the question is at fault.
    hits: Hits | None = None
    # The question for the head of a bibliography, and as text that `Question.put` takes back.
    in_words: str = ""
    query: str = ""
    # What to say in place of hits.
    hint: str = ""
    # A heading and a text for each card, saying why it is listed.
    why: tuple[str, Callable[[Card], str]] | None = None
    # Stems to highlight, and descriptors to go on with in place of those that narrow the hits.
    stems: frozenset[str] = frozenset()
    descriptors: list[tuple[Term, int]] | None = None


class Question(QWidget):
    """What every tab of the search dialog can do."""

    changed = Signal()
    way = QUERY
    can_narrow = True

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk

    def answer(self) -> Answer:
        """Also brings the tab's own counts up to date. Raises `CatalogueError`."""
        raise NotImplementedError

    @property
    def unanswered(self) -> str:
        """What was typed but is not in the thesaurus, which is worth logging as not found."""
        return ""

    def put(self, search: str) -> None:
        raise NotImplementedError

    def narrow_by(self, descriptor: str) -> None:
        raise NotImplementedError

    def answer_to(self, query: Query) -> Answer:
        hits = self.desk.catalogue.finder.hits(query)
        return Answer(
            hits,
            in_plain_words(query, self.desk.vocabulary),
            query_text(respelled(query, self.desk.vocabulary, as_codes=True)),
            "No card answers this.",
        )
