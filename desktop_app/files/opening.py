"""Hands an attached file to the system's program for it, but never one that could be a program itself."""

import re
import tempfile
from functools import cache
from pathlib import Path, PurePath

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from database import Catalogue, CatalogueError
from database.errors import Cancelled
from database.model.attachment import Attachment
from desktop_app.widgets import messages, work

_VIEWABLE = {".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".gif", ".webp", ".bmp"}
# Nothing that the system would run, and nothing made to hold macros or scripts.
DOCUMENTS = _VIEWABLE | {
    ".txt", ".md", ".csv", ".rtf", ".doc", ".docx", ".odt", ".xlsx", ".ods", ".pptx", ".odp", ".epub", ".djvu",
    ".mp3", ".wav", ".flac", ".ogg", ".m4a", ".mp4", ".m4v", ".mov", ".mkv", ".avi", ".mpg", ".mpeg", ".webm",
}  # fmt: skip
# Some systems go by a file's content rather than its name.
_PROGRAM = re.compile(rb"MZ|\x7fELF|#!|\xcf\xfa\xed\xfe|\xca\xfe\xba\xbe|(?s:.*)\[Desktop Entry\]")


def is_viewable(file: Attachment) -> bool:
    return PurePath(file.name).suffix.lower() in _VIEWABLE


@cache
def _copies() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="notchcard-", ignore_cleanup_errors=True)


def _safe_name(file: Attachment) -> str:
    """It may come from another system."""
    return re.sub(r'[<>:"/\\|?*]', "_", file.name)[-150:]


def _to_open(catalogue: Catalogue, file: Attachment) -> Path | None:
    """A copy, so that editing it changes nothing in the catalogue. None if it could be a program."""
    source = catalogue.attachments.on_disk(file)
    try:
        with source.open("rb") as content:
            if PurePath(file.name).suffix.lower() not in DOCUMENTS or _PROGRAM.match(content.read(512)):
                return None
        if not file.digest:
            return source
        copy = Path(tempfile.mkdtemp(dir=_copies().name), _safe_name(file))
        catalogue.attachments.save_copy(file, copy)
        copy.chmod(0o400)
    except OSError as error:
        raise CatalogueError(f"{file.name} cannot be opened: {error.strerror}.") from error
    return copy


def open_outside(parent: QWidget, catalogue: Catalogue, file: Attachment) -> None:
    try:
        path = work.wait_for(parent, "Opening the file", lambda: _to_open(catalogue, file))
    except Cancelled:
        return
    except CatalogueError as error:
        messages.complain(parent, error)
        return
    if path and QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        return
    why = "No program on this computer opens" if path else "It could be a program, so Notchcard does not open"
    if messages.confirm(parent, f"{why} “{file.name}”.", "&Save a copy…"):
        save_copy(parent, catalogue, file)


def save_copy(parent: QWidget, catalogue: Catalogue, file: Attachment) -> None:
    if path := messages.choose_file(parent, "Save a copy", "All files (*)", _safe_name(file)):
        work.attempt(parent, "Saving", lambda: catalogue.attachments.save_copy(file, path))
