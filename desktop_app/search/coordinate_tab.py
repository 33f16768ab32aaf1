"""Descriptors one by one, each with its count and what is left after it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox, QTreeWidgetItem

from database import Card
from database.errors import BadValue, QueryError
from database.model.coordinate import Coordinate, CoordinateSearch
from database.model.query import Descriptor, Limit
from database.model.query_names import term_for
from database.model.term import Term
from database.model.wording import limit_in_words
from database.text import count_of
from desktop_app.desk.desk import Desk
from desktop_app.search.limits import LimitsBar
from desktop_app.search.question import Answer, Question
from desktop_app.thesaurus.term_finder import TermFinder
from desktop_app.widgets import look, messages
from desktop_app.widgets.lists import ShortList

ALL, ANY, AT_LEAST = range(3)
_DROP_COLUMN = 4


class _Row(NamedTuple):
    """A line of the search: a descriptor or a limit, with its own cards and those left after it."""

    part: Coordinate | Limit
    text: str
    codes: str
    cards: int
    left: int


class CoordinateTab(Question):
    """Builds a search from descriptors and limits, and says what to drop when nothing is left."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.coordinates: list[Coordinate] = []
        self.finder = TermFinder(
            desk, allow_new=False, figures={"Cards": self._cards_under, "Left": self._left_after}
        )
        self.chosen = ShortList(
            "Descriptors in this search", ["Searching for", "Code", "Cards", "Left", ""], (1, 2, 3),
            hint="Add descriptors one by one.\nEach shows how many cards are left.",
        )  # fmt: skip
        self.exclude = QCheckBox("E&xclude")
        self.narrower = QCheckBox("Wit&h narrower terms")
        self.remove_button = look.button("&Remove", lambda: self.drop(self.chosen.current_value()))
        self.match = QComboBox()
        self.least = QSpinBox(minimum=1, value=2)
        self.match.addItems(["All descriptors", "Any descriptor", "At least"])
        self.least.setAccessibleName("How many descriptors")
        self.limits = LimitsBar(desk, lambda: desk.catalogue.finder.card_ids(self.search().query))
        self.banner = messages.Banner()
        # The dialog shows this under "Narrow by".
        self.instead = ShortList("Broader and related terms", ["Or instead of the marked one", "Cards"], (1,))
        self.instead.chosen.connect(self._swap)
        self._lay_out()
        self.finder.chosen.connect(self._add_chosen)
        self.chosen.discarded.connect(self.drop)
        self.chosen.currentItemChanged.connect(self._show_switches)
        self.chosen.itemClicked.connect(self._on_click)
        self.exclude.clicked.connect(lambda ticked: self._switch(excluded=ticked))
        self.narrower.clicked.connect(lambda ticked: self._switch(narrower=ticked))
        for signal in (self.match.currentIndexChanged, self.least.valueChanged, self.limits.changed):
            signal.connect(self.changed)

    def _lay_out(self) -> None:
        switches = look.row(self.exclude, self.narrower, None, self.remove_button)
        match = look.row(look.label_for("&Match", self.match), self.match, self.least, None, self.limits.more)
        heading = look.label_for("&Descriptor", self.finder.box)
        layout = look.column(
            heading, self.finder, self.chosen, switches, match, self.limits, self.banner, margin=10
        )
        layout.setStretchFactor(self.finder, 1)
        layout.setStretchFactor(self.chosen, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.finder)

    def search(self) -> CoordinateSearch:
        least = {ALL: None, ANY: 1, AT_LEAST: self.least.value()}[self.match.currentIndex()]
        try:
            limits = self.limits.limits()
        except BadValue:
            limits = ()
        return CoordinateSearch(tuple(self.coordinates), least, limits)

    def _cards_under(self, term: Term) -> int:
        return len(self.desk.catalogue.finder.under(term))

    def _left_after(self, term: Term) -> int:
        try:
            return len(self.desk.catalogue.finder.card_ids(self.search().plus(Coordinate(term.name)).query))
        except QueryError:
            return 0

    def _add_chosen(self, chosen: Term | str) -> None:
        try:
            term = term_for(self.desk.vocabulary, Descriptor(chosen)) if isinstance(chosen, str) else chosen
            self.add(term.name)
        except QueryError as error:
            self.banner.say(str(error), "problem")

    def _on_click(self, item: QTreeWidgetItem, column: int) -> None:
        if column == _DROP_COLUMN:
            self.drop(self.chosen.value_of(item))

    def add(self, name: str) -> None:
        vocabulary = self.desk.vocabulary
        term = vocabulary.named(name)
        # A lead-in to a combination stays as it is, to count as one descriptor in "any" and "at least".
        if term and len(term.use) == 1:
            name = vocabulary[term.use[0]].name
        if all(one.name != name for one in self.coordinates):
            self.coordinates.append(Coordinate(name))
        self.changed.emit()
        self.chosen.select_row([one.name for one in self.coordinates].index(name))

    def narrow_by(self, descriptor: str) -> None:
        if self.match.currentIndex() == ALL or len(self.search().wanted) < 2:
            self.match.setCurrentIndex(ALL)
            self.add(descriptor)
        else:
            self.coordinates.append(Coordinate(descriptor, required=True))
            self.changed.emit()

    def drop(self, part: Coordinate | Limit | None) -> None:
        if isinstance(part, Limit):
            self.limits.drop(part)
        elif part in self.coordinates:
            self.coordinates.remove(part)
            self.changed.emit()

    def clear(self) -> None:
        self.coordinates.clear()
        self.finder.box.clear()
        self.match.setCurrentIndex(ALL)
        self.limits.clear()
        self.changed.emit()
        self.finder.setFocus()

    @property
    def unanswered(self) -> str:
        return self.finder.typed

    def _current(self) -> Coordinate | None:
        marked = self.chosen.current_value()
        return marked if isinstance(marked, Coordinate) else None

    def _switch(self, **switches: Any) -> None:
        if marked := self._current():
            self.coordinates[self.coordinates.index(marked)] = replace(marked, **switches)
            self.changed.emit()

    def _show_switches(self) -> None:
        marked = self._current()
        term = self.desk.vocabulary.named(marked.name) if marked else None
        has_narrower = term is not None and self._has_narrower(term)
        self.exclude.setEnabled(marked is not None)
        self.remove_button.setEnabled(self.chosen.current_value() is not None)
        self.exclude.setChecked(bool(marked and marked.excluded))
        self.narrower.setEnabled(has_narrower)
        self.narrower.setChecked(bool(marked and marked.narrower and has_narrower))
        offers = (
            self.desk.catalogue.coordinates.alternatives(self.search(), marked) if marked and term else []
        )
        self.instead.clear()
        for relation, other, count in offers:
            self.instead.add(other.name, f"{relation}: {other.name}", count)
        self.instead.setVisible(bool(offers) and self.isVisible())

    def _has_narrower(self, term: Term) -> bool:
        descriptor_ids = term.use or (term.id,)
        return any(self.desk.vocabulary.narrower(term_id) for term_id in descriptor_ids)

    def _swap(self, name: str) -> None:
        if marked := self._current():
            self.coordinates = list(self.search().swapping(marked, name).coordinates)
            self.changed.emit()

    def answer(self) -> Answer:
        self.banner.clear()
        self._drop_unknown_descriptors()
        self.least.setVisible(self.match.currentIndex() == AT_LEAST)
        search = self.search()
        self._list(search)
        self.finder.refresh()
        try:
            self.limits.limits()
        except BadValue as error:
            self.banner.say(str(error), "problem")
            return Answer(hint="The limits cannot be read yet.")
        if not search.coordinates and not search.limits:
            return Answer(hint="Type a descriptor on the left, or choose one on the right.")
        answer = self.answer_to(search.query)
        if not answer.hits:
            return replace(answer, hint=self._advise(search))
        if search.at_least is None or search.at_least >= len(search.wanted):
            return answer
        return self._ranked_by_matches(answer, search)

    def _drop_unknown_descriptors(self) -> None:
        gone = [one for one in self.coordinates if not self.desk.vocabulary.named(one.name)]
        if gone:
            self.coordinates = [one for one in self.coordinates if one not in gone]
            self.banner.say(
                f"“{gone[0].name}” has been renamed or retired, so it was taken out of this search.",
                "warning",
            )

    def _ranked_by_matches(self, answer: Answer, search: CoordinateSearch) -> Answer:
        having = {one.name: self.desk.catalogue.finder.card_ids(one) for one in search.wanted}

        def matched(card: Card) -> str:
            names = [name for name, cards in having.items() if (card.id or 0) in cards]
            return f"{len(names)}: {', '.join(names)}"

        return replace(
            answer, hits=self.desk.catalogue.coordinates.best_first(search), why=("Matched", matched)
        )

    def _list(self, search: CoordinateSearch) -> None:
        rows = [*self._descriptor_rows(search), *self._limit_rows(search)]
        self.chosen.blockSignals(True)
        self.chosen.fill((*row, "✕") for row in rows)
        self.chosen.blockSignals(False)
        self._show_switches()

    def _descriptor_rows(self, search: CoordinateSearch) -> Iterator[_Row]:
        """Their counts heed the kind and the years, but not the limits that are listed after them."""
        kind_and_years = tuple(limit for limit in search.limits if limit not in self.limits.others)
        tallies = self.desk.catalogue.coordinates.tallies(replace(search, limits=kind_and_years))
        vocabulary = self.desk.vocabulary
        for coordinate, (cards, left) in zip(search.coordinates, tallies, strict=True):
            terms = vocabulary.postable(term_for(vocabulary, coordinate.descriptor))
            codes = " + ".join(term.code_text for term in terms if term.code_text)
            yield _Row(coordinate, self._described(coordinate, terms), codes, cards, left)

    def _described(self, coordinate: Coordinate, terms: Sequence[Term]) -> str:
        text = " + ".join(term.name for term in terms)
        if coordinate.excluded:
            text = f"NOT {text}"
        if coordinate.narrower:
            below: set[int] = set()
            for term in terms:
                below.update(self.desk.vocabulary.descendants(term.id))
            if below:
                text += f"  +{len(below)} narrower"
        if coordinate.required and not coordinate.excluded:
            text += "  (must have)"
        return text

    def _limit_rows(self, search: CoordinateSearch) -> Iterator[_Row]:
        finder = self.desk.catalogue.finder
        # The listed limits are the last of the search's.
        first = len(search.limits) - len(self.limits.others)
        for place, limit in enumerate(self.limits.others, first):
            so_far = replace(search, limits=search.limits[: place + 1])
            cards = len(finder.card_ids(limit))
            left = len(finder.card_ids(so_far.query))
            yield _Row(limit, limit_in_words(limit), "", cards, left)

    def _advise(self, search: CoordinateSearch) -> str:
        remedies = self.desk.catalogue.coordinates.remedies(search)
        if not remedies:
            return "No card answers this, and dropping any one descriptor would not help.\nTry “Any descriptor” or “At least”."
        lines = [_remedy_in_words(part, count) for part, count in remedies[:5]]
        best_to_drop, _count = remedies[0]
        drop = look.button("Dr&op it", lambda: self.drop(best_to_drop))
        self.banner.say(f"No hits. {lines[0]}", "warning", drop)
        return "\n".join(["No card answers this.", "", *lines])


def _remedy_in_words(part: Coordinate | Limit, count: int) -> str:
    what = f"“{part.name}”" if isinstance(part, Coordinate) else f"the limit “{limit_in_words(part)}”"
    return f"Without {what}: {count_of(count, 'card')}."
