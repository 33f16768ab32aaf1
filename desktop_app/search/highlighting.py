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
        layout, bold, marks = QTextLayout(text, option.font), QTextCharFormat(), []
        bold.setFontWeight(QFont.Weight.Bold)
        for start, end in matching_spans(text, self.stems):
            marks.append(mark := QTextLayout.FormatRange())
            mark.start, mark.length, mark.format = start, end - start, bold
        layout.setFormats(marks)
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


def _marked(text: str, stems: frozenset[str]) -> str:
    parts, at = [], 0
    for start, end in matching_spans(text, stems) if stems else ():
        parts += [escape(text[at:start]), f"<b>{escape(text[start:end])}</b>"]
        at = end
    return "".join([*parts, escape(text[at:])])


def summary_html(card: Card, stems: frozenset[str], soft: str) -> str:
    """The title, the part of the abstract where the first match is, and the descriptors."""
    abstract = " ".join(card.subject_text.partition("\n")[2].split())
    first = next(iter(matching_spans(abstract, stems)), (0, 0))[0] if stems else 0
    start = abstract.rfind(" ", 0, first - 60) + 1 if first > 100 else 0
    excerpt = (
        "… " * bool(start) + abstract[start : start + _EXCERPT] + "…" * (len(abstract) > start + _EXCERPT)
    )
    rest = [_marked(text, stems) for text in (excerpt, "; ".join(card.descriptors)) if text]
    return "<br>".join(
        [_marked(card.title, stems), *(f'<span style="color:{soft}">{one}</span>' for one in rest)]
    )
