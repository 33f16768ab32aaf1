"""The window in which cards are typed."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QDialog, QWidget

from database import Card, CatalogueError
from database.cards.drawer import EditClash
from database.cards.kinds import KINDS
from database.errors import Cancelled, InvalidCard
from database.text import series, shortened
from desktop_app.cards.clash_dialog import ClashDialog
from desktop_app.cards.descriptor_box import DescriptorBox
from desktop_app.cards.drafts import Draft, DraftFile
from desktop_app.cards.form import CardForm
from desktop_app.cards.picture import CardPicture
from desktop_app.widgets import look, messages
from desktop_app.widgets.lists import ENTER_KEYS
from desktop_app.window.desk import Desk


class CardEditor(QDialog):
    saved = Signal(object)

    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent)
        self._desk, self._card = desk, Card()
        self._file: DraftFile | None = None
        # Text typed under another kind, kept in case the clerk switches back.
        self._set_aside: dict[str, str] = {}
        self._warned: list[str] = []
        self.kind = QComboBox()
        for kind in KINDS.values():
            self.kind.addItem(kind.label, kind.name)
        self._scroll = look.scroll_area()
        self.picture, self.descriptors, self.banner = CardPicture(), DescriptorBox(desk), messages.Banner()
        self.next_button = look.button("Save and next  (Ctrl+Enter)", self.save_and_go_on)
        self.save_button = look.button("Save and close  (Ctrl+S)", self.save_and_close)
        self._pause = QTimer(self, singleShot=True, interval=300)
        self._pause.timeout.connect(self._after_pause)
        self._lay_out()
        self._build_form(self._card.kind)
        self._loaded = self.draft()
        self.descriptors.edited.connect(self._on_edit)
        self.kind.activated.connect(self._change_kind)
        QShortcut(QKeySequence.StandardKey.Save, self, self.save_and_close)
        QShortcut(QKeySequence.StandardKey.New, self, lambda: self.start(Card(kind=self.form.kind.name)))

    def _lay_out(self) -> None:
        chooser = look.row(look.label_for("&Kind of card", self.kind, bold=True), self.kind, None)
        left = look.column(chooser, self._scroll, self.picture, stretch=self._scroll)
        body = look.row(left, self.descriptors)
        body.setSpacing(18)
        body.setStretch(0, 6)
        body.setStretch(1, 5)
        self.next_button.setDefault(True)
        buttons = look.row(None, self.next_button, self.save_button, look.button("Close", self.reject))
        self.setLayout(look.column(body, self.banner, buttons, stretch=body, margin=14))
        look.fit_to_screen(self, 1000, 660)

    def _build_form(self, kind: str) -> None:
        self.form = CardForm(self._desk, KINDS[kind])
        if old := self._scroll.takeWidget():
            old.deleteLater()
        self._scroll.setWidget(self.form)
        self.kind.setCurrentIndex(self.kind.findData(kind))
        self.form.edited.connect(self._on_edit)
        self.form.inputs["number"].left.connect(self._warn_of_number)
        boxes = self.descriptors
        order = [self.kind, *(one.box for one in self.form.inputs.values()), boxes.finder.box, boxes.on_card]
        for first, second in zip(order, [*order[1:], boxes.code_button], strict=True):
            self.setTabOrder(first, second)

    def _change_kind(self) -> None:
        self._set_aside = {
            n: text for n, text in self._set_aside.items() if n not in self.form.inputs
        } | self.form.typed()
        self._build_form(self.kind.currentData())
        self.form.load(self._set_aside)
        self.kind.setFocus()
        self._on_edit()

    def start(self, card: Card) -> bool:
        """Opens a card, or a blank one. False if the clerk would rather stay with what is being typed."""
        look.bring_forward(self)
        if card.id and card.id == self._card.id and self.is_modified:
            return True
        if not self.may_leave():
            return False
        self.show_card(card)
        self.banner.clear()
        return True

    def show_card(self, card: Card) -> None:
        typed = {field.name: shown for field in KINDS[card.kind].fields if (shown := card.shown(field.name))}
        unfinished = card.unread.get("descriptors", "")
        self._load(card, Draft(card.kind, typed, list(card.descriptors), dict(card.codes), unfinished))
        self._loaded = self.draft()

    def resume(self, file: DraftFile, draft: Draft) -> None:
        card = Card(kind=draft.kind)
        with suppress(CatalogueError):
            card = (
                replace(self._desk.catalogue.cards.get(draft.card_id), revision=draft.revision)
                if draft.card_id
                else card
            )
        self.start(card)
        self._file = file
        self._load(card, draft)

    def _load(self, card: Card, draft: Draft) -> None:
        self._card, self._set_aside, self._warned = card, {}, []
        if draft.kind != self.form.kind.name:
            self._build_form(draft.kind)
        self.form.load(draft.typed)
        self.descriptors.load(draft.descriptors, draft.codes, draft.unfinished_descriptor)
        self.setWindowTitle(f"Card {card.caption}" if card.id else "New card")
        first = self.form.inputs["number"]
        first.setFocus()
        self._scroll.ensureWidgetVisible(first)
        self._pause.start(0)

    def draft(self) -> Draft:
        box = self.descriptors
        typed = {
            name: text for name, text in self._set_aside.items() if name not in self.form.inputs
        } | self.form.typed()
        return Draft(
            self.form.kind.name,
            typed,
            list(box.names),
            dict(box.codes),
            box.finder.typed,
            self._card.id,
            self._card.revision,
        )

    @property
    def is_modified(self) -> bool:
        now = self.draft()
        return (now if self._card.id else replace(now, kind=self._loaded.kind)) != self._loaded

    def _on_edit(self) -> None:
        # Not restarted, or a clerk who never pauses would never be saved.
        if not self._pause.isActive():
            self._pause.start(300)

    def _after_pause(self) -> None:
        self.keep_draft()
        # The fields come first; the picture is for when there is room to spare.
        spare = (
            self._scroll.height()
            + self.picture.height() * self.picture.isVisible()
            - self.form.sizeHint().height()
        )
        self.picture.setVisible(spare >= self.picture.height())
        if self.picture.isVisible():
            self.picture.show_card(replace(self._typed_card(), codes=self.descriptors.expected_codes()))

    def keep_draft(self) -> None:
        if not self.is_modified:
            self._discard_draft()
            return
        try:
            self._file = self._file or DraftFile.new(self._desk.catalogue)
            self._file.write(self.draft())
        except CatalogueError as error:
            self.banner.say(f"No safety copy of this card can be kept while you type. {error}", "warning")

    def _discard_draft(self) -> None:
        if self._file:
            self._file.discard()
            self._file = None

    def _typed_card(self) -> Card:
        box, old_kind = self.descriptors, KINDS[self._card.kind]
        labels = {field.name: field.label for kind in (*KINDS.values(), old_kind) for field in kind.fields}
        # What was typed in a field that this kind lacks stays with the card.
        spare = {labels[name]: text for name, text in self._set_aside.items() if name not in self.form.inputs}
        return replace(
            self._card.with_values(self.form.understood()),
            kind=self.form.kind.name,
            descriptors=tuple(box.names),
            codes=dict(box.codes),
            extras={**self._card.extras, **spare},
            unread={},
        )

    def _warn_of_number(self) -> str:
        field, warning = self.form.inputs["number"], ""
        with suppress(CatalogueError):
            for other in self._desk.catalogue.cards.numbered(field.text, self._card.id)[:1]:
                facts = ", ".join(
                    filter(
                        None,
                        (
                            KINDS[other.kind].label.lower(),
                            other.shown("date"),
                            "in the trash" * other.trashed,
                        ),
                    )
                )
                warning = f"{other.number} is already the number of “{shortened(other.title, 90)}” ({facts})."
                field.warn(warning)
        return warning

    def _warnings(self, card: Card) -> list[str]:
        found = [self._warn_of_number()] if card.number != self._card.number or not card.id else []
        found += [
            f"“{name}” is new, but “{alike.name}” exists." for name, alike in self.descriptors.doubts.items()
        ]
        missing = [
            name
            for name in ("number", "title")
            if not card.value(name) and (self._card.value(name) or not card.id)
        ]
        found += [f"The card has no {series(missing)}, so it will wait under “To finish”."] * bool(missing)
        return list(filter(None, found))

    def save(self) -> Card | None:
        """None if something needs the clerk's attention first. What was typed always stays."""
        bad, finished = self.form.check(), self.descriptors.take_unfinished()
        if bad or not finished:
            self._refuse(
                {bad.field.name: bad.problem} if bad else {"descriptors": self.descriptors.banner.text()}
            )
            return None
        card = self._typed_card()
        if (
            (card.number or card.title)
            and (warnings := self._warnings(card))
            and not set(warnings) <= set(self._warned)
        ):
            self._warned = warnings
            self.banner.say(f"Not saved yet. {' '.join(warnings)} Save again if that is right.", "warning")
            QApplication.beep()
            return None
        self.keep_draft()
        try:
            stored = self._store(card)
        except InvalidCard as error:
            self._refuse(error.problems)
            return None
        except CatalogueError as error:
            self.banner.say(f"Not saved. {error} What you typed is kept here.", "problem")
            return None
        self.show_card(stored)
        self._discard_draft()
        self.saved.emit(stored)
        return stored

    def _store(self, card: Card) -> Card:
        try:
            return self._desk.perform(self, "Saving the card", lambda: self._desk.catalogue.cards.save(card))
        except EditClash as clash:
            if not messages.run_modal(dialog := ClashDialog(self, clash)):
                raise Cancelled from None
            return self._store(dialog.chosen())

    def _refuse(self, problems: dict[str, str]) -> None:
        for name, problem in reversed(problems.items()):
            if one := self.form.inputs.get(name):
                one.setFocus()
                one.mark(problem)
                self._scroll.ensureWidgetVisible(one)
            else:
                self.descriptors.setFocus()
        self.banner.say(f"Not saved yet. {' '.join(problems.values())}", "problem")
        QApplication.beep()

    def save_and_go_on(self) -> None:
        if stored := self.save():
            self.show_card(Card(kind=stored.kind))
            self.banner.say(f"Saved: {stored.number}  {shortened(stored.title, 90)}", "done")

    def save_and_close(self) -> None:
        if not self.is_modified or self.save():
            self.accept()

    def may_leave(self) -> bool:
        if not self.is_modified:
            return True
        answer = messages.ask(
            self, "This card has changes that are not saved yet.", "&Save", "&Discard them", "Keep typing"
        )
        if answer == "Discard them":
            self.show_card(Card(kind=self.form.kind.name))
            self._discard_draft()
            return True
        return answer == "Save" and self.save() is not None

    def reject(self) -> None:
        if self.may_leave():
            super().reject()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in ENTER_KEYS:
            super().keyPressEvent(event)
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.save_and_go_on()
        elif isinstance(focused := self.focusWidget(), QAbstractButton):
            focused.click()
        else:
            self.focusNextChild()
