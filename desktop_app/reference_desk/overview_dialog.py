"""The overview: a few plain bar charts of the collection and of what is asked."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QDialog, QGridLayout, QProgressBar, QWidget

from database.model.codes import NOTCHABLE
from database.model.dates import show_date
from database.reference_desk.overview import Bars
from desktop_app.desk.desk import Desk
from desktop_app.widgets import look
from desktop_app.widgets.lists import ShortList

_Align = Qt.AlignmentFlag


class BarChart(QWidget):
    """Every bar has its label and its figure beside it, so colour carries nothing."""

    def __init__(self, name: str, empty: str, upright: bool = False) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumHeight(150)
        self.bars: list[tuple[str, int]] = []
        self._empty, self._upright = empty, upright

    def show_bars(self, bars: Bars, place: int | None = None) -> None:
        """`place` picks one of each bar's counts; otherwise they are added up."""
        self.bars = [(label, sum(counts) if place is None else counts[place]) for label, counts in bars]
        self.setAccessibleDescription("; ".join(f"{label}: {count}" for label, count in self.bars))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        most, line = max((count for _, count in self.bars), default=0), self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not most:
                painter.setPen(look.soft_colour())
                painter.drawText(self.rect(), _Align.AlignCenter, self._empty)
            for place, (label, count) in enumerate(self.bars if most else ()):
                if self._upright:
                    step, floor = self.width() / len(self.bars), self.height() - line - 2
                    length = (floor - line) * count / most
                    bar = QRectF(place * step + step * 0.15, floor - length, step * 0.7, length)
                    painter.drawText(QRectF(place * step, floor + 2, step, line), _Align.AlignCenter, label)
                    painter.drawText(
                        QRectF(place * step, bar.top() - line, step, line),
                        _Align.AlignCenter,
                        f"{count:,}" * bool(count),
                    )
                else:
                    step = min(self.height() / len(self.bars), line * 1.7)
                    left = min(
                        max(self.fontMetrics().horizontalAdvance(one) for one, _ in self.bars) + 12,
                        self.width() * 0.45,
                    )
                    bar = QRectF(
                        left,
                        place * step + step * 0.17,
                        (self.width() - left - 64) * count / most,
                        step * 0.66,
                    )
                    name = self.fontMetrics().elidedText(label, Qt.TextElideMode.ElideRight, int(left) - 8)
                    painter.drawText(
                        QRectF(0, place * step, left - 8, step), _Align.AlignRight | _Align.AlignVCenter, name
                    )
                    painter.drawText(
                        QRectF(bar.right() + 6, place * step, 60, step), _Align.AlignVCenter, f"{count:,}"
                    )
                painter.fillRect(bar, QColor("#5b9bd0" if look.is_dark() else "#3f7fb5"))


class OverviewDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent)
        self.setWindowTitle("Overview")
        figures = desk.catalogue.overview()
        self.by_year = BarChart("Cards by year", "No card has a date yet.")
        self.descriptors = BarChart("The most used descriptors", "No descriptor is in use yet.")
        self.requests = BarChart(
            "Requests by month", "No request was logged in the last twelve months.", upright=True
        )
        self.by_year.show_bars(figures.by_year)
        self.descriptors.show_bars(figures.descriptors)
        self.requests.show_bars(figures.requests)
        self.kind = QComboBox()
        self.kind.setAccessibleName("Kind of card")
        totals = [sum(counts[place] for _, counts in figures.by_year) for place in range(len(figures.kinds))]
        self.kind.addItems(
            [
                f"All kinds ({sum(totals):,})",
                *(f"{kind} ({total:,})" for kind, total in zip(figures.kinds, totals, strict=True)),
            ]
        )
        self.kind.currentIndexChanged.connect(
            lambda place: self.by_year.show_bars(figures.by_year, place - 1 if place else None)
        )
        self.not_found = ShortList(
            "Asked for but not found",
            ["Date", "Question"],
            wide=1,
            hint="Every logged request found something.",
        )
        self.not_found.fill(
            (None, show_date(date), " ".join(question.split())) for date, question in figures.not_found
        )
        codes = QProgressBar(maximum=NOTCHABLE, value=NOTCHABLE - figures.codes_left, textVisible=False)
        codes.setAccessibleName("Codes taken")
        codes.setFixedHeight(10)
        self.codes = look.label(
            f"{figures.codes_left:,} of {NOTCHABLE:,} notchable codes are left. "
            f"{figures.codes_used:,} are in use and {figures.codes_retired:,} retired."
        )
        grid = QGridLayout()
        grid.setSpacing(22)
        for place, part in enumerate((self.by_year, self.descriptors, self.requests, self.not_found)):
            heading = look.row(
                look.label(part.accessibleName(), bold=True), None, *[self.kind] * (part is self.by_year)
            )
            grid.addLayout(look.column(heading, part, stretch=part), *divmod(place, 2))
            grid.setColumnStretch(place % 2, 1)
            grid.setRowStretch(place // 2, 3 if place < 2 else 2)
        foot = look.row(look.column(self.codes, codes), None, look.button("Close", self.reject))
        self.setLayout(look.column(grid, foot, stretch=grid, margin=18))
        look.fit_to_screen(self, 1040, 690)
