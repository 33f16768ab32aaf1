"""The search dialog's "Keep" menu: saving a search, logging a request, and going back to a recent search."""

import re
from functools import partial
from typing import TYPE_CHECKING

from pyroaring import BitMap
from PySide6.QtWidgets import QMenu

from database import preferences
from database.model.request import QUERY, WORDS, Request
from database.text import shortened
from desktop_app.desk.desk import Desk
from desktop_app.reference_desk.lending import LendDialog
from desktop_app.reference_desk.requests_dialog import LogRequestDialog
from desktop_app.widgets import look, messages

if TYPE_CHECKING:
    from desktop_app.search.dialog import SearchDialog

_RECENT_KEPT = 12


class Keeping(QMenu):
    def __init__(self, dialog: "SearchDialog", desk: Desk) -> None:
        super().__init__(dialog)
        self._dialog, self._desk = dialog, desk
        # The request that was reopened, and whom the search is for.
        self.request: Request | None = None
        self.requester = ""
        self.save_action = self.addAction("&Save in the side bar…", self._save)
        self.log_action = self.addAction("Log as a &request…", self._log)
        self.lend_action = self.addAction("&Lend the ticked items…", self._lend)
        self.recent = QMenu(dialog)
        self.aboutToShow.connect(self._enable)
        self.recent.aboutToShow.connect(self._list_recent)
        self._recent_name = f"recent searches in {desk.catalogue.sharing.identity}"

    def _enable(self) -> None:
        asked = self._dialog.answer.hits is not None
        self.save_action.setEnabled(asked and self._dialog.question.way == QUERY)
        self.log_action.setEnabled(asked or self._dialog.question.unanswered != "")
        self.lend_action.setEnabled(bool(self._dialog.ticked()))

    def _save(self) -> None:
        answer = self._dialog.answer
        if name := messages.ask_text(
            self._dialog,
            "Save the search",
            "Its name in the side bar",
            shortened(re.sub("^Everything on |[“”]", "", answer.in_words), 40),
        ):
            self._desk.attempt(
                self._dialog, "Saving", partial(self._desk.catalogue.saved_searches.save, name, answer.query)
            )

    def _log(self) -> None:
        answer, ticked, question = self._dialog.answer, self._dialog.ticked(), self._dialog.question
        handed, found = (hits.ids if hits else BitMap() for hits in (ticked, answer.hits))
        asking = LogRequestDialog(
            self._dialog,
            self._desk,
            self.requester,
            self.request.question if self.request else answer.in_words or question.unanswered,
            len(handed),
        )
        if messages.run_modal(asking):
            self.requester = asking.requester.text()
            way, search = (
                (question.way, answer.query) if answer.hits is not None else (WORDS, question.unanswered)
            )
            request = Request(self.requester, asking.question.toPlainText(), way, search)
            self._desk.attempt(
                self._dialog, "Saving", partial(self._desk.catalogue.requests.log, request, handed, found)
            )

    def _lend(self) -> None:
        if ticked := self._dialog.ticked():
            messages.run_modal(LendDialog(self._dialog, self._desk, list(ticked.ids), self.requester))

    def note_search(self) -> None:
        """Called when a search is left. A walk-in terminal keeps none: the next person would see them."""
        answer = self._dialog.answer
        if answer.hits is not None and not self._desk.catalogue.read_only and not self._desk.is_sample:
            latest = [self._dialog.answered_by.way, answer.query, answer.in_words]
            others = [one for one in preferences.recall(self._recent_name, []) if one[:2] != latest[:2]]
            preferences.try_to_remember(self._recent_name, [latest, *others][:_RECENT_KEPT])

    def _list_recent(self) -> None:
        self.recent.clear()
        for way, search, in_words in preferences.recall(self._recent_name, []):
            self.recent.addAction(
                look.literal(shortened(in_words, 90)), partial(self._dialog.put, way, search)
            )
        self.recent.addSeparator()
        forget = self.recent.addAction(
            "Forget these" if len(self.recent.actions()) > 1 else "No recent searches"
        )
        forget.setEnabled(len(self.recent.actions()) > 2)
        forget.triggered.connect(lambda: preferences.try_to_remember(self._recent_name, []))
