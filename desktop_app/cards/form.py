"""The fields of one kind of card, the everyday ones first and the rest folded away."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from database import CatalogueError, preferences
from database.cards.fields import Field, Value
from database.cards.kinds import Kind
from database.errors import BadValue
from desktop_app.cards.field_input import FieldInput
from desktop_app.widgets import look
from desktop_app.window.desk import Desk


class CardForm(QWidget):
    edited = Signal()

    def __init__(self, desk: Desk, kind: Kind) -> None:
        super().__init__()
        self._desk, self.kind = desk, kind
        self.inputs: dict[str, FieldInput] = {}
        self.more = look.tool_button("&More fields")
        self.more.setCheckable(True)
        self.more.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 2, 10, 2)
        self._rows.setVerticalSpacing(8)
        self._rows.setHorizontalSpacing(12)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        folded = [field for field in kind.fields if field.folded]
        for field in kind.fields:
            if not field.folded:
                self._add(field)
        if folded:
            names = ", ".join(field.label.lower() for field in folded[:3]) + "…" * (len(folded) > 3)
            self.more.setText(f"&More fields: {look.literal(names)}")
            self._rows.addRow(look.row(self.more, None))
            for field in folded:
                self._add(field)
        self.more.toggled.connect(self._unfold)
        self.more.clicked.connect(self._on_more)
        self._unfold(False)

    def _add(self, field: Field) -> None:
        made = FieldInput(
            field, lambda: self._desk.catalogue.settings["day_first"], partial(self._offers, field)
        )
        made.edited.connect(self.edited)
        self.inputs[field.name] = made
        self._rows.addRow(look.label_for(look.literal(field.label), made.box), made)

    def _offers(self, field: Field) -> list[str]:
        earlier = []
        with suppress(CatalogueError):
            earlier = self._desk.catalogue.cards.earlier_values(field.name) if field.listed else []
        return list(dict.fromkeys([*earlier, *field.choices]))

    def _unfold(self, unfolded: bool) -> None:
        self.more.setIcon(look.icon("chevron-down" if unfolded else "chevron-right"))
        for one in self.inputs.values():
            self._rows.setRowVisible(one, unfolded or not one.field.folded)

    def _on_more(self, unfolded: bool) -> None:
        preferences.try_to_remember(f"more fields: {self.kind.name}", unfolded)
        if unfolded:
            next(one for one in self.inputs.values() if one.field.folded).setFocus()

    def typed(self) -> dict[str, str]:
        return {name: one.text for name, one in self.inputs.items() if one.text.strip()}

    def load(self, typed: Mapping[str, str]) -> None:
        for name, one in self.inputs.items():
            one.set_text(typed.get(name, ""))
        needed = any(one.field.folded and one.text for one in self.inputs.values())
        self.more.setChecked(
            self.more.parent() is not None
            and (needed or preferences.recall(f"more fields: {self.kind.name}", False))
        )

    def understood(self) -> dict[str, Value]:
        """The values of those fields that can be read."""
        values = {}
        for name, one in self.inputs.items():
            with suppress(BadValue):
                values[name] = one.value()
        return values

    def check(self) -> FieldInput | None:
        """Marks every bad value, and returns the first."""
        bad = [one for one in self.inputs.values() if not one.check()]
        if any(one.field.folded for one in bad):
            self.more.setChecked(True)
        return next(iter(bad), None)
