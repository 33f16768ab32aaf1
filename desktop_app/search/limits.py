"""The limits of a coordinate search: kind, years, and any coded field, with counts."""

from collections.abc import Callable
from functools import partial

from pyroaring import AbstractBitMap
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu, QPushButton, QWidget

from database.model.fields import read_years
from database.model.kinds import KINDS
from database.model.query import Limit
from database.text import shortened
from desktop_app.desk.desk import Desk
from desktop_app.widgets import look


class LimitsBar(QWidget):
    """Has boxes for the kind and the years, and a menu from which other limits are added."""

    changed = Signal()

    def __init__(self, desk: Desk, hits: Callable[[], AbstractBitMap]) -> None:
        super().__init__()
        self._desk = desk
        self._hits = hits
        self.others: list[Limit] = []
        self.kind = QComboBox()
        self.years = QLineEdit(placeholderText="any, or 1960-65")
        self.kind.addItem("Any", "")
        for kind in KINDS.values():
            self.kind.addItem(kind.plural, kind.name)
        self.more = QPushButton("&Limit by", autoDefault=False)
        self.more.setMenu(QMenu(self))
        self.more.menu().aboutToShow.connect(self._list_fields)
        kind_label = look.label_for("&Kind", self.kind)
        years_label = look.label_for("&Years", self.years)
        self.setLayout(look.row(kind_label, self.kind, years_label, self.years, stretch=self.years))
        self.kind.currentIndexChanged.connect(self.changed)
        self.years.textChanged.connect(self.changed)

    def _list_fields(self) -> None:
        menu = self.more.menu()
        hits = self._hits()
        menu.clear()
        for name, label in sorted(self._desk.catalogue.facets.names(hits).items(), key=lambda pair: pair[1]):
            values = menu.addMenu(look.literal(label))
            values.aboutToShow.connect(partial(self._list_values, values, name, hits))
        if menu.isEmpty():
            menu.addAction("These cards have nothing else to limit by").setEnabled(False)

    def _list_values(self, menu: QMenu, name: str, hits: AbstractBitMap) -> None:
        menu.clear()
        for label, limit, count in self._desk.catalogue.facets.values(name, hits):
            menu.addAction(f"{look.literal(shortened(label))}\t{count:,}", partial(self.add, limit))
        if menu.isEmpty():
            menu.addAction("None among these cards").setEnabled(False)

    def add(self, limit: Limit) -> None:
        if limit.name == "year":
            self.years.setText(limit.value)
        elif limit not in self.others:
            self.others.append(limit)
            self.changed.emit()

    def limits(self) -> tuple[Limit, ...]:
        """Raises `BadValue`."""
        if years := self.years.text().strip():
            read_years(years)
        limits = []
        if kind := self.kind.currentData():
            limits.append(Limit("kind", kind))
        if years:
            limits.append(Limit("year", years))
        return (*limits, *self.others)

    def drop(self, limit: Limit) -> None:
        if limit in self.others:
            self.others.remove(limit)
            self.changed.emit()
        elif limit.name == "kind":
            self.kind.setCurrentIndex(0)
        else:
            self.years.clear()

    def clear(self) -> None:
        self.others.clear()
        self.kind.setCurrentIndex(0)
        self.years.clear()
