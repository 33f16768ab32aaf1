"""Draws the one SVG icon in the formats that Windows and macOS want."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from environment import ROOT

SOURCE = ROOT / "resources" / "notchcard.svg"


def write_all(folder: Path) -> None:
    reader = QImageReader(str(SOURCE))
    reader.setScaledSize(QSize(1024, 1024))
    if not reader.read().save(str(drawn := folder / "notchcard.png")):
        raise SystemExit(f"Cannot draw {SOURCE}: {reader.errorString()}.")
    with Image.open(drawn) as picture:
        for suffix in (".ico", ".icns"):
            picture.save(drawn.with_suffix(suffix))
