"""Keeps the details of unexpected errors in a file, out of users' way."""

import datetime
import traceback
from pathlib import Path

from database import CatalogueError
from database.preferences import home_folder
from database.text import without_passwords
from resources import __version__

_LARGEST_LOG = 1_000_000


def log_error(error: BaseException) -> Path | None:
    """Returns the log's path, or None if even that could not be written."""
    details = without_passwords("".join(traceback.format_exception(error)))
    try:
        path = home_folder() / "errors.log"
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S} Notchcard {__version__}\n{details}\n")
    except (OSError, CatalogueError):
        return None
    return path
