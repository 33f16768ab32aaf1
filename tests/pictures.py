"""Makes the manual's pictures again, from the real windows.

python -m tests.pictures [--all FOLDER] [--dark]
"""

import argparse
import os
import tempfile
from pathlib import Path

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from desktop_app.window.application import set_appearance
from desktop_app.window.program import Program
from tests.support.tour import settle, tour

IN_THE_MANUAL = ("editor", "search", "plain-words", "thesaurus")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--all", type=Path, metavar="FOLDER", help="draw every window into this folder instead"
    )
    parser.add_argument("--dark", action="store_true")
    options = parser.parse_args()
    folder = options.all or Path(__file__).parent.parent / "docs" / "pictures"
    folder.mkdir(parents=True, exist_ok=True)
    application = QApplication([])
    if options.dark:
        palette = QPalette(QColor("#3a3d42"), QColor("#2f3136"))
        for role, colour in (
            (QPalette.Base, "#222428"),
            (QPalette.AlternateBase, "#292b30"),
            (QPalette.Highlight, "#2f6fa5"),
        ):
            palette.setColor(role, QColor(colour))
        application.setPalette(palette)
    set_appearance()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["NOTCHCARD_HOME"] = scratch
        (program := Program()).start(sample=True)
        for name, window in tour(program.window, Path(scratch)):
            window.activateWindow()
            settle(window, 450)
            if options.all or name in IN_THE_MANUAL:
                window.grab().save(str(folder / f"{name}.png"))
        program.window.close()


if __name__ == "__main__":
    main()
