"""Shows and prints the very PDF that `printing` writes."""

import io
from contextlib import closing

from PySide6.QtCore import QBuffer, QByteArray, QMarginsF, QObject, QRectF, QSizeF
from PySide6.QtGui import QPageLayout, QPageSize, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPrintSupport import QPrinter

from database import CatalogueError, progress
from database.text import count_of

_FINEST_DPI = 600


class PdfPages(QPdfDocument):
    """A PDF held in memory, whose pages can be drawn."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__()
        self.setParent(parent)
        self._buffer = QBuffer(self)

    def show_bytes(self, data: bytes) -> None:
        self.close()
        self._buffer.close()
        self._buffer.setData(QByteArray(data))
        self._buffer.open(QBuffer.OpenModeFlag.ReadOnly)
        self.load(self._buffer)


def choose_paper(printer: QPrinter, points: QSizeF) -> None:
    upright = QSizeF(min(points.width(), points.height()), max(points.width(), points.height()))
    sideways = points.width() > points.height()
    printer.setFullPage(True)
    printer.setPageSize(QPageSize(upright, QPageSize.Unit.Point))
    printer.setPageOrientation(
        QPageLayout.Orientation.Landscape if sideways else QPageLayout.Orientation.Portrait
    )
    printer.setPageMargins(QMarginsF())


def chosen_pages(printer: QPrinter, count: int) -> list[int]:
    """As the system's dialog has them, counted from 0."""
    ranges = printer.pageRanges()
    pages = [page for page in range(count) if ranges.isEmpty() or ranges.contains(page + 1)]
    if not pages:
        raise CatalogueError(f"The printout has {count_of(count, 'page')}, and none of them was chosen.")
    return pages[::-1] if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst else pages


def with_only(data: bytes, pages: list[int]) -> bytes:
    # Slow to import, and seldom needed.
    import pypdfium2  # noqa: PLC0415

    with closing(pypdfium2.PdfDocument(data)) as whole, closing(pypdfium2.PdfDocument.new()) as part:
        if pages == list(range(len(whole))):
            return data
        part.import_pages(whole, pages)
        part.save(written := io.BytesIO())
    return written.getvalue()


def send_to_printer(data: bytes, printer: QPrinter) -> None:
    """For a system without CUPS, where Qt can send a PDF only as pictures. At true size, whatever the paper."""
    pages = PdfPages()
    painter = QPainter()
    pages.show_bytes(data)
    chosen = chosen_pages(printer, pages.pageCount())
    if not painter.begin(printer):
        raise CatalogueError("The printer could not be started. Check that it is switched on and connected.")
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    try:
        for place, page in enumerate(progress.counted("Printing", chosen * copies, 1)):
            if place:
                printer.newPage()
            inches = pages.pagePointSize(page) / 72
            picture = pages.render(page, (inches * _FINEST_DPI).toSize())
            dots = inches * printer.resolution()
            painter.drawImage(QRectF(0, 0, dots.width(), dots.height()), picture)
    except CatalogueError:
        printer.abort()
        raise
    finally:
        painter.end()
