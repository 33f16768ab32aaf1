"""Opens what a card links to."""

from pathlib import Path

from PySide6.QtCore import QFileInfo, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from desktop_app.files.opening import DOCUMENTS
from desktop_app.widgets import messages


def open_link(parent: QWidget, link: str, catalogue_file: Path | None) -> None:
    if link.lower().startswith(("http://", "https://", "www.")):
        QDesktopServices.openUrl(QUrl.fromUserInput(link))
        return
    # A relative path starts at the catalogue, so that the two can move together.
    path = (catalogue_file.parent if catalogue_file else Path()) / (QUrl(link).toLocalFile() or link)
    if not QFileInfo.exists(str(path)):
        messages.complain(parent, f"There is no file at {path}. It may have been moved or renamed.")
    else:
        # Anything but a document could be a program, so its folder is shown instead.
        QDesktopServices.openUrl(
            QUrl.fromLocalFile(path if path.suffix.lower() in DOCUMENTS else path.parent)
        )
