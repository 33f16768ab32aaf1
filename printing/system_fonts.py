"""Finds an installed font for a character that the supplied ones lack."""

import os
from collections.abc import Container, Iterator
from functools import cache
from pathlib import Path

import uharfbuzz


def _folders() -> list[Path]:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home() raises where there is none)
    folders = [
        Path(one)
        for one in ("/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts")
    ]
    folders += [home / ".local/share/fonts", home / ".fonts", home / "Library/Fonts"]
    windows = {"WINDIR": "Fonts", "LOCALAPPDATA": "Microsoft/Windows/Fonts"}
    return folders + [Path(os.environ[name], rest) for name, rest in windows.items() if name in os.environ]


def _preference(path: Path) -> tuple[bool, bool, str]:
    """An upright sans serif of normal weight goes best with the text around it."""
    name = path.stem.lower()
    styled = any(word in name for word in ("bold", "italic", "oblique", "light", "thin", "black", "mono"))
    return styled, "sans" not in name, name


@cache
def _installed() -> list[tuple[str, Container[int]]]:
    paths = [path for folder in _folders() for path in folder.rglob("*.[tT][tT][fFcC]")]
    found = []
    for path in sorted(paths, key=_preference):
        try:
            face = uharfbuzz.Face(uharfbuzz.Blob.from_file_path(path))
        except uharfbuzz.HarfBuzzError:
            continue
        # reportlab embeds TrueType outlines only, and a "last resort" font has a box for everything.
        if "glyf" in face.table_tags and "lastresort" not in path.stem.lower():
            found.append((str(path), face.unicodes))
    return found


def having(character: str) -> Iterator[str]:
    """The paths of the fonts that have it, best first."""
    return (path for path, characters in _installed() if ord(character) in characters)
