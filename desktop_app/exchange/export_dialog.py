"""The export window: which cards, and in which format."""

import re

from PySide6.QtWidgets import QComboBox, QDialog, QRadioButton, QWidget

from database.exchange.exporting import ExportReport
from database.exchange.formats.registry import FORMATS, written_formats
from database.preferences import recall, try_to_remember
from database.search.hits import Hits
from database.text import count_of
from desktop_app.desk.desk import Desk
from desktop_app.widgets import look, messages

_LAST_FORMAT, _MOST_REMARKS = "export format", 8


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk, listed: Hits | None, selected: Hits | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.setMinimumWidth(480)
        self._desk = desk
        self.outcome = ""
        whole = desk.catalogue.shelves.all()
        self._scopes: dict[QRadioButton, Hits | None] = {
            QRadioButton(f"The &whole catalogue ({count_of(len(whole), 'card')})"): None
        }
        for text, hits in (("What is &listed", listed), ("The &selection", selected)):
            self._scopes[
                button := QRadioButton(text + f" ({count_of(len(hits or ()), 'card')})" * bool(hits))
            ] = hits
            button.setEnabled(bool(hits))
        # One selected card is only where the cursor happens to be.
        likeliest = 2 if selected and len(selected) > 1 else 1 if listed and listed.ids != whole else 0
        list(self._scopes)[likeliest].setChecked(True)
        self.format, self._purpose = QComboBox(), look.label(soft=True, wrap=True)
        for one in written_formats():
            self.format.addItem(f"{one.label} ({one.suffixes[0]})", one.name)
        self.format.setCurrentIndex(max(0, self.format.findData(recall(_LAST_FORMAT, ""))))
        self.format.currentIndexChanged.connect(self._show_purpose)
        self._purpose.setMinimumHeight(self._purpose.fontMetrics().lineSpacing() * 2)
        self._show_purpose()
        export = look.button("&Export…", self._export)
        export.setDefault(True)
        self.setLayout(
            look.column(
                look.label("Cards", bold=True),
                *self._scopes,
                look.label_for("&Format", self.format, bold=True),
                self.format,
                self._purpose,
                None,
                look.row(None, export, look.button("Cancel", self.reject)),
                margin=14,
            )
        )

    def _show_purpose(self) -> None:
        self._purpose.setText(FORMATS[self.format.currentData()].purpose)

    def _export(self) -> None:
        chosen, catalogue = FORMATS[self.format.currentData()], self._desk.catalogue
        hits = next(hits for button, hits in self._scopes.items() if button.isChecked())
        patterns = " ".join(f"*{suffix}" for suffix in chosen.suffixes)
        name = re.sub(r'[\\/:*?"<>|]', " ", catalogue.library) + chosen.suffixes[0]
        if not (path := messages.choose_file(self, "Export", f"{chosen.label} ({patterns})", name)):
            return
        reports: list[ExportReport] = []
        if self._desk.attempt(
            self,
            "Exporting",
            lambda: reports.append(catalogue.card_files.export_file(path, hits, chosen.name)),
        ):
            try_to_remember(_LAST_FORMAT, chosen.name)
            remarks = reports[0].remarks
            more = [f"And {len(remarks) - _MOST_REMARKS:,} more."] * (len(remarks) > _MOST_REMARKS)
            self.outcome = "\n\n".join(
                [f"Exported {reports[0].summary} to {path}.", *remarks[:_MOST_REMARKS], *more]
            )
            self.accept()


def export_cards(parent: QWidget, desk: Desk, listed: Hits | None, selected: Hits | None) -> None:
    dialog = ExportDialog(parent, desk, listed, selected)
    if messages.run_modal(dialog):
        messages.inform(parent, dialog.outcome)
