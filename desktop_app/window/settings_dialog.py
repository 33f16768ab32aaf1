"""The library's name and its way with dates, which every desk shares; and this desk's own name."""

from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QWidget

from database import preferences
from database.preferences import this_desk
from database.text import tidy_line
from desktop_app.desk.desk import Desk
from desktop_app.widgets import look

_MONTH_FIRST, _DAY_FIRST = range(2)


class SettingsDialog(QDialog):
    """Edits the catalogue's settings, and the name that this desk signs its changes with."""

    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent)
        self.setWindowTitle("Settings")
        self.setMinimumWidth(520)
        self._desk = desk
        settings = desk.catalogue.settings
        self.library = QLineEdit(settings["library"], placeholderText=desk.catalogue.name)
        self.dates = QComboBox()
        self.dates.addItems(["March 4, 1965 (month first)", "3 April 1965 (day first)"])
        self.dates.setCurrentIndex(_DAY_FIRST if settings["day_first"] else _MONTH_FIRST)
        self.who = QLineEdit(preferences.recall("desk name", ""), placeholderText=this_desk())
        form = look.form(
            ("&Library's name, for printouts", self.library),
            ("&3/4/65 means", self.dates),
            ("&Your name, for the history", self.who),
        )
        save = look.button("Save", self._save)
        save.setDefault(True)
        self.setLayout(look.column(form, look.row(None, save, look.button("Cancel", self.reject)), margin=16))

    def _save(self) -> None:
        catalogue = self._desk.catalogue
        who = tidy_line(self.who.text())
        settings = {
            "library": tidy_line(self.library.text()),
            "day_first": self.dates.currentIndex() == _DAY_FIRST,
        }

        def step() -> None:
            preferences.remember("desk name", who)
            catalogue.sharing.sign_as(who)
            catalogue.change_settings(**settings)

        if self._desk.attempt(self, "Saving", step):
            self.accept()
