"""Starts the window, and catches whatever nobody else caught."""

import os
import signal
import sys
from importlib.resources import as_file, files
from types import TracebackType

from database import CatalogueError
from database.errors import Cancelled, Unreachable
from desktop_app.error_log import log_error


def open_window(location: str | None, sample: bool, search_only: bool) -> int:
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        print(
            "There is no screen to open a window on. For the commands, see notchcard --help.", file=sys.stderr
        )
        return 1
    try:
        from PySide6.QtWidgets import QApplication

        from desktop_app.window.opened_files import OpenedFiles
        from desktop_app.window.program import Program
    except ImportError as error:
        print(text := f"The window needs a system library that is missing: {error}", file=sys.stderr)
        if sys.platform == "win32":  # Started from the Start menu, it has no standard error.
            import ctypes

            ctypes.windll.user32.MessageBoxW(None, text, "Notchcard", 0x10)
        return 1
    application = QApplication(["notchcard"])
    dress()
    sys.excepthook = report_unexpected
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    program = Program(search_only)
    if sys.platform == "darwin":
        application.installEventFilter(OpenedFiles(program))
    # A progress dialog may be the only window for a moment, and its closing must not end the program.
    application.setQuitOnLastWindowClosed(False)
    program.start(location, sample)
    application.setQuitOnLastWindowClosed(True)
    return application.exec()


def dress() -> None:
    from PySide6.QtGui import QIcon, QPixmap
    from PySide6.QtWidgets import QApplication

    from desktop_app.widgets.look import STYLE_SHEET

    QApplication.setApplicationName("Notchcard")
    QApplication.setDesktopFileName("notchcard")
    if sys.platform != "darwin":
        QApplication.setStyle("Fusion")
    if isinstance(application := QApplication.instance(), QApplication):
        application.setStyleSheet(STYLE_SHEET)
    with as_file(files("resources") / "notchcard.svg") as path:
        QApplication.setWindowIcon(QIcon(QPixmap(QIcon(str(path)).pixmap(256, 256))))


_reporting = False


def report_unexpected(_kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from desktop_app.cards.editor import CardEditor
    from desktop_app.widgets import messages

    global _reporting
    # The main window's banner already tells of an outage.
    if isinstance(error, Cancelled | Unreachable):
        return
    text = str(error)
    if not isinstance(error, CatalogueError):
        log = log_error(error)
        text = (
            "Something unexpected went wrong, and the last thing you did may not have happened. "
            "Your catalogue is safe, and so is any card you were typing."
        ) + f"\n\nThe details are in {log}." * bool(log)
    if _reporting:
        return
    _reporting = True

    def tell() -> None:
        global _reporting
        try:
            for window in QApplication.topLevelWidgets():
                if isinstance(window, CardEditor):
                    window.keep_draft()
            messages.complain(QApplication.activeWindow(), text)
        finally:
            _reporting = False

    # Not at once: the error may have come from painting, where no dialog can open.
    QTimer.singleShot(0, tell)
