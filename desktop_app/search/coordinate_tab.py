"""Descriptors one by one, each with its count and what is left after it."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox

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


class CoordinateTab(Question):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.coordinates: list[Coordinate] = []
        self.finder = TermFinder(desk, False, {"Cards": self._cards_under, "Left": self._left_after})
        self.chosen = ShortList(
            "Descriptors in this search", ["Searching for", "Code", "Cards", "Left", ""], (1, 2, 3),
            hint="Add descriptors one by one.\nEach shows how many cards are left.",
        )  # fmt: skip
        self.exclude, self.narrower = QCheckBox("E&xclude"), QCheckBox("Wit&h narrower terms")
        self.remove_button = look.button("&Remove", lambda: self.drop(self.chosen.current_value()))
        self.match, self.least = QComboBox(), QSpinBox(minimum=1, value=2)
        self.match.addItems(["All descriptors", "Any descriptor", "At least"])
        self.least.setAccessibleName("How many descriptors")
        self.limits, self.banner = (
            LimitsBar(desk, lambda: desk.catalogue.finder.card_ids(self.search().query)),
            messages.Banner(),
        )
        # The dialog shows this under "Narrow by".
        self.instead = ShortList("Broader and related terms", ["Or instead of the marked one", "Cards"], (1,))
        self.instead.chosen.connect(self._swap)
        self._lay_out()
        self.finder.chosen.connect(self._add_chosen)
        self.chosen.discarded.connect(self.drop)
        self.chosen.currentItemChanged.connect(self._show_switches)
        self.chosen.itemClicked.connect(
            lambda item, column: self.drop(self.chosen.value_of(item)) if column == 4 else None
        )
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
        least = (None, 1, self.least.value())[self.match.currentIndex()]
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
            self.add(
                term_for(self.desk.vocabulary, Descriptor(chosen)).name
                if isinstance(chosen, str)
                else chosen.name
            )
        except QueryError as error:
            self.banner.say(str(error), "problem")

    def add(self, name: str) -> None:
        vocabulary = self.desk.vocabulary
        term = vocabulary.named(name)
        # A lead-in to a combination stays as it is, to count as one descriptor in "any" and "at least".
        name = vocabulary[term.use[0]].name if term and len(term.use) == 1 else name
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
        held = self.chosen.current_value()
        return held if isinstance(held, Coordinate) else None

    def _switch(self, **switches: Any) -> None:
        if held := self._current():
            self.coordinates[self.coordinates.index(held)] = replace(held, **switches)
            self.changed.emit()

    def _show_switches(self) -> None:
        held = self._current()
        vocabulary = self.desk.vocabulary if held else None
        term = vocabulary.named(held.name) if vocabulary and held else None
        has_narrower = bool(
            vocabulary and term and any(vocabulary.narrower(one) for one in term.use or (term.id,))
        )
        self.exclude.setEnabled(held is not None)
        self.remove_button.setEnabled(self.chosen.current_value() is not None)
        self.exclude.setChecked(bool(held and held.excluded))
        self.narrower.setEnabled(has_narrower)
        self.narrower.setChecked(bool(held and held.narrower and has_narrower))
        offers = self.desk.catalogue.coordinates.alternatives(self.search(), held) if held and term else []
        self.instead.clear()
        for relation, other, count in offers:
            self.instead.add(other.name, f"{relation}: {other.name}", count)
        self.instead.setVisible(bool(offers) and self.isVisible())

    def _swap(self, name: str) -> None:
        if held := self._current():
            self.coordinates = list(self.search().swapping(held, name).coordinates)
            self.changed.emit()

    def answer(self) -> Answer:
        self.banner.clear()
        gone = [one for one in self.coordinates if not self.desk.vocabulary.named(one.name)]
        if gone:
            self.coordinates = [one for one in self.coordinates if one not in gone]
            self.banner.say(
                f"“{gone[0].name}” has been renamed or retired, so it was taken out of this search.",
                "warning",
            )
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
        having = {one.name: self.desk.catalogue.finder.card_ids(one) for one in search.wanted}

        def matched(card: Card) -> str:
            names = [name for name, cards in having.items() if (card.id or 0) in cards]
            return f"{len(names)}: {', '.join(names)}"

        return replace(
            answer,
            hits=self.desk.catalogue.coordinates.best_first(search),
            why=("Matched", matched),
        )

    def _list(self, search: CoordinateSearch) -> None:
        vocabulary = self.desk.vocabulary
        rows: list[tuple[object, ...]] = []
        for one, (cards, left) in zip(
            search.coordinates,
            self.desk.catalogue.coordinates.tallies(
                replace(search, limits=tuple(one for one in search.limits if one not in self.limits.others)),
            ),
            strict=True,
        ):
            terms = vocabulary.postable(term_for(vocabulary, one.descriptor))
            name = "NOT " * one.excluded + " + ".join(term.name for term in terms)
            below = len(set().union(*(vocabulary.descendants(term.id) for term in terms))) * one.narrower
            name += f"  +{below} narrower" * bool(below) + "  (must have)" * (
                one.required and not one.excluded
            )
            rows.append(
                (one, name, " + ".join(filter(None, (term.code_text for term in terms))), cards, left, "✕")
            )
        others = self.limits.others
        for place, limit in enumerate(others, len(search.limits) - len(others) + 1):
            so_far = replace(search, limits=search.limits[:place]).query
            rows.append(
                (
                    limit,
                    limit_in_words(limit),
                    "",
                    *(len(self.desk.catalogue.finder.card_ids(one)) for one in (limit, so_far)),
                    "✕",
                )
            )
        self.chosen.blockSignals(True)
        self.chosen.fill(rows)
        self.chosen.blockSignals(False)
        self._show_switches()

    def _advise(self, search: CoordinateSearch) -> str:
        options = self.desk.catalogue.coordinates.remedies(search)
        if not options:
            return "No card answers this, and dropping any one descriptor would not help.\nTry “Any descriptor” or “At least”."

        def said(part: Coordinate | Limit, count: int) -> str:
            what = f"“{part.name}”" if isinstance(part, Coordinate) else f"the limit “{limit_in_words(part)}”"
            return f"Without {what}: {count_of(count, 'card')}."

        best = options[0]
        self.banner.say(
            f"No hits. {said(*best)}", "warning", look.button("Dr&op it", lambda: self.drop(best[0]))
        )
        return "\n".join(["No card answers this.", "", *(said(*option) for option in options[:5])])
