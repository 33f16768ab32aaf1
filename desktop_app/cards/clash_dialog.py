"""Two desks changed the same fields of one card: shows both versions, and asks which to keep."""

from dataclasses import replace

from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QGridLayout,
    QPlainTextEdit,
    QRadioButton,
    QWidget,
)

from database import Card
from database.cards.drawer import EditClash
from database.cards.kinds import KINDS
from desktop_app.widgets import look


class ClashDialog(QDialog):
    def __init__(self, parent: QWidget, clash: EditClash) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Two versions of card {clash.mine.caption}")
        self._clash = clash
        self.theirs: dict[str, QRadioButton] = {}
        grid = QGridLayout()
        for place, field in enumerate(
            one for one in KINDS[clash.mine.kind].fields if one.name in clash.fields
        ):
            grid.addWidget(look.label(field.label, bold=True), 2 * place, 0)
            group = QButtonGroup(self)
            for side, (card, whose) in enumerate(
                ((clash.mine, "Keep mine"), (clash.theirs, "Keep theirs")), 1
            ):
                choice, text = QRadioButton(whose), QPlainTextEdit(card.shown(field.name), readOnly=True)
                choice.setAccessibleName(f"{field.label}: {whose}")
                choice.setChecked(card is clash.mine)
                group.addButton(choice)
                text.setAccessibleName(choice.accessibleName())
                text.setPlaceholderText("(blank)")
                text.setFixedHeight(76)
                grid.addWidget(choice, 2 * place, side)
                grid.addWidget(text, 2 * place + 1, side)
            self.theirs[field.name] = choice
        scroll = look.scroll_area()
        scroll.setWidget(look.panel(look.column(grid, None)))
        self.save_button = look.button("&Save", self.accept)
        self.save_button.setDefault(True)
        intro = look.label(
            f"{clash} Choose what to keep. All other changes, yours and theirs, are kept.", wrap=True
        )
        buttons = look.row(None, self.save_button, look.button("Back to the card", self.reject))
        self.setLayout(look.column(intro, scroll, buttons, stretch=scroll, margin=16))
        look.fit_to_screen(self, 680, 140 + 120 * len(self.theirs))

    def chosen(self) -> Card:
        mine, theirs = self._clash.mine, self._clash.theirs
        taken = {name for name, choice in self.theirs.items() if choice.isChecked()}
        values = {
            f.name: (theirs if f.name in taken else mine).value(f.name) for f in KINDS[mine.kind].fields
        }
        return replace(mine.with_values(values), revision=theirs.revision)
