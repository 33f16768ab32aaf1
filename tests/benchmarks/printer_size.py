"""Prints the test page on every stock through a CUPS PDF printer, and measures what comes out.

    python -m tests.benchmarks.printer_size PRINTER FOLDER

FOLDER is where that printer leaves its files. The system's print dialog is accepted as it opens.
"""

import os
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import pypdfium2
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from desktop_app.printouts import output
from printing import alignment

DPI = 600


def accept_dialog():
    dialog = QApplication.activeModalWidget()
    if isinstance(dialog, QMessageBox):
        print("Asked:", dialog.text())
        dialog.defaultButton().click()
    elif dialog:
        dialog.accept()


def measured(path):
    """The page's size, and the left, top, width and height of what is printed on it, in millimetres."""
    page = pypdfium2.PdfDocument(path)[0]
    picture = page.render(DPI / 72, grayscale=True).to_pil()
    left, top, right, bottom = picture.point(lambda grey: 255 * (grey < 128)).getbbox()
    pixels = (*picture.size, left, top, right - left, bottom - top)
    images = sum(isinstance(part, pypdfium2.PdfImage) for part in page.get_objects())
    return [round(one / DPI * 25.4, 2) for one in pixels], f"{images} images"


def main(printer, folder):
    application, timer = QApplication([]), QTimer(interval=300)
    timer.timeout.connect(accept_dialog)
    timer.start()
    with tempfile.TemporaryDirectory() as home:
        os.environ["NOTCHCARD_HOME"] = home
        for stock, offset in [*((name, (0, 0)) for name in alignment.TEST_STOCKS), ("avery-5388", (2, -1))]:
            alignment.keep_offset(printer, offset)
            write, before = partial(alignment.write_test_page, stock=stock), set(folder.glob("*.pdf"))
            write(sent := Path(home, "sent.pdf"))
            assert output.print_pdf(QWidget(), write, printer)
            deadline = time.monotonic() + 30
            while not (new := set(folder.glob("*.pdf")) - before):
                assert time.monotonic() < deadline, f"Nothing arrived in {folder}"
                time.sleep(0.2)
            time.sleep(1.5)
            print(stock, offset, "\n  written", *measured(sent), "\n  printed", *measured(new.pop()))
    application.quit()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
