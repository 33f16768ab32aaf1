"""An open catalogue as the windows see it: it says when anything has changed, here or at another desk."""

import datetime
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from database import Catalogue, CatalogueError
from desktop_app.widgets import work

T = TypeVar("T")
POLL_MILLISECONDS = 1500


class Desk(QObject):
    changed = Signal()
    # Why the catalogue cannot be reached; blank when it can again.
    outage = Signal(str)
    backup_failed = Signal(str)

    def __init__(self, catalogue: Catalogue, is_sample: bool = False) -> None:
        super().__init__()
        self.catalogue, self.mirror, self.is_sample = catalogue, catalogue.mirror, is_sample
        self._announced, self._outage = self.mirror.version, ""
        self._backed_up: datetime.date | None = None
        self._poll, self._backup = work.Background(self), work.Background(self)
        self._poll.finished.connect(lambda: self._reached(""))
        self._poll.failed.connect(lambda error: self._reached(str(error)))
        self._backup.failed.connect(lambda error: self.backup_failed.emit(str(error)))
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._look_for_changes)
        self._timer.start()

    def perform(self, parent: QWidget, title: str, step: Callable[[], T]) -> T:
        """Off the GUI thread, since even a small change may have to wait for another desk."""
        try:
            return work.wait_for(parent, title, step)
        finally:
            self.announce()

    def attempt(self, parent: QWidget, title: str, step: Callable[[], object]) -> bool:
        """Like `perform`, but shows an expected failure itself. True if the step was done."""
        done = work.attempt(parent, title, step)
        self.announce()
        return done

    def announce(self) -> None:
        if self.mirror.version != self._announced:
            self._announced = self.mirror.version
            self.changed.emit()

    def close(self) -> None:
        self._timer.stop()
        self._poll.cancel(wait_seconds=2)
        self._backup.cancel(wait_seconds=2)
        self.catalogue.close()

    def _look_for_changes(self) -> None:
        if not self._poll.busy:
            self._poll.start(self._refresh)
        wanted = self.mirror.revision and not (self.is_sample or self.catalogue.read_only or self._outage)
        if wanted and self._backed_up != datetime.date.today():
            self._backed_up = datetime.date.today()
            self._backup.start(self.catalogue.backups.make_daily)

    def _refresh(self) -> None:
        self.catalogue.store.probe()
        self.mirror.refresh()

    def _reached(self, problem: str | CatalogueError) -> None:
        if bool(problem) != bool(self._outage):
            self._outage = str(problem)
            self.outage.emit(self._outage)
            if not problem:
                self._announced = ("", -1)
        self.announce()
