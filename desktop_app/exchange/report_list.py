"""An import's remarks by row, however many, and the window that shows them afterwards."""

import re
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from database.exchange.common.workbooks import write_csv
from database.exchange.importing import ImportReport
from database.whole_file import replacing
from desktop_app.widgets import look, messages, work
from desktop_app.widgets.lists import Index, LongTable, RowsModel

_HEADINGS = ("Where", "Remark")
WHOLE_FILE = "Whole file"
# A remark ends by naming the command's option, which means nothing in a window.
_OPTION = re.compile(r" \(--[a-z][^“”]*?\)(?=\.(?: |$))")


def for_window(remark: str) -> str:
    return _OPTION.sub("", remark)


class _Remarks(RowsModel):
    """Each row is a place in the file, and what was remarked there."""

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if not index.isValid() or role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        text = for_window(self.rows[index.row()][index.column()])
        return text if role == Qt.ItemDataRole.DisplayRole else look.tip(text)


class ReportList(LongTable):
    """Lists what needs attention, with remarks on the whole file first."""

    def __init__(self) -> None:
        super().__init__("Remarks")
        self.remarks = _Remarks(self, _HEADINGS)
        self.setModel(self.remarks)
        self.horizontalHeader().setStretchLastSection(True)
        self.setColumnWidth(0, 130)

    def show_report(self, report: ImportReport | None) -> None:
        if report:
            self.hint = "Nothing needs attention."
            self.remarks.show([(WHOLE_FILE, remark) for remark in report.remarks] + report.by_row)
        else:
            self.hint = ""
            self.remarks.show([])


class ReportDialog(QDialog):
    """Shows what is left to review after an import, and can save the list."""

    def __init__(self, parent: QWidget, path: Path, report: ImportReport) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Imported {path.name}")
        self._name = f"{path.stem} report.csv"
        self.banner = messages.Banner()
        self.remarks = ReportList()
        self.banner.say(f"Imported: {report.summary}.", "done")
        self.remarks.show_report(report)
        close = look.button("Close", self.accept)
        close.setDefault(True)
        buttons = look.row(look.button("&Save the report…", self._save), None, close)
        self.setLayout(look.column(self.banner, self.remarks, buttons, stretch=self.remarks, margin=14))
        look.fit_to_screen(self, 980, 480)

    def _save(self) -> None:
        rows = [_HEADINGS, *((place, for_window(remark)) for place, remark in self.remarks.remarks.rows)]

        def write(path: Path) -> None:
            with replacing(path) as draft:
                write_csv(draft, rows)

        if path := messages.choose_file(self, "Save the report", "CSV (*.csv)", self._name):
            work.attempt(self, "Saving the report", lambda: write(path))
