"""Opens a picture, or one page of a TIFF."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image, ImageOps, UnidentifiedImageError

from database.files.reading.isolated import Unreadable

_FORMATS = ("JPEG", "PNG", "TIFF", "GIF", "WEBP", "BMP")


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=_FORMATS) as picture:
            yield picture
    except Image.DecompressionBombError:
        raise Unreadable("It is too large a picture to be read.") from None
    except (UnidentifiedImageError, OSError, SyntaxError, EOFError):
        raise Unreadable("It is a damaged picture, and cannot be read.") from None


def page_count(path: Path) -> int:
    with _opened(path) as picture:
        return int(getattr(picture, "n_frames", 1)) if picture.format == "TIFF" else 1


def page(path: Path, number: int) -> Image.Image:
    """Grey or in colour, on white, and the way up that the camera noted. It keeps its `info["dpi"]`."""
    with _opened(path) as picture:
        picture.seek(number - 1)
        upright = ImageOps.exif_transpose(picture)
        if upright.mode.startswith("I") or upright.mode == "F":  # Sixteen bits of grey.
            upright = upright.convert("I").point(lambda value: value / 256)
        if upright.has_transparency_data:
            upright = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright.convert("RGBA"))
        plain = upright.convert("L" if upright.mode in ("1", "L", "I") else "RGB")
        plain.info = {"dpi": picture.info.get("dpi", (0, 0))}
        return plain
