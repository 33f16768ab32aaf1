"""Where a printout goes: a PDF file, or the system's printer."""

import io
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from database import preferences
from desktop_app.printouts.pdf_pages import PdfPages, choose_paper, send_to_printer
from desktop_app.widgets import messages, work
from printing.document import Target

Writer = Callable[[Target], None]


def usual_paper() -> str:
    letter = QLocale().territory() in (
        QLocale.Country.UnitedStates,
        QLocale.Country.Canada,
        QLocale.Country.AnyCountry,
    )
    return str(preferences.recall("paper", "Letter" if letter else "A4"))


def save_pdf(parent: QWidget, name: str, write: Writer) -> Path | None:
    path = messages.choose_file(parent, "Save as PDF", "PDF (*.pdf)", f"{name}.pdf")
    return path if path and work.attempt(parent, "Saving", lambda: write(path)) else None


def print_pdf(parent: QWidget, write: Writer) -> bool:
    buffer, pages = io.BytesIO(), PdfPages()
    if not work.attempt(parent, "Preparing", lambda: write(buffer)):
        return False
    pages.show_bytes(buffer.getvalue())
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    choose_paper(printer, pages.pagePointSize(0))
    return messages.run_modal(QPrintDialog(printer, parent)) and work.attempt(
        parent, "Printing", lambda: send_to_printer(buffer.getvalue(), printer)
    )
