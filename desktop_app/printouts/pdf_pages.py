"""Shows and prints the very PDF that `printing` writes."""

from PySide6.QtCore import QBuffer, QByteArray, QMarginsF, QObject, QRectF, QSizeF
from PySide6.QtGui import QPageLayout, QPageSize, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPrintSupport import QPrinter

from database import CatalogueError, progress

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


def send_to_printer(data: bytes, printer: QPrinter) -> None:
    """For a system without CUPS, where Qt can send a PDF only as pictures. At true size, whatever the paper."""
    pages = PdfPages()
    painter = QPainter()
    pages.show_bytes(data)
    if not painter.begin(printer):
        raise CatalogueError("The printer could not be started. Check that it is switched on and connected.")
    first = printer.fromPage() or 1
    last = min(printer.toPage() or pages.pageCount(), pages.pageCount())
    try:
        for page in progress.counted("Printing", range(first - 1, last), 1):
            if page >= first:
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
