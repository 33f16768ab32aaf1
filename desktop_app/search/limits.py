"""The limits of a coordinate search: kind and years."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from database.cards.fields import read_years
from database.cards.kinds import KINDS
from database.search.query import Limit
from desktop_app.widgets import look


class LimitsBar(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.kind, self.years = QComboBox(), QLineEdit(placeholderText="any, or 1960-1965")
        self.kind.addItem("Any", "")
        for kind in KINDS.values():
            self.kind.addItem(kind.plural, kind.name)
        kind_label, years_label = look.label_for("&Kind", self.kind), look.label_for("&Years", self.years)
        self.setLayout(look.row(kind_label, self.kind, years_label, self.years, stretch=self.years))
        self.kind.currentIndexChanged.connect(self.changed)
        self.years.textChanged.connect(self.changed)

    def limits(self) -> tuple[Limit, ...]:
        """Raises `BadValue`."""
        if years := self.years.text().strip():
            read_years(years)
        return tuple(
            Limit(name, value)
            for name, value in (("kind", self.kind.currentData()), ("year", years))
            if value
        )

    def drop(self, name: str) -> None:
        if name == "kind":
            self.kind.setCurrentIndex(0)
        else:
            self.years.clear()

    def clear(self) -> None:
        self.drop("kind")
        self.drop("year")
