"""Writes a file so that it is either complete or not there at all."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from database.errors import CatalogueError


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yields a temporary name beside `target`, which takes its place once it is finished."""
    if not target.parent.is_dir():
        raise CatalogueError(f"Cannot write {target}: the folder {target.parent} does not exist.")
    if target.is_dir():
        raise CatalogueError(f"Cannot write {target}: it is a folder. Give a file name.")
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.touch()
        yield draft
        with draft.open("rb+") as finished:
            os.fsync(finished.fileno())
        draft.replace(target)
    except OSError as error:
        hint = " If it is open in another program, close it there." * isinstance(error, PermissionError)
        raise CatalogueError(f"Cannot write {target}: {error.strerror or error}.{hint}") from error
    finally:
        with suppress(OSError):
            draft.unlink()
