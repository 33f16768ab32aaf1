"""The window in which cards are typed."""

import datetime
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QDialog, QPlainTextEdit, QWidget

from database import Card, CatalogueError
from database.cards.added_fields import PREFIX
from database.cards.automatic_indexing import indexed_by_computer
from database.cards.drawer import EditClash
from database.cards.kinds import KINDS
from database.errors import Cancelled, InvalidCard
from database.text import shortened
from desktop_app.cards import cautions, input_control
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
        # The cards to come after this one, when working through "To index" or "To finish".
        self._queue: list[int] = []
        self._in_queue = False
        self._offered_number, self._began = "", datetime.datetime.now()
        self._proposal: dict[str, Any] = {}
        self.skip_button = look.button("Skip  (Ctrl+J)", self.skip)
        self.propose_button = look.button("Index from the full te&xt", self._propose, "auto-fix")
        self.abstract = QPlainTextEdit(readOnly=True)
        self.abstract.setAccessibleName("The abstract, for reading")
        self.abstract.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.abstract.hide()
        self.waiting = look.label(soft=True)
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
        QShortcut(QKeySequence("Ctrl+J"), self, self.skip)
        QShortcut(QKeySequence("Ctrl+P"), self, self._toggle_pin)
        QShortcut(QKeySequence("Ctrl+D"), self, self._save_and_copy)
        QShortcut(QKeySequence.StandardKey.New, self, lambda: self.start(Card(kind=self.form.kind.name)))

    def _lay_out(self) -> None:
        chooser = look.row(
            look.label_for("&Kind of card", self.kind, bold=True), self.kind, None, self.propose_button
        )
        left = look.column(chooser, self._scroll, self.picture, self.abstract, stretch=self._scroll)
        body = look.row(left, self.descriptors)
        body.setSpacing(18)
        body.setStretch(0, 6)
        body.setStretch(1, 5)
        self.next_button.setDefault(True)
        buttons = look.row(
            self.waiting,
            None,
            self.skip_button,
            self.next_button,
            self.save_button,
            look.button("Close", self.reject),
        )
        self.setLayout(look.column(body, self.banner, buttons, stretch=body, margin=14))
        look.fit_to_screen(self, 1000, 660)

    def _build_form(self, kind: str) -> None:
        self.form = CardForm(self._desk, self._desk.catalogue.kinds[kind])
        if old := self._scroll.takeWidget():
            old.deleteLater()
        self._scroll.setWidget(self.form)
        self.kind.setCurrentIndex(self.kind.findData(kind))
        self.form.edited.connect(self._on_edit)
        self.form.inputs["number"].left.connect(self._warn_of_number)
        self.form.inputs["title"].left.connect(self._warn_of_duplicate)
        self.propose_button.setVisible(kind == "clipping")
        self.descriptors.schemes.setVisible(kind == "biography")
        boxes = self.descriptors
        order = [
            self.kind,
            *(box for one in self.form.inputs.values() for box in one.focus_chain),
            boxes.finder.box,
            boxes.on_card,
        ]
        for first, second in zip(order, [*order[1:], boxes.code_button], strict=True):
            self.setTabOrder(first, second)

    def _change_kind(self) -> None:
        self._set_aside = {
            n: text for n, text in self._set_aside.items() if n not in self.form.inputs
        } | self.form.typed()
        self._build_form(self.kind.currentData())
        if not self._card.id and self._set_aside.get("number", "") == self._offered_number:
            self._set_aside["number"] = self._offer_number()
        self.form.load(self._set_aside)
        self.kind.setFocus()
        self._on_edit()

    def _offer_number(self) -> str:
        self._offered_number = ""
        with suppress(CatalogueError):
            self._offered_number = self._desk.catalogue.cards.next_number(self.form.kind.name)
        return self._offered_number

    def start(self, card: Card, queue: Iterable[int] | None = None) -> bool:
        """Opens a card, or a blank one. False if the clerk would rather stay with what is being typed."""
        look.bring_forward(self)
        if card.id and card.id == self._card.id and self.is_modified:
            return True
        if not self.may_leave():
            return False
        self._queue, self._in_queue = list(queue or ()), queue is not None
        self.show_card(card)
        self.banner.clear()
        return True

    def start_copy(self, card: Card) -> None:
        control = dict.fromkeys(
            ("number", "worker", "indexed_on", "finished_on", "times", "cross_references")
        )
        if self.start(Card(kind=card.kind, descriptors=card.descriptors).with_values(card.values | control)):
            self.banner.say(f"A new card, copied from {card.caption}. Change what differs.")

    def show_card(self, card: Card) -> None:
        if self.form.kind is not self._desk.catalogue.kinds[card.kind]:
            self._build_form(card.kind)
        typed = {name: shown for name in self.form.inputs if (shown := card.shown(name))}
        if not card.id:
            typed = self.form.pinned() | typed | {"number": self._offer_number()}
        self._load(
            card,
            Draft(
                card.kind, typed, list(card.descriptors), dict(card.codes), card.unread.get("descriptors", "")
            ),
        )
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
        self._began, self._proposal = datetime.datetime.now(), {}
        self.descriptors.suggestions.forget()
        self.skip_button.setVisible(bool(self._queue))
        self.waiting.setText(
            f"{len(self._queue):,} more after this one"
            if self._queue
            else "Ctrl+P pins a field.  Ctrl+D saves and copies."
        )
        self._scroll.verticalScrollBar().setValue(0)
        self._first_to_do().setFocus()
        self._pause.start(0)

    def _first_to_do(self) -> QWidget:
        inputs = self.form.inputs
        if not self._card.id:
            # Past a number that has been offered.
            return list(inputs.values())[
                bool(self._offered_number and inputs["number"].text == self._offered_number)
            ]
        wanting = (
            one
            for name, one in inputs.items()
            if one.problem or (name in ("number", "title") and not one.text)
        )
        return next(wanting, None) or (
            self.descriptors if self._in_queue and not self._card.descriptors else inputs["number"]
        )

    def _toggle_pin(self) -> None:
        for name, one in self.form.inputs.items():
            if name != "number" and one.isAncestorOf(self.focusWidget()):
                one.toggle_pin()

    def _propose(self) -> None:
        inputs = self.form.inputs
        question = "Replace the synopsis and subject terms that are typed here?"
        try:
            proposed = indexed_by_computer(self._typed_card())
        except CatalogueError as error:
            self.banner.say(str(error), "problem")
            self.form.more.setChecked(True)
            inputs["full_text"].setFocus()
            return
        if (
            not (inputs["synopsis"].text or inputs["subject_terms"].text)
            or messages.ask(self, question, "&Replace", "Cancel") != "Cancel"
        ):
            self._proposal = dict(proposed.fields)
            for name in ("synopsis", "subject_terms"):
                inputs[name].set_text(proposed.shown(name))
            self.banner.say("Proposed by the computer. Read it through, and correct what is wrong.")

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
        return self._essence(now) != self._essence(self._loaded)

    def _essence(self, draft: Draft) -> Draft:
        """On a new card, choosing a kind or being offered a number is not yet typing."""
        offered = draft is self._loaded or draft.typed.get("number") == self._offered_number
        typed = {name: text for name, text in draft.typed.items() if not (name == "number" and offered)}
        return draft if self._card.id else replace(draft, kind="", typed=typed)

    def _on_edit(self) -> None:
        # Not restarted, or a clerk who never pauses would never be saved.
        if not self._pause.isActive():
            self._pause.start(300)

    def _after_pause(self) -> None:
        self.keep_draft()
        self.descriptors.suggestions.suggest_for(self._typed_card().subject_text, self._card.id)
        # The fields come first. Spare room shows a folded abstract, which an indexer needs, or else the card.
        folded = (one.text for one in self.form.inputs.values() if one.field.summarises and one.isHidden())
        abstract, height = "\n".join(folded).strip(), self.picture.height()
        room = self._scroll.height() + sum(
            part.height() for part in (self.picture, self.abstract) if part.isVisible()
        )
        spare = room - self.form.sizeHint().height() >= height
        self.picture.setVisible(spare and not abstract)
        self.abstract.setVisible(spare and bool(abstract))
        self.abstract.setFixedHeight(height)
        if abstract != self.abstract.toPlainText():
            self.abstract.setPlainText(abstract)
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
        box = self.descriptors
        labels = {
            field.name: field.label for kind in self._desk.catalogue.kinds.values() for field in kind.fields
        }
        # What was typed in a field that this kind lacks stays with the card, as do fields taken off the form.
        spare = {
            labels.get(name, name): text
            for name, text in self._set_aside.items()
            if name not in self.form.inputs
        }
        withdrawn = {
            name: value
            for name, value in self._card.fields.items()
            if name.startswith(PREFIX) and name not in self._set_aside
        }
        return replace(
            self._card.with_values(withdrawn | self.form.understood()),
            kind=self.form.kind.name,
            descriptors=tuple(box.names),
            codes=dict(box.codes),
            extras={**self._card.extras, **spare},
            unread={},
        )

    def _warn_of_number(self) -> str:
        if warning := cautions.number_in_use(self._desk.catalogue, self._typed_card()):
            self.form.inputs["number"].warn(warning)
        return warning

    def _warn_of_duplicate(self) -> None:
        if not self._card.id and (
            warning := cautions.likely_duplicate(self._desk.catalogue, self._typed_card())
        ):
            self.form.inputs["title"].warn(warning)

    def _warnings(self, card: Card) -> list[str]:
        found = [self._warn_of_number()] if card.number != self._card.number or not card.id else []
        found += [
            f"“{name}” is new, but “{alike.name}” exists." for name, alike in self.descriptors.doubts.items()
        ]
        return list(filter(None, [*found, cautions.incomplete(card, self._card)]))

    def save(self) -> Card | None:
        """None if something needs the clerk's attention first. What was typed always stays."""
        bad, finished = self.form.check(), self.descriptors.take_unfinished()
        if bad or not finished:
            self._refuse(
                {bad.field.name: bad.problem} if bad else {"descriptors": self.descriptors.banner.text()}
            )
            return None
        number = self.form.inputs["number"]
        if not self._card.id and number.text == self._offered_number != "":
            # Another desk may have taken it meanwhile.
            number.set_text(self._offer_number() or number.text)
        card = input_control.stamped(
            self._typed_card(), self._card, self._proposal, self._desk.catalogue.store.who, self._began
        )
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
        if not self._card.id and not self.is_modified:
            self.banner.say("Nothing has been typed on this card yet.")
        elif stored := self.save():
            self._go_on(stored.kind)
            waits = "  It waits under “To finish”." * (not stored.title)
            self.banner.say(f"Saved: {stored.number}  {shortened(stored.title, 90)}{waits}", "done")

    def _go_on(self, kind: str) -> None:
        while self._queue:
            if cards := [
                card for card in self._desk.catalogue.cards.read([self._queue.pop(0)]) if not card.trashed
            ]:
                self.show_card(cards[0])
                return
        self.show_card(Card(kind=kind))

    def skip(self) -> None:
        if self._queue and self.may_leave():
            self._go_on(self.form.kind.name)
            self.banner.clear()

    def _save_and_copy(self) -> None:
        if stored := self.save():
            self.start_copy(stored)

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

    def hideEvent(self, event: QHideEvent) -> None:
        self._pause.stop()
        self.descriptors.suggestions.working.cancel(wait_seconds=1)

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
