"""One way of asking. The search dialog has a tab for each, and shows their answers alike."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from database import Card
from database.search.evaluator import Evaluator
from database.search.hits import Hits
from database.search.query import Query, query_text
from database.search.wording import in_plain_words
from desktop_app.window.desk import Desk


@dataclass(frozen=True)
class Answer:
    # None while nothing has been asked, or the question is at fault.
    hits: Hits | None = None
    # The question for the head of a bibliography, and in the query language, if it can be put so.
    in_words: str = ""
    query: str = ""
    # What to say in place of hits.
    hint: str = ""
    # A heading and a text for each card, saying why it is listed.
    why: tuple[str, Callable[[Card], str]] | None = None


class Question(QWidget):
    changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk

    def answer(self) -> Answer:
        """Also brings the tab's own counts up to date. Raises `CatalogueError`."""
        raise NotImplementedError

    def narrow_by(self, descriptor: str) -> None:
        raise NotImplementedError

    def answer_to(self, query: Query) -> Answer:
        hits = self.desk.catalogue.hits(Evaluator(self.desk.mirror).cards(query))
        return Answer(
            hits,
            in_plain_words(query, self.desk.mirror.vocabulary),
            query_text(query),
            "No card answers this.",
        )
