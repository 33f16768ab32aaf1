"""Asks for one term, or for a combination."""

from PySide6.QtWidgets import QDialog, QWidget

from database.model.term import Term
from desktop_app.desk.desk import Desk
from desktop_app.thesaurus.term_finder import TermFinder
from desktop_app.widgets import look, messages


class TermPicker(QDialog):
    """Collects the names of the chosen descriptors in `names`."""

    def __init__(self, parent: QWidget, desk: Desk, prompt: str, allow_new: bool, several: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose a descriptor")
        self._desk = desk
        self._several = several
        self.names: list[str] = []
        self.finder = TermFinder(desk, allow_new)
        self.so_far = look.label(bold=True, wrap=True)
        self.finder.box.setAccessibleName(prompt)
        self.finder.chosen.connect(self._take)
        self.done_button = look.button("&OK", self._finish)
        buttons = look.row(None, self.done_button, look.button("Cancel", self.reject))
        self.setLayout(
            look.column(
                look.label(prompt, wrap=True),
                self.finder,
                self.so_far,
                buttons,
                stretch=self.finder,
                margin=14,
            )
        )
        self.so_far.setVisible(several)
        look.fit_to_screen(self, 520, 400)

    def _take(self, chosen: Term | str) -> None:
        if isinstance(chosen, str):
            self.names.append(chosen)
        else:
            self.names += [one.name for one in self._desk.vocabulary.postable(chosen)]
        self.so_far.setText("USE " + " AND ".join(self.names))
        self.finder.box.clear()
        if not self._several:
            self.accept()

    def _finish(self) -> None:
        self.finder.take()
        if self.names:
            self.accept()


def pick_terms(
    parent: QWidget, desk: Desk, prompt: str, allow_new: bool = False, several: bool = False
) -> list[str]:
    """Empty if the user thinks better of it."""
    dialog = TermPicker(parent, desk, prompt, allow_new, several)
    return dialog.names if messages.run_modal(dialog) else []
