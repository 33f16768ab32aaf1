"""The table of cards. It reads only the rows on screen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from pyroaring import BitMap
from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView

from database import Card, Catalogue, CatalogueError
from database.errors import Cancelled
from database.model.kinds import KINDS, Kind
from database.search.hits import RANK, Hits
from desktop_app.widgets import look, work
from desktop_app.widgets.lists import TOP, Index, LongTable, is_plain_enter

_PAGE, _PAGES_KEPT = 50, 40
_NARROWEST_TITLE = 20
_Role = Qt.ItemDataRole


@dataclass(frozen=True)
class Column:
    # What `Hits` files it by.
    order: str
    heading: str
    text: Callable[[Card], str]
    # In characters; 0 takes the room that is left.
    width: int


NUMBER = Column("number", "Number", lambda card: card.number, 13)
DATE = Column("date", "Date", lambda card: card.date or card.shown("date"), 12)
TITLE = Column("title", "Title", lambda card: card.title, 0)
SOURCE = Column("source", "For or from", lambda card: card.shown(KINDS[card.kind].source), 23)


def loan_column(catalogue: Catalogue) -> Column:
    return Column(
        "rank", "On loan to", lambda card: loan.in_words if (loan := catalogue.loans.of(card.id)) else "", 30
    )


def columns_for(kind: Kind | None) -> list[Column]:
    if kind is None:
        return [NUMBER, DATE, TITLE, SOURCE, Column("kind", "Kind", lambda card: KINDS[card.kind].label, 17)]

    def own(name: str, heading: str) -> Column:
        return Column(
            "source" if name == kind.source else name,
            heading,
            lambda card: card.shown(name),
            22 if name == kind.source else 15,
        )

    return [
        NUMBER,
        DATE,
        TITLE,
        *(own(field.name, field.label) for field in kind.own_fields if field.everyday),
    ]


class CardModel(QAbstractTableModel):
    ticks_changed = Signal()

    def __init__(self, parent: QObject, tickable: bool) -> None:
        super().__init__(parent)
        self.hits: Hits | None = None
        self.columns: Sequence[Column] = ()
        self.unticked = BitMap()
        self._tickable = tickable
        self._pages: dict[int, dict[int, Card]] = {}

    def show(self, hits: Hits | None, columns: Sequence[Column]) -> None:
        self.beginResetModel()
        self.hits, self.columns, self._pages = hits, columns, {}
        self.endResetModel()

    def card(self, row: int) -> Card | None:
        start = row - row % _PAGE
        if self.hits is None or row < 0:
            return None
        if start not in self._pages:
            if len(self._pages) > _PAGES_KEPT:
                self._pages.clear()
            try:
                places = {
                    card_id: start + at
                    for at, card_id in enumerate(self.hits.filed_ids(start, start + _PAGE))
                }
                self._pages[start] = {
                    places[card.id or 0]: card for card in self.hits.cards(start, start + _PAGE)
                }
            except CatalogueError:
                # The desk reports an outage, and the table is filled again when it is over.
                self._pages[start] = {}
        return self._pages[start].get(row)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() or self.hits is None else len(self.hits)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        wanted = role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.columns[section].heading if wanted and 0 <= section < len(self.columns) else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        ticking = role == _Role.CheckStateRole and self._tickable and index.column() == 0
        if (ticking or role in (_Role.DisplayRole, _Role.ToolTipRole)) and (card := self.card(index.row())):
            if ticking:
                return Qt.CheckState.Unchecked if (card.id or 0) in self.unticked else Qt.CheckState.Checked
            text = self.columns[index.column()].text(card)
            return text if role == _Role.DisplayRole else look.tip(text)
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if self._tickable and index.column() == 0 else flags

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        card = self.card(index.row())
        if role != _Role.CheckStateRole or card is None or card.id is None:
            return False
        (self.unticked.discard if Qt.CheckState(value) == Qt.CheckState.Checked else self.unticked.add)(
            card.id
        )
        self.dataChanged.emit(index, index)
        self.ticks_changed.emit()
        return True

    def tick_all(self, ticked: bool) -> None:
        self.unticked = BitMap() if ticked or self.hits is None else BitMap(self.hits.ids)
        if self.rowCount():
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, 0))
        self.ticks_changed.emit()


class CardTable(LongTable):
    current_card_changed = Signal(object)
    card_chosen = Signal(object)

    def __init__(self, name: str, tickable: bool = False) -> None:
        super().__init__(name)
        self._order: tuple[str, bool] | None = None
        self._as_given: Hits | None = None
        self.cards = CardModel(self, tickable)
        self.setModel(self.cards)
        # On a small screen the panes beside the cards give way first.
        self.setMinimumWidth(320)
        header = self.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.sectionClicked.connect(self.sort_by)
        self.selectionModel().currentRowChanged.connect(
            lambda: self.current_card_changed.emit(self.current_card)
        )
        self.doubleClicked.connect(lambda: self._choose())

    @property
    def current_card(self) -> Card | None:
        return self.cards.card(self.currentIndex().row())

    def show_hits(self, hits: Hits | None, columns: Sequence[Column], keep_place: bool = False) -> None:
        """With `keep_place`, the same cards stay selected and the table does not scroll."""
        row, scrolled = self.currentIndex().row(), self.verticalScrollBar().value()
        current, selected = (self.current_card, self.selected_ids()) if keep_place else (None, [])
        if self._order and (self._order[0] == RANK or all(one.order != self._order[0] for one in columns)):
            self._order = None
        self._as_given = hits
        if hits is not None and self._order:
            hits = hits.sorted_by(*self._order)
            if hits.reads_every_card:
                hits = self._filed_patiently(hits)
        resize = [column.heading for column in columns] != [column.heading for column in self.cards.columns]
        self.cards.show(hits, columns)
        self._dress_header(resize)
        if hits:
            place = hits.place_of(current.id or 0) if current else None
            self.go_to_row(place if place is not None else max(0, min(row, len(hits) - 1)) * keep_place)
            if len(selected) > 1:
                self._select(hits, set(selected))
            self.updateGeometries()
            self.verticalScrollBar().setValue(scrolled * keep_place)
        else:
            self.current_card_changed.emit(None)

    def _filed_patiently(self, hits: Hits) -> Hits:
        try:
            work.wait_for(self, "Sorting", lambda: hits.filed_ids(0, 1))
        except Cancelled:
            self._order = None
            return self._as_given or hits
        return hits

    def _select(self, hits: Hits, card_ids: set[int]) -> None:
        selection, start = QItemSelection(), None
        for place, card_id in enumerate([*hits.filed_ids(0, len(hits)), 0]):
            if card_id in card_ids and start is None:
                start = place
            elif card_id not in card_ids and start is not None:
                selection.select(
                    self.cards.index(start, 0), self.cards.index(place - 1, self.cards.columnCount() - 1)
                )
                start = None
        if not selection.isEmpty():
            self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _dress_header(self, resize: bool) -> None:
        header, hits = self.horizontalHeader(), self.cards.hits
        for place, column in enumerate(self.cards.columns if resize else ()):
            header.setSectionResizeMode(place, QHeaderView.ResizeMode.Interactive)
            header.resizeSection(place, column.width * self.fontMetrics().horizontalAdvance("0"))
        self._fit_title()
        orders = [column.order for column in self.cards.columns]
        place = orders.index(hits.order) if hits is not None and hits.order in orders else -1
        header.setSortIndicator(
            place, Qt.SortOrder.DescendingOrder if hits and hits.descending else Qt.SortOrder.AscendingOrder
        )

    def _fit_title(self) -> None:
        """The title takes the room that is left. Where that is too little to read, the table scrolls."""
        header, least = self.horizontalHeader(), _NARROWEST_TITLE * self.fontMetrics().horizontalAdvance("0")
        for place in (place for place, column in enumerate(self.cards.columns) if not column.width):
            if self.viewport().width() - (header.length() - header.sectionSize(place)) >= least:
                header.setSectionResizeMode(place, QHeaderView.ResizeMode.Stretch)
            else:
                header.setSectionResizeMode(place, QHeaderView.ResizeMode.Interactive)
                header.resizeSection(place, least)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_title()

    def sort_by(self, place: int) -> None:
        order, hits = self.cards.columns[place].order, self.cards.hits
        if hits is not None:
            self._order = (order, hits.order == order and not hits.descending)
            self.show_hits(self._as_given, self.cards.columns)

    def forget_order(self) -> None:
        self._order = None

    def go_to(self, card_id: int) -> bool:
        place = self.cards.hits.place_of(card_id) if self.cards.hits else None
        if place is not None:
            self.go_to_row(place)
        return place is not None

    def selected_ids(self) -> list[int]:
        """In the table's order."""
        hits, spans = (
            self.cards.hits,
            sorted((s.top(), s.bottom() + 1) for s in self.selectionModel().selection().toList()),
        )
        return (
            list(dict.fromkeys(card_id for span in spans for card_id in hits.filed_ids(*span)))
            if hits
            else []
        )

    def _choose(self) -> None:
        if card := self.current_card:
            self.card_chosen.emit(card)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        first = self.currentIndex().siblingAtColumn(0)
        if is_plain_enter(event):
            self._choose()
        elif event.key() == Qt.Key.Key_Space and (state := first.data(_Role.CheckStateRole)) is not None:
            ticked = Qt.CheckState(state) == Qt.CheckState.Checked
            self.cards.setData(
                first, Qt.CheckState.Unchecked if ticked else Qt.CheckState.Checked, _Role.CheckStateRole
            )
        else:
            super().keyPressEvent(event)
