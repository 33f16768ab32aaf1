"""The list of everybody's recent steps, any of which can be undone."""

from PySide6.QtWidgets import QDialog, QWidget

from desktop_app.desk.desk import Desk
from desktop_app.desk.undoing import reverse
from desktop_app.widgets import look
from desktop_app.widgets.lists import ShortList


class RecentChanges(QDialog):
    """Lists the latest steps from all desks, and undoes the marked one."""

    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent)
        self.setWindowTitle("Recent changes")
        self._desk = desk
        self.steps = ShortList(
            "Recent changes", ["When", "Who", "What"], wide=2, hint="Nothing has been changed yet."
        )
        self.undo_button = look.button("&Undo this step", self._undo, "undo")
        note = look.label("Steps from any desk and any day can be undone. Later work is kept.", soft=True)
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
        if step := self.steps.current_value():
            history = self._desk.catalogue.history
            reverse(
                self,
                self._desk,
                "Undoing",
                step.label,
                lambda keep_later: history.undo_step(step.revision, keep_later),
            )
            self.steps.select_row(0)
