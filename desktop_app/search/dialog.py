"""The search dialog: the question on the left, the hits in the middle, ways to go on at the right."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QSplitter, QTabWidget, QWidget

from database import CatalogueError
from database.search.coordinate import narrowing_terms
from database.search.hits import Hits
from database.text import count_of
from desktop_app.cards import table
from desktop_app.printouts.dialog import BIBLIOGRAPHY, CARDS, PrintDialog
from desktop_app.search.coordinate_tab import CoordinateTab
from desktop_app.search.query_tab import QueryTab
from desktop_app.search.question import Answer, Question
from desktop_app.widgets import look, messages
from desktop_app.widgets.lists import ShortList
from desktop_app.window.desk import Desk


class SearchDialog(QDialog):
    card_chosen = Signal(object)

    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent)
        self.setWindowTitle("Coordinate search")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._desk, self.answer = desk, Answer()
        self.coordinates, self.query = CoordinateTab(desk), QueryTab(desk)
        self._query_given = ""
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Ways to ask")
        for tab, name in ((self.coordinates, "Descriptors"), (self.query, "Query")):
            self.tabs.addTab(tab, name)
            tab.changed.connect(self.refresh)
        self.count = look.label(bold=True, scale=1.25)
        self.hits = table.CardTable("Hits", tickable=True)
        self.narrow = ShortList("Narrow by", ["Narrow by", "Cards"], (1,))
        self.tick_button = look.button("Un&tick all", lambda: self.hits.cards.tick_all(not self.ticked()))
        self.bibliography_button = look.button(
            "Print &bibliography…", lambda: self._print(BIBLIOGRAPHY), "format-list-numbered"
        )
        self.cards_button = look.button("Print &cards…", lambda: self._print(CARDS), "card-text-outline")
        self._lay_out()
        self.tabs.currentChanged.connect(self._change_tab)
        self.hits.cards.ticks_changed.connect(self._count)
        self.hits.card_chosen.connect(self.card_chosen)
        self.narrow.chosen.connect(self._narrow_by)
        desk.changed.connect(self._catch_up)
        self.refresh()
        self.coordinates.setFocus()

    def _lay_out(self) -> None:
        middle = look.panel(
            look.column(look.row(self.count, None, self.tick_button), self.hits, stretch=self.hits)
        )
        hint = look.label("Double-click one, or press Enter on it.", soft=True, wrap=True, scale=0.92)
        split = QSplitter(childrenCollapsible=False, handleWidth=10)
        for part in (self.tabs, middle, look.panel(look.column(self.narrow, self.coordinates.instead, hint))):
            split.addWidget(part)
        split.setStretchFactor(1, 1)
        split.setSizes([430, 600, 230])
        buttons = look.row(
            look.button("Ne&w search", self.start_again, "broom"), None,
            self.bibliography_button, self.cards_button, look.button("Close", self.reject),
        )  # fmt: skip
        self.setLayout(look.column(split, buttons, stretch=split, margin=12))
        look.fit_to_screen(self, 1290, 660)

    @property
    def question(self) -> Question:
        tab = self.tabs.currentWidget()
        assert isinstance(tab, Question)
        return tab

    def start_again(self, descriptor: str = "") -> None:
        self.tabs.setCurrentWidget(self.coordinates)
        self.hits.cards.tick_all(True)
        self.hits.forget_order()
        self.query.box.clear()
        self.coordinates.clear()
        if descriptor:
            self.coordinates.add(descriptor)

    def _change_tab(self) -> None:
        # The search so far is the start of a query, unless someone has typed their own.
        if self.question is self.query and self.query.box.toPlainText() in ("", self._query_given):
            self._query_given = self.answer.query
            self.query.box.setPlainText(self._query_given)
        self.refresh()
        self.question.setFocus()

    def _catch_up(self) -> None:
        if self.isVisible():
            self.refresh(keep_place=True)

    def refresh(self, keep_place: bool = False) -> None:
        mirror = self._desk.mirror
        self.coordinates.instead.hide()
        try:
            self.answer = self.question.answer()
            hits = self.answer.hits
            starting = hits is None and self.question is self.coordinates
            terms = (
                narrowing_terms(mirror, hits.ids if hits is not None else mirror.shelf())
                if hits or starting
                else []
            )
        except CatalogueError as error:
            self.answer, hits, terms = Answer(hint=str(error)), None, []
        columns = [table.Column("number", "Number", lambda card: card.number, 16), table.DATE, table.TITLE]
        if self.answer.why:
            columns.append(table.Column("rank", *self.answer.why, 26))
        self.hits.hint = self.answer.hint
        self.hits.show_hits(hits, columns, keep_place)
        self.narrow.setHeaderLabels(["Start with" if hits is None else "Narrow by", "Cards"])
        self.narrow.hint = "No descriptor tells these cards apart." if hits else ""
        self.narrow.fill((term.name, term.name, count) for term, count in terms)
        self._count()

    def _narrow_by(self, descriptor: str) -> None:
        self.question.narrow_by(descriptor)

    def ticked(self) -> Hits | None:
        hits = self.hits.cards.hits
        return hits.without(self.hits.cards.unticked) if hits else None

    def _count(self) -> None:
        hits, ticked = self.hits.cards.hits, len(self.ticked() or ())
        total = "" if hits is None else count_of(len(hits), "card")
        self.count.setText(total + (f", {ticked:,} ticked" if hits and ticked < len(hits) else ""))
        self.tick_button.setText("Un&tick all" if ticked else "&Tick all")
        self.tick_button.setEnabled(bool(hits))
        for button in (self.bibliography_button, self.cards_button):
            button.setEnabled(bool(ticked))

    def _print(self, what: str) -> None:
        if ticked := self.ticked():
            messages.run_modal(PrintDialog(self, self._desk, ticked, what, self.answer.in_words))
