"""The search dialog: the question on the left, the hits in the middle, ways to go on at the right."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QMenu,
    QPushButton,
    QSplitter,
    QTabWidget,
    QTextBrowser,
    QWidget,
)

from database import Card, CatalogueError
from database.model.query import Limit
from database.model.request import Request
from database.model.term import Term
from database.search.hits import Hits
from database.text import count_of
from desktop_app.cards import table
from desktop_app.desk.desk import Desk
from desktop_app.printouts.dialog import PrintDialog
from desktop_app.search.coordinate_tab import CoordinateTab
from desktop_app.search.highlighting import BoldMatches, summary_html
from desktop_app.search.keep_menu import KeepMenu
from desktop_app.search.lookup_tab import LookupTab
from desktop_app.search.needling_dialog import NeedlingDialog
from desktop_app.search.query_tab import QueryTab
from desktop_app.search.question import Answer, Question
from desktop_app.search.recent_menu import RecentMenu
from desktop_app.search.words_tab import WordsTab
from desktop_app.widgets import look, manual, messages
from desktop_app.widgets.lists import ShortList


def _menu_button(text: str, menu: QMenu) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.setMenu(menu)
    return button


class SearchDialog(QDialog):
    """Shows the answer of whichever tab is in front, for ticking, narrowing and printing."""

    card_chosen = Signal(object)

    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent)
        self.setWindowTitle("Search")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._desk = desk
        self.answer = Answer()
        self._query_given = ""
        self.coordinates = CoordinateTab(desk)
        self.words = WordsTab(desk)
        self.query = QueryTab(desk)
        self.lookup = LookupTab(desk)
        self.answered_by: Question = self.coordinates
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Ways to ask")
        self._tabs: dict[str, Question] = {
            "Descriptors": self.coordinates,
            "Plain words": self.words,
            "Query": self.query,
            "A person": self.lookup,
        }
        for name, tab in self._tabs.items():
            self.tabs.addTab(tab, name)
            tab.changed.connect(self.refresh)
        self.count = look.label(bold=True, scale=1.25)
        self.hits = table.CardTable("Hits", tickable=True)
        self.summary = QTextBrowser()
        self._bold = BoldMatches(self)
        self.narrow = ShortList("Narrow by", ["Narrow by", "Cards"], (1,))
        self.keep_menu = KeepMenu(self, desk, search=self)
        self.recent_menu = RecentMenu(self, desk, self.put)
        self.tick_button = look.button("Un&tick all", lambda: self.hits.cards.tick_all(not self.ticked()))
        self.bibliography_button = look.button(
            "Print &bibliography…", lambda: self._print("bibliography"), "format-list-numbered"
        )
        self.cards_button = look.button("Print &cards…", lambda: self._print("cards"), "card-text-outline")
        self.needle_button = look.button("Needl&ing plan…", self._plan_needling)
        self._lay_out()
        manual.answer_f1(self)
        self.tabs.currentChanged.connect(self._change_tab)
        self.hits.cards.ticks_changed.connect(self._count)
        self.hits.card_chosen.connect(self.card_chosen)
        self.hits.current_card_changed.connect(self._summarise)
        self.narrow.chosen.connect(lambda name: self.question.narrow_by(name))
        self.words.continued.connect(self.start_again)
        desk.changed.connect(self._catch_up)
        self.refresh()
        self.coordinates.setFocus()

    def _lay_out(self) -> None:
        self.hits.setItemDelegateForColumn(2, self._bold)
        self.summary.setAccessibleName("The marked hit")
        self.summary.setFrameShape(QFrame.Shape.NoFrame)
        self.summary.viewport().setAutoFillBackground(False)
        self.summary.setFixedHeight(self.fontMetrics().height() * 6)
        middle = look.column(
            look.row(self.count, None, self.tick_button), self.hits, self.summary, stretch=self.hits
        )
        hint = look.label("Double-click one, or press Enter on it.", soft=True, wrap=True, scale=0.92)
        self._right = look.panel(look.column(self.narrow, self.coordinates.instead, hint))
        split = QSplitter(childrenCollapsible=False, handleWidth=10)
        for part in (self.tabs, look.panel(middle), self._right):
            split.addWidget(part)
        split.setStretchFactor(1, 1)
        split.setSizes([420, 620, 240])
        keep = _menu_button("K&eep", self.keep_menu)
        buttons = look.row(
            look.button("Ne&w search", self.start_again, "broom"), _menu_button("Rece&nt", self.recent_menu), keep, None,
            self.needle_button, self.bibliography_button, self.cards_button, look.button("Close", self.reject),
        )  # fmt: skip
        self.setLayout(look.column(split, buttons, stretch=split, margin=12))
        keep.setVisible(not self._desk.catalogue.read_only)
        look.fit_to_screen(self, 1320, 690)

    @property
    def question(self) -> Question:
        return list(self._tabs.values())[self.tabs.currentIndex()]

    def _leave_search(self) -> None:
        self.recent_menu.note(self.answered_by.way, self.answer)
        self.hits.cards.tick_all(True)
        self.hits.forget_order()

    def start_again(self, descriptor: str = "", limits: tuple[Limit, ...] = ()) -> None:
        self._leave_search()
        self.tabs.setCurrentWidget(self.coordinates)
        if not descriptor:
            self.keep_menu.request = None
            self.keep_menu.requester = ""
            for tab in (self.words, self.query, self.lookup):
                tab.put("")
        self.coordinates.clear()
        for limit in limits:
            self.coordinates.limits.add(limit)
        if descriptor:
            self.coordinates.add(descriptor)

    def put(self, way: str, search: str) -> None:
        self._leave_search()
        tab = next(tab for tab in (self.query, self.words, self.lookup) if tab.way == way)
        self.tabs.setCurrentWidget(tab)
        tab.put(search)

    def reopen(self, request: Request) -> None:
        self.put(request.way, request.search)
        self.keep_menu.request = request
        self.keep_menu.requester = request.requester

    def more_like(self, card: Card) -> None:
        self._leave_search()
        self.tabs.setCurrentWidget(self.words)
        self.words.more_like(card)

    def _change_tab(self) -> None:
        # The search so far is the start of a query, unless someone has typed their own.
        untouched = self.query.box.toPlainText() in ("", self._query_given)
        if self.question is self.query and self.answered_by is self.coordinates and untouched:
            self.query.put(self.answer.query)
            self._query_given = self.query.box.toPlainText()
        self.refresh()
        self.question.setFocus()

    def _catch_up(self) -> None:
        if self.isVisible():
            self.refresh(keep_place=True)

    def hideEvent(self, event: QHideEvent) -> None:
        self.recent_menu.note(self.answered_by.way, self.answer)
        self.words.ranking.cancel(wait_seconds=1)

    def refresh(self, keep_place: bool = False) -> None:
        self.answered_by = self.question
        self.coordinates.instead.hide()
        self._right.setVisible(self.question.can_narrow)
        try:
            self.answer = self.question.answer()
            terms = self._terms_to_go_on_with()
            columns = self._columns(self.answer.hits)
        except CatalogueError as error:
            self.answer = Answer(hint=str(error))
            terms = []
            columns = self._columns(None)
        hits = self.answer.hits
        self.hits.hint = self.answer.hint
        self._bold.stems = self.answer.stems
        self.hits.show_hits(hits, columns, keep_place)
        self._list_terms(terms, hits)
        self.needle_button.setVisible(
            self.question is self.coordinates and bool(self.coordinates.search().wanted)
        )
        self._count()

    def _terms_to_go_on_with(self) -> list[tuple[Term, int]]:
        """Each with its number of cards."""
        catalogue = self._desk.catalogue
        hits = self.answer.hits
        if self.answer.descriptors is not None:
            return self.answer.descriptors
        if hits and self.question.can_narrow:
            return catalogue.coordinates.narrowing_terms(hits.ids)
        if hits is None and self.question is self.coordinates:
            return catalogue.coordinates.narrowing_terms(catalogue.shelves.all())
        return []

    def _list_terms(self, terms: list[tuple[Term, int]], hits: Hits | None) -> None:
        if self.question is self.words:
            heading = "Go on with"
        elif hits is None:
            heading = "Start with"
        else:
            heading = "Narrow by"
        self.narrow.setHeaderLabels([heading, "Cards"])
        self.narrow.hint = "No descriptor tells these cards apart." if hits else ""
        self.narrow.fill((term.name, term.name, count) for term, count in terms)

    def _columns(self, hits: Hits | None) -> list[table.Column]:
        columns = [table.Column("number", "Number", lambda card: card.number, 15), table.DATE, table.TITLE]
        if hits and self.answer.why:
            heading, reason = self.answer.why
            columns.append(table.Column("rank", heading, reason, 24 if self.question.can_narrow else 55))
        if hits and any(card_id in hits.ids for card_id in self._desk.catalogue.loans.all()):
            columns.append(table.loan_column(self._desk.catalogue))
        return columns

    def _summarise(self, card: Card | None) -> None:
        self.summary.setHtml(summary_html(card, self.answer.stems, look.soft_colour().name()) if card else "")

    def ticked(self) -> Hits | None:
        hits = self.hits.cards.hits
        return hits.without(self.hits.cards.unticked) if hits else None

    def _count(self) -> None:
        hits = self.hits.cards.hits
        ticked = len(hits) - hits.ids.intersection_cardinality(self.hits.cards.unticked) if hits else 0
        text = "" if hits is None else count_of(len(hits), "card")
        if hits and ticked < len(hits):
            text += f", {ticked:,} ticked"
        self.count.setText(text)
        self.tick_button.setText("Un&tick all" if ticked or not hits else "&Tick all")
        self.tick_button.setEnabled(bool(hits))
        for button in (self.bibliography_button, self.cards_button):
            button.setEnabled(bool(ticked))

    def _plan_needling(self) -> None:
        messages.run_modal(NeedlingDialog(self, self._desk, self.coordinates.search()))

    def _print(self, what: str) -> None:
        if ticked := self.ticked():
            request = self.keep_menu.request
            question = request.question if request else self.answer.in_words
            dialog = PrintDialog(self, self._desk, ticked, what, question, self.keep_menu.requester)
            messages.run_modal(dialog)
            self.keep_menu.requester = dialog.requester_name
