"""The four displays on screen, and the way to print them."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from database.model import displays
from database.model.displays import DisplayLine
from database.model.filing import term_key
from database.model.scope import ScopedView
from desktop_app.desk.desk import Desk
from desktop_app.printouts import output
from desktop_app.thesaurus.terms_tab import scope_chooser
from desktop_app.widgets import look, work
from desktop_app.widgets.lists import Index, LongTable, RowsModel

_Role = Qt.ItemDataRole


class DisplayModel(RowsModel):
    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        line = self.rows[index.row()]
        if role == _Role.DisplayRole:
            if line.tag.startswith("·"):
                lead = "·\u2003" * line.level
            else:
                lead = "\u2003\u2003" * line.level + f"{line.tag}\t" * line.tagged
            return lead + line.text + f"\u2003{line.code}" * bool(line.code)
        if role == _Role.FontRole:
            font = QFont()
            font.setBold(line.role == displays.HEADING)
            font.setItalic(line.role == displays.LEAD_IN)
            return font
        return look.soft_colour() if role == _Role.ForegroundRole and line.role == displays.NOTE else None


class DisplaysTab(QWidget):
    term_chosen = Signal(int)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.display, self.scope, self.go_to = QComboBox(), scope_chooser(desk), QLineEdit()
        for name, title in displays.DISPLAYS.items():
            self.display.addItem(title, name)
        self.model, self.table, self.legend = (
            DisplayModel(self, [""]),
            LongTable("The display"),
            look.label(soft=True, wrap=True),
        )
        self.table.setModel(self.model)
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setAlternatingRowColors(False)
        self.table.verticalHeader().setMinimumSectionSize(1)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.save_button = look.button(
            "&Save as PDF…",
            lambda: output.save_pdf(self, self.display.currentText(), self._writer()),
            "file-pdf-box",
        )
        self.print_button = look.button(
            "&Print…", lambda: output.print_pdf(self, self._writer()), "printer-outline"
        )
        bar = look.row(
            look.label_for("&Display", self.display),
            self.display,
            self.scope,
            look.label_for("&Go to", self.go_to),
            self.go_to,
        )
        foot = look.row(self.legend, self.save_button, self.print_button, stretch=self.legend)
        self.setLayout(look.column(bar, self.table, foot, stretch=self.table, margin=10))
        self.arranging = work.Background(self)
        self.arranging.finished.connect(self._show)
        self.arranging.failed.connect(lambda error: self._show(([], "", str(error))))
        for box in (self.display, self.scope):
            box.currentIndexChanged.connect(self.refresh)
        self.go_to.textChanged.connect(self._go)
        self.table.activated.connect(
            lambda index: (
                self.term_chosen.emit(one) if (one := self.model.rows[index.row()].term_id) else None
            )
        )

    def refresh(self) -> None:
        display, scope, catalogue = self.display.currentData(), self.scope.currentData(), self._desk.catalogue

        def arrange() -> tuple[list[DisplayLine], str, str]:
            view = ScopedView(catalogue.thesaurus.vocabulary, scope)
            lines = [
                line
                for entry in displays.entries(display, view, catalogue.categories.all())
                for line in entry
            ]
            return lines, displays.legend(display, view), "There is nothing to list in this display yet."

        self._show(([], "", "Arranging…"))
        self.arranging.start(arrange)

    def _show(self, arranged: tuple[list[DisplayLine], str, str]) -> None:
        lines, legend, self.table.hint = arranged
        self.legend.setText(legend)
        self.model.show(lines)
        self._go()

    def _go(self) -> None:
        wanted = term_key(self.go_to.text())[0]
        heads = (
            row
            for row, line in enumerate(self.model.rows)
            if not line.level and term_key(line.text)[0] >= wanted
        )
        if wanted and (row := next(heads, None)) is not None:
            self.table.go_to_row(row)
            self.table.scrollTo(self.table.currentIndex(), LongTable.ScrollHint.PositionAtTop)

    def _writer(self) -> output.Writer:
        from printing.thesaurus import print_display

        display, scope, paper = self.display.currentData(), self.scope.currentData(), output.usual_paper()
        return lambda target: print_display(
            self._desk.catalogue.for_printing(), display, scope, target, paper
        )
