"""Opens a PDF for writing, so that a file is only ever replaced by a finished one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from reportlab.pdfgen.canvas import Canvas

from database.whole_file import replacing
from printing import fonts

Target = str | os.PathLike[str] | BinaryIO


@contextmanager
def pdf(target: Target, page_size: tuple[float, float], title: str) -> Iterator[Canvas]:
    if isinstance(target, str | os.PathLike):
        with (
            replacing(Path(target)) as draft,
            draft.open("wb") as file,
            pdf(file, page_size, title) as canvas,
        ):
            yield canvas
        return
    # Loading the font now lets the document start in it, so that no font is left unembedded.
    fonts.pieces("x", fonts.REGULAR)
    canvas = Canvas(target, page_size, pageCompression=1, initialFontName=fonts.REGULAR)  # type: ignore[arg-type]
    canvas.setTitle(title)
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setCreator("Notchcard")
    canvas.setViewerPreference("PrintScaling", "None")
    yield canvas
    with fonts.lock:
        canvas.save()
