"""Two desks changed the same fields of one card: shows both versions, and asks which to keep."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QWidget

from database import Card
from database.cards.cards import EditClash
from desktop_app.widgets import look
from desktop_app.widgets.side_by_side import SideBySide


class ClashDialog(QDialog):
    """Asks, for each field that two desks changed, whose value to keep."""

    def __init__(self, parent: QWidget, clash: EditClash) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Two versions of card {clash.mine.caption}")
        self._clash = clash
        self._versions = SideBySide((clash.mine, clash.theirs), ("Keep mine", "Keep theirs"), clash.fields)
        scroll = look.scroll_area()
        scroll.setWidget(self._versions)
        save = look.button("&Save", self.accept)
        save.setDefault(True)
        intro = look.label(
            f"{clash} Choose what to keep. All other changes, yours and theirs, are kept.", wrap=True
        )
        buttons = look.row(None, save, look.button("Back to the card", self.reject))
        self.setLayout(look.column(intro, scroll, buttons, stretch=scroll, margin=16))
        look.fit_to_screen(self, 680, 140 + 120 * len(clash.fields))

    def chosen(self) -> Card:
        mine = self._clash.mine
        theirs = self._clash.theirs
        taken = {name: theirs.value(name) for name in self._versions.from_second()}
        return replace(mine.with_values(mine.values | taken), revision=theirs.revision)
