"""Breaks text into lines and draws them. There is no markup, so users' text is only ever text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from reportlab.pdfgen.canvas import Canvas

from printing import fonts

INK, SOFT, FAINT = 0.0, 0.33, 0.62
# A cataloguer's spaced colon or stroke stays with the word before it, so that no line begins with one.
_WORD = re.compile(r"[^ \n]+(?: +[:;/=·](?= ))? *| +|\n")
_BREAKABLE = re.compile(r"[^-/]*[-/]+|[^-/]+")


@dataclass(frozen=True, slots=True)
class Style:
    font: str = fonts.REGULAR
    size: float = 10
    grey: float = INK

    def width(self, text: str) -> float:
        return sum(width for _, _, width in fonts.pieces(text, self.font)) * self.size


Run = tuple[str, Style]


@dataclass(slots=True)
class Line:
    height: float
    # (distance from the left, text, style)
    runs: list[tuple[float, str, Style]] = field(default_factory=list)
    # A rule across this width, through the middle of the line.
    rule: float = 0

    def put(self, x: float, text: str, style: Style) -> "Line":
        self.runs.append((x, text, style))
        return self

    def put_right(self, right: float, text: str, style: Style) -> "Line":
        return self.put(right - style.width(text), text, style)


def wrap(
    runs: Iterable[Run], width: float, leading: float, indent: float = 0, hang: float | None = None
) -> list[Line]:
    """`indent` is for the first line and `hang` for the others. Blank text gives no lines."""
    hang = indent if hang is None else hang
    lines, x = [Line(leading)], indent
    for text, style in runs:
        for word in _fitting_words(text, style, width - max(indent, hang)):
            line = lines[-1]
            if word == "\n" or (line.runs and x + style.width(word.rstrip(" ")) > width + 0.01):
                lines.append(line := Line(leading))
                x = hang
            if word.isspace() and not line.runs:
                continue
            if line.runs and line.runs[-1][2] is style:
                line.runs[-1] = (line.runs[-1][0], line.runs[-1][1] + word, style)
            else:
                line.put(x, word, style)
            x += style.width(word)
    return lines if lines[-1].runs else lines[:-1]


def _fitting_words(text: str, style: Style, room: float) -> Iterator[str]:
    """A word too wide for a line is broken, at a hyphen or stroke if it has one."""
    for word in _WORD.findall(text):
        if style.width(word.rstrip(" ")) <= room:
            yield word
            continue
        for part in _BREAKABLE.findall(word):
            yield from [part] if style.width(part) <= room else part


def height_of(lines: Iterable[Line]) -> float:
    return sum(line.height for line in lines)


def draw(canvas: Canvas, lines: Iterable[Line], left: float, top: float) -> float:
    """Returns where the last line ends."""
    text = canvas.beginText()
    font, grey = ("", 0.0), -1.0
    for line in lines:
        top -= line.height
        if line.rule:
            canvas.setLineWidth(0.4)
            canvas.setStrokeGray(FAINT)
            canvas.line(left, top + line.height / 2, left + line.rule, top + line.height / 2)
        for x, words, style in line.runs:
            if style.grey != grey:
                text.setFillGray(grey := style.grey)
            text.setTextOrigin(left + x, top + line.height * 0.26)
            for name, piece, _ in fonts.pieces(words.rstrip(" "), style.font):
                if (name, style.size) != font:
                    text.setFont(*(font := (name, style.size)))
                text.textOut(piece)
    canvas.drawText(text)
    return top
