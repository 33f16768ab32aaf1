"""The embedded typeface, and what stands in for it where it lacks a character."""

import io
import threading
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import groupby

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

# Names in pymupdf-fonts: FiraGO, then Noto for what FiraGO lacks.
REGULAR, BOLD, ITALIC = "figo", "figbo", "figit"
_STAND_INS = ("notos", "math", "symbol1", "symbol2")
# reportlab's font objects are shared, and only one thread at a time may load or embed them.
lock = threading.RLock()


@cache
def _widths(font: str) -> dict[int, float]:
    import pymupdf_fonts

    with lock:
        loaded = TTFont(font, io.BytesIO(pymupdf_fonts.myfont(font)))
        pdfmetrics.registerFont(loaded)
    return {
        code: width for code, width in loaded.face.charWidths.items() if loaded.face.charToGlyph.get(code)
    }


@cache
def _font_for(character: str, wanted: str) -> str | None:
    return next((font for font in (wanted, *_STAND_INS) if ord(character) in _widths(font)), None)


@lru_cache(maxsize=100_000)
def pieces(text: str, wanted: str) -> tuple[tuple[str, str, float], ...]:
    """(font, text, width at size 1) for each stretch of the text that one font can print."""
    found = []
    for font, group in groupby(text, lambda character: _font_for(character, wanted)):
        stretch = "".join(group)
        font, stretch = (font, stretch) if font else (wanted, "?" * len(stretch))
        widths = _widths(font)
        found.append((font, stretch, sum(widths[ord(character)] for character in stretch) / 1000))
    return tuple(found)


def unprintable(texts: Iterable[str]) -> str:
    """The characters that no font has. They print as question marks."""
    used = {character for text in texts if not text.isascii() for character in text}
    return "".join(sorted(one for one in used if not one.isspace() and _font_for(one, REGULAR) is None))
