"""Opens the catalogue that was double-clicked on macOS, which sends an event instead of an argument."""

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from desktop_app.window.program import Program


class OpenedFiles(QObject):
    """Listens for that event, and opens its file once the program is free."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._program = program
        self._path = ""
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._open_when_free)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return False
        self._path = event.file()
        self._timer.start()
        return True

    def _open_when_free(self) -> None:
        # The event may come while the last catalogue is still opening, or while a question is being asked.
        started = self._program.window or self._program.welcome
        if started and not QApplication.activeModalWidget():
            self._timer.stop()
            self._program.open(self._path)
