"""One term's record, and everything that can be done to it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QInputDialog, QMenu, QPlainTextEdit, QPushButton, QWidget

from database import CatalogueError
from database.errors import Cancelled
from database.model import rules
from database.model.codes import show_code
from database.model.term import Term
from database.text import count_of, tidy_paragraphs
from desktop_app.desk.desk import Desk
from desktop_app.thesaurus.picker import pick_terms
from desktop_app.widgets import look, messages
from desktop_app.widgets.lists import ShortList

# A row of the relations list: the term that it leads to, if any, and the step that removes it, if one can.
Relation = tuple[int | None, Callable[[], object] | None]


class TermRecord(QWidget):
    term_wanted = Signal(int)
    cards_wanted = Signal(str)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._thesaurus = desk, desk.catalogue.thesaurus
        self.term: Term | None = None
        self.name, self.facts = look.label(bold=True, scale=1.35, wrap=True), look.label(soft=True, wrap=True)
        self.note = QPlainTextEdit(
            tabChangesFocus=True, placeholderText="What this term covers, and what it does not"
        )
        self.note.setFixedHeight(self.fontMetrics().height() * 4 + 12)
        self.note.setReadOnly(desk.catalogue.read_only)
        self.note.installEventFilter(self)
        self.relations = ShortList("Relations", ["Relation", "Term", "Cards"], (2,), 1, "No relations yet.")
        self.banner = messages.Banner()
        self.add_button, self.change_button = (
            QPushButton("&Add", autoDefault=False),
            QPushButton("C&hange", autoDefault=False),
        )
        self.add_button.setMenu(QMenu(self))
        self.change_button.setMenu(QMenu(self))
        self.remove_button = look.button("&Remove", lambda: self._remove(self.relations.current_value()))
        self.cards_button = look.button(
            "Show &cards", lambda: self.cards_wanted.emit(self.term.name if self.term else "")
        )
        buttons = look.row(self.add_button, self.remove_button, None, self.change_button, self.cards_button)
        note = look.label_for("Scope &note", self.note)
        self.setLayout(
            look.column(
                self.name,
                self.facts,
                note,
                self.note,
                self.relations,
                self.banner,
                buttons,
                stretch=self.relations,
            )
        )
        for button in (self.add_button, self.remove_button, self.change_button):
            button.setVisible(not desk.catalogue.read_only)
        self.relations.chosen.connect(
            lambda relation: self.term_wanted.emit(relation[0]) if relation[0] else None
        )
        self.relations.discarded.connect(self._remove)
        self.relations.currentItemChanged.connect(self._enable_remove)
        self.show_term(None)

    def show_term(self, term: Term | None) -> None:
        same = bool(term and self.term and term.id == self.term.id)
        typing = self._note_is_edited()
        if not same:
            self.banner.clear()
            self.save_note()
        self.term = term
        self.setEnabled(term is not None)
        self.name.setText(term.name if term else "No term chosen")
        self.facts.setText(self._facts(term) if term else "")
        if not (same and typing):
            self.note.setPlainText(term.scope_note if term else "")
        self.relations.fill(self._relations(term) if term else ())
        self._fill_menus(term)
        self._enable_remove()

    def _facts(self, term: Term) -> str:
        own, below = self._thesaurus.card_count(term.id), len(self._desk.catalogue.finder.under(term))
        code = f"code {term.code_text}" if term.code is not None else "no code until it is used"
        facts = (
            ["Lead-in", *[f"its old {code} still finds the cards"] * (term.code is not None)]
            if term.is_lead_in
            else ["Descriptor", code]
        )
        facts.append(count_of(own, "card") + f", {below:,} with narrower terms" * (below > own))
        return "  ·  ".join(facts + [f"from {term.standard}"] * bool(term.standard))

    def _relations(self, term: Term) -> list[tuple[Relation, str, str, int | str]]:
        thesaurus, vocabulary, categories = (
            self._thesaurus,
            self._thesaurus.vocabulary,
            self._desk.catalogue.categories,
        )
        groups: list[tuple[str, tuple[int, ...], Callable[[str], object] | None]] = [
            ("Use", term.use, None),
            ("Used for", vocabulary.used_for(term.id), thesaurus.retire),
            ("Broader", term.broader, partial(thesaurus.remove_broader, term.name)),
            (
                "Narrower",
                vocabulary.narrower(term.id),
                lambda other: thesaurus.remove_broader(other, term.name),
            ),
            ("Related", term.related, partial(thesaurus.remove_related, term.name)),
        ]
        rows: list[tuple[Relation, str, str, int | str]] = []
        for label, others, remove in groups:
            for place, other in enumerate(vocabulary.filed(others)):
                partners = " and ".join(vocabulary[one].name for one in other.use if one != term.id)
                cards = len(self._desk.catalogue.finder.under(other)) if other.is_descriptor else 0
                relation = (other.id, partial(remove, other.name) if remove else None)
                rows.append(
                    (
                        relation,
                        "and" if place and label == "Use" else label,
                        other.name + f"  (with {partners})" * bool(partners),
                        cards or "",
                    )
                )
        for code in term.categories:
            rows.append(
                (
                    (None, partial(categories.assign, term.name, code, False)),
                    "Category",
                    f"{code}  {categories.all().get(code, '')}",
                    "",
                )
            )
        return rows

    def _fill_menus(self, term: Term | None) -> None:
        add, change = self.add_button.menu(), self.change_button.menu()
        add.clear()
        change.clear()
        self.add_button.setEnabled(bool(term and term.is_descriptor))
        if term is None:
            return
        thesaurus, name = self._thesaurus, term.name
        add.addAction(
            "&Broader term…",
            lambda: self._relate(f"A broader term of “{name}”", partial(thesaurus.add_broader, name)),
        )
        add.addAction(
            "&Narrower term…",
            lambda: self._relate(
                f"A narrower term of “{name}”", lambda other: thesaurus.add_broader(other, name)
            ),
        )
        add.addAction(
            "&Related term…",
            lambda: self._relate(f"A term related to “{name}”", partial(thesaurus.add_related, name)),
        )
        add.addAction(
            "&Lead-in…",
            lambda: self._named(
                f"Another name for “{name}”", "", lambda other: thesaurus.add_lead_in(other, [name])
            ),
        )
        add.addAction("&Category…", partial(self._categorize, name))
        change.addAction(
            "&Rename…",
            lambda: self._named(f"The new name of “{name}”", name, partial(thesaurus.rename, name)),
        )
        if term.is_descriptor:
            change.addAction("&Merge into another descriptor…", partial(self._merge, name))
            change.addAction("Give it a &code…", partial(self._give_code, name)).setEnabled(term.code is None)
        else:
            change.addAction(
                "Make it a &descriptor", lambda: self.step(partial(thesaurus.make_descriptor, name))
            )
        change.addAction("Refer it to a descriptor or com&bination…", partial(self._refer, name))
        change.addAction("Re&tire…", partial(self._retire, term))

    def step(self, step: Callable[[], object]) -> bool:
        """A refusal is shown in the record, with its reason."""
        self.banner.clear()
        try:
            self._desk.perform(self, "Saving", step)
        except CatalogueError as error:
            self.banner.say("" if isinstance(error, Cancelled) else str(error), "problem")
            return False
        return True

    def _relate(self, prompt: str, relate: Callable[[str], object]) -> None:
        if len(names := pick_terms(self, self._desk, prompt, allow_new=True)) > 1:
            self.banner.say(
                "That lead-in stands for a combination. Choose one of its descriptors.", "problem"
            )
        elif names:
            self.step(partial(relate, names[0]))

    def _named(self, prompt: str, text: str, use: Callable[[str], object]) -> None:
        """Asks again after a refusal, with the reason and what was typed."""
        reason = ""
        while typed := messages.ask_text(self, "Thesaurus", f"{reason} {prompt}".strip(), text):
            if self.step(partial(use, typed)):
                self.banner.say(rules.length_notice(typed))
                return
            reason, text = self.banner.text(), typed

    def _give_code(self, name: str) -> None:
        free = show_code(next(self._thesaurus.vocabulary.free_codes()))
        self._named(
            f"A free code for “{name}”. It is for good, and cannot be undone.",
            free,
            partial(self._thesaurus.assign_code, name),
        )

    def _categorize(self, name: str) -> None:
        choices = [f"{code}  {title}" for code, title in self._desk.catalogue.categories.all().items()]
        choice, chosen = QInputDialog.getItem(
            self, "Category", look.tip(f"A subject category for “{name}”"), choices, 0, False
        )
        if chosen and choice:
            self.step(partial(self._desk.catalogue.categories.assign, name, choice.split()[0]))

    def _merge(self, name: str) -> None:
        prompt = f"Merge “{name}” into which descriptor? Its cards and relations move there, and its name stays as a lead-in."
        for kept in pick_terms(self, self._desk, prompt)[:1]:
            if self.step(partial(self._thesaurus.merge, name, kept)) and (
                term := self._thesaurus.vocabulary.named(kept)
            ):
                self.term_wanted.emit(term.id)

    def _refer(self, name: str) -> None:
        prompt = (
            f"What should be used instead of “{name}”? Choose one descriptor, or several for a combination."
        )
        if use := pick_terms(self, self._desk, prompt, several=True):
            self.step(partial(self._thesaurus.refer, name, use))

    def _retire(self, term: Term) -> None:
        question = f"Retire “{term.name}”?"
        if term.is_descriptor and (cards := self._thesaurus.card_count(term.id)):
            question += f" It comes off {count_of(cards, 'card')}."
        if term.code is not None:
            question += f" The code {term.code_text} stays crossed off."
        if messages.confirm(self, question, "&Retire"):
            self.step(partial(self._thesaurus.retire, term.name))

    def _enable_remove(self) -> None:
        relation = self.relations.current_value()
        self.remove_button.setEnabled(bool(relation and relation[1]))

    def _remove(self, relation: Relation | None) -> None:
        if relation and relation[1]:
            self.step(relation[1])

    def _note_is_edited(self) -> bool:
        return self.term is not None and tidy_paragraphs(self.note.toPlainText()) != self.term.scope_note

    def save_note(self) -> None:
        if (term := self.term) and self._note_is_edited():
            typed = tidy_paragraphs(self.note.toPlainText())
            self.term = replace(term, scope_note=typed)
            if not self.step(partial(self._thesaurus.set_scope_note, term.name, typed)):
                self.term = term
                self.banner.say(
                    f"{self.banner.text()} The scope note of “{term.name}” was not saved: {typed}", "problem"
                )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            # Once the click that took the focus has been dealt with, since saving rebuilds the lists.
            QTimer.singleShot(0, self, self.save_note)
        return False
