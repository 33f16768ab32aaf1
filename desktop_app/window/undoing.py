"""Undo and Redo in the window, and the list of everybody's recent steps."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QWidget

from database import CatalogueError
from database.errors import Cancelled
from database.storage.reversal import ChangedSince
from desktop_app.widgets import look, messages
from desktop_app.widgets.lists import ShortList
from desktop_app.window.desk import Desk


def _reverse(parent: QWidget, desk: Desk, title: str, step: Callable[[bool], object]) -> None:
    try:
        desk.perform(parent, title, lambda: step(False))
    except ChangedSince as clash:
        question = f"{clash}\n\nThose changes can stay as they are, while the rest is reversed."
        if messages.ask(parent, question, "&Reverse the rest", "Cancel") != "Cancel":
            desk.attempt(parent, title, lambda: step(True))
    except Cancelled:
        pass
    except CatalogueError as error:
        messages.complain(parent, error)


def undo(parent: QWidget, desk: Desk) -> None:
    if desk.catalogue.history.undo_label:
        _reverse(parent, desk, "Undoing", desk.catalogue.history.undo)


def redo(parent: QWidget, desk: Desk) -> None:
    if desk.catalogue.history.redo_label:
        _reverse(parent, desk, "Redoing", desk.catalogue.history.redo)


class RecentChanges(QDialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent)
        self.setWindowTitle("Recent changes")
        self._desk = desk
        self.steps = ShortList(
            "Recent changes", ["When", "Who", "What"], wide=2, hint="Nothing has been changed yet."
        )
        self.undo_button = look.button("&Undo this step", self._undo, "undo")
        note = look.label("Any step can be undone, from any desk and any day. Later work is kept.", soft=True)
        buttons = look.row(note, None, self.undo_button, look.button("Close", self.reject))
        self.setLayout(look.column(self.steps, buttons, margin=14))
        look.fit_to_screen(self, 860, 520)
        desk.changed.connect(self._list)
        self._list()
        self.steps.select_row(0)

    def _list(self) -> None:
        self.steps.fill(
            (step, step.when_in_words, step.who, step.label) for step in self._desk.catalogue.history.steps()
        )
        self.undo_button.setEnabled(self.steps.topLevelItemCount() > 0 and not self._desk.catalogue.read_only)

    def _undo(self) -> None:
        if step := self.steps.held():
            history = self._desk.catalogue.history
            _reverse(
                self, self._desk, "Undoing", lambda keep_later: history.undo_step(step.revision, keep_later)
            )
            self.steps.select_row(0)
