"""Shows which words of a hit matched."""

from html import escape

from PySide6.QtCore import QObject, QPointF, Qt
from PySide6.QtGui import QFont, QPainter, QPalette, QTextCharFormat, QTextLayout
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from database import Card
from database.text import matching_spans
from desktop_app.widgets.lists import Index

_EXCERPT = 260


class BoldMatches(QStyledItemDelegate):
    """Draws a cell with the words that matched in bold."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.stems: frozenset[str] = frozenset()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if not self.stems:
            super().paint(painter, option, index)
            return
        self.initStyleOption(option, index)
        # Bold words are wider, so leave them some room.
        text = option.fontMetrics.elidedText(
            option.text, Qt.TextElideMode.ElideRight, int(option.rect.width() * 0.95) - 6
        )
        option.text = ""
        option.widget.style().drawControl(
            QStyle.ControlElement.CE_ItemViewItem, option, painter, option.widget
        )
        layout = QTextLayout(text, option.font)
        layout.setFormats([_bold(start, end) for start, end in matching_spans(text, self.stems)])
        layout.beginLayout()
        line = layout.createLine()
        layout.endLayout()
        selected = option.state & QStyle.StateFlag.State_Selected
        painter.save()
        painter.setClipRect(option.rect)
        painter.setPen(
            option.palette.color(QPalette.ColorRole.HighlightedText if selected else QPalette.ColorRole.Text)
        )
        layout.draw(
            painter, QPointF(option.rect.left() + 3, option.rect.center().y() + 1 - line.height() / 2)
        )
        painter.restore()


def _bold(start: int, end: int) -> QTextLayout.FormatRange:
    bold = QTextCharFormat()
    bold.setFontWeight(QFont.Weight.Bold)
    span = QTextLayout.FormatRange()
    span.start = start
    span.length = end - start
    span.format = bold
    return span


def _marked(text: str, stems: frozenset[str]) -> str:
    if not stems:
        return escape(text)
    parts = []
    at = 0
    for start, end in matching_spans(text, stems):
        parts += [escape(text[at:start]), f"<b>{escape(text[start:end])}</b>"]
        at = end
    return "".join([*parts, escape(text[at:])])


def _excerpt(abstract: str, stems: frozenset[str]) -> str:
    """From the beginning; or, if the first match is far in, from a few words before it."""
    starts = [start for start, _ in matching_spans(abstract, stems)] if stems else []
    start = 0
    if starts and starts[0] > 100:
        start = abstract.rfind(" ", 0, starts[0] - 60) + 1
    excerpt = abstract[start : start + _EXCERPT]
    if start:
        excerpt = f"… {excerpt}"
    if len(abstract) > start + _EXCERPT:
        excerpt += "…"
    return excerpt


def summary_html(card: Card, stems: frozenset[str], soft: str) -> str:
    """The title, the part of the abstract where the first match is, and the descriptors."""
    abstract = " ".join(card.subject_text.partition("\n")[2].split())
    lines = [_marked(card.title, stems)]
    for text in (_excerpt(abstract, stems), "; ".join(card.descriptors)):
        if text:
            lines.append(f'<span style="color:{soft}">{_marked(text, stems)}</span>')
    return "<br>".join(lines)
