"""Where a printout goes: a PDF file, or the system's printer."""

import io
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale, QSizeF
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import QWidget

from database import preferences
from desktop_app.printouts import cups
from desktop_app.printouts.pdf_pages import PdfPages, choose_paper, send_to_printer
from desktop_app.widgets import messages, work
from printing import alignment, document, fonts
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
    return path if path and write_pdf(parent, path, write) else None


def write_pdf(parent: QWidget, path: Path, write: Writer) -> bool:
    data = _prepared(parent, write, "&Save anyway")
    return data is not None and work.attempt(parent, "Saving", lambda: _store(data, path))


def print_pdf(parent: QWidget, write: Writer, printer_name: str = "") -> bool:
    """Asks which printer, and prints at true size with that printer's offset."""
    if (data := _prepared(parent, write, "&Print anyway")) is None:
        return False
    pages, printer = PdfPages(), QPrinter(QPrinter.PrinterMode.HighResolution)
    pages.show_bytes(data)
    size = pages.pagePointSize(0)
    if (name := printer_name or preferences.recall("printer")) in QPrinterInfo.availablePrinterNames():
        printer.setPrinterName(name)
    choose_paper(printer, size)
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, pages.pageCount())
    if not messages.run_modal(dialog):
        return False
    if file := printer.outputFileName():
        return work.attempt(parent, "Saving", lambda: _store(data, Path(file)))
    if (mismatch := _paper_mismatch(printer, size)) and not _goes_on(parent, mismatch, "&Print anyway"):
        return False
    preferences.try_to_remember("printer", printer.printerName())
    offset = alignment.offset_of(printer.printerName())
    options = cups.lp_options(printer, size) if cups.available() else None

    def send() -> None:
        final = _written(write, offset)[0] if any(offset) else data
        if options:
            cups.submit(final, options)
        else:
            send_to_printer(final, printer)

    return work.attempt(parent, "Printing", send)


def _written(write: Writer, offset: document.Offset = (0, 0)) -> tuple[bytes, set[str]]:
    with document.shifted(offset), fonts.noting_missing() as missing:
        write(buffer := io.BytesIO())
    return buffer.getvalue(), missing


def _prepared(parent: QWidget, write: Writer, anyway: str) -> bytes | None:
    """The whole PDF, so that a character that cannot print is known before any paper is used."""
    results = []
    if not work.attempt(parent, "Preparing", lambda: results.append(_written(write))):
        return None
    data, missing = results[0]
    return data if not missing or _goes_on(parent, fonts.missing_warning(missing), anyway) else None


def _goes_on(parent: QWidget, warning: str, anyway: str) -> bool:
    return messages.confirm(parent, warning, anyway, warning=True)


def _store(data: bytes, path: Path) -> None:
    with document.opened(path) as file:
        file.write(data)


def _paper_mismatch(printer: QPrinter, points: QSizeF) -> str:
    paper = printer.pageLayout().pageSize()
    sizes = [sorted((size.width(), size.height())) for size in (paper.size(QPageSize.Unit.Point), points)]
    if all(abs(has - needs) < 2 for has, needs in zip(*sizes, strict=True)):
        return ""
    has, needs = (" × ".join(f"{side / 72 * 25.4:.0f}" for side in size) + " mm" for size in sizes)
    return (
        f"The printer is set for paper of {has}, but these pages are {needs}. They print at true size, "
        "never scaled to fit. Put in the right paper first, or cancel and choose another stock."
    )
