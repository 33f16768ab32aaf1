"""Two versions of a card, field by field, with a choice wherever they differ."""

from collections.abc import Collection

from PySide6.QtWidgets import QButtonGroup, QGridLayout, QPlainTextEdit, QRadioButton, QWidget

from database import Card
from desktop_app.widgets import look


class SideBySide(QWidget):
    def __init__(self, cards: tuple[Card, Card], choices: tuple[str, str], names: Collection[str]) -> None:
        """`names` are the fields to choose in. The first card's value is chosen to begin with."""
        super().__init__()
        self._seconds: dict[str, QRadioButton] = {}
        grid = QGridLayout()
        fields = {field.name: field for card in cards for field in card.declared if field.name in names}
        for place, field in enumerate(fields.values()):
            grid.addWidget(look.label(field.label, bold=True), 2 * place, 0)
            group, long = QButtonGroup(self), max(len(card.shown(field.name)) for card in cards) > 40
            for side, (card, choice) in enumerate(zip(cards, choices, strict=True), 1):
                button, text = (
                    QRadioButton(look.literal(choice)),
                    QPlainTextEdit(card.shown(field.name), readOnly=True, tabChangesFocus=True),
                )
                button.setAccessibleName(f"{field.label}: {choice}")
                button.setChecked(side == 1)
                group.addButton(button)
                text.setAccessibleName(button.accessibleName())
                text.setPlaceholderText("(blank)")
                text.setFixedHeight(self.fontMetrics().height() * (4 if long else 1) + 14)
                grid.addWidget(button, 2 * place, side)
                grid.addWidget(text, 2 * place + 1, side)
            self._seconds[field.name] = button
        self.setLayout(look.column(grid, None))

    def from_second(self) -> set[str]:
        return {name for name, button in self._seconds.items() if button.isChecked()}
