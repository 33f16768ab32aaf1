"""The import window: what was detected, which column is which field, and what will happen."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QDialog, QWidget

from database import Card
from database.cards.kinds import KINDS
from database.exchange.conversion import Conversion
from database.exchange.importing import ImportReport, prepare, run_import
from database.exchange.sheet import ImportOptions
from desktop_app.cards.picture import CardPicture
from desktop_app.widgets import look, messages, work
from desktop_app.widgets.lists import ShortList
from desktop_app.window.desk import Desk


@dataclass(frozen=True)
class _Trial:
    conversion: Conversion
    first: Card
    report: ImportReport


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk, path: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self._desk, self._path, self._options = desk, path, ImportOptions()
        self._trial: _Trial | None = None
        self.report: ImportReport | None = None
        self.kind, self.picture, self.banner = QComboBox(), CardPicture(), messages.Banner()
        for kind in KINDS.values():
            self.kind.addItem(kind.plural, kind.name)
        self.columns = ShortList("Columns", ["Column", "Goes into"])
        self.remarks = ShortList("Remarks", ["Where", "Remark"], wide=1, hint="Nothing needs attention.")
        self.import_button = look.button("&Import", self._import)
        self.import_button.setDefault(True)
        left = look.column(
            look.row(look.label_for("&Kind of card", self.kind), self.kind, None), self.columns
        )
        top = look.row(left, self.picture)
        top.setStretch(0, 1)
        top.setStretch(1, 1)
        buttons = look.row(None, self.import_button, look.button("Cancel", self.reject))
        self.setLayout(look.column(top, self.banner, self.remarks, buttons, stretch=self.remarks, margin=14))
        look.fit_to_screen(self, 900, 600)
        self._trying = work.Background(self)
        self._trying.finished.connect(self._show_trial)
        self._trying.failed.connect(lambda error: self.banner.say(str(error), "problem"))
        self.finished.connect(lambda: self._trying.cancel(wait_seconds=2))
        self.kind.activated.connect(lambda: self._try(kind=self.kind.currentData()))
        self._try()

    def _try(self, **choices: Any) -> None:
        options = self._options = replace(self._options, **choices)
        self.import_button.setEnabled(False)
        self.banner.say("Reading the file…")

        def trial() -> _Trial:
            conversion = prepare(self._desk.catalogue, self._path, options)
            report = run_import(
                self._desk.catalogue, conversion, self._path.name, options.update, dry_run=True
            )
            return _Trial(conversion, conversion.cards()[0].card, report)

        self._trying.start(trial)

    def _show_trial(self, trial: _Trial) -> None:
        self._trial, kind, report = trial, trial.conversion.kind, trial.report
        self.kind.setCurrentIndex(self.kind.findData(kind.name))
        self.columns.fill(
            (
                heading,
                heading,
                field.label if (field := kind.field(name)) else name.capitalize() or "Kept with the card",
            )
            for heading, name in trial.conversion.mapping.items()
        )
        self.picture.show_card(trial.first)
        self.remarks.fill(
            [(None, "", remark) for remark in report.remarks] + [(None, *row) for row in report.by_row[:1000]]
        )
        self.banner.say(f"This will give {report.summary}.")
        self.import_button.setEnabled(True)
        self.import_button.setFocus()

    def _import(self) -> None:
        def step() -> None:
            if self._trial:
                self.report = run_import(
                    self._desk.catalogue, self._trial.conversion, self._path.name, self._options.update, False
                )

        if self._desk.attempt(self, "Importing", step):
            self.accept()
