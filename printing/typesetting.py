"""Breaks text into lines and draws them. There is no markup, so users' text is only ever text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfgen.canvas import Canvas

from printing import fonts, scripts

INK, SOFT, FAINT = 0.0, 0.33, 0.62
# A cataloguer's spaced colon or stroke stays with the word before it, so that no line begins with one.
_WORD = re.compile(r"[^ \n]+(?: +[:;/=·](?= ))? *| +|\n")
_BREAKABLE = re.compile(r"[^-/]*[-/]+|[^-/]+")


@dataclass(frozen=True, slots=True)
class Style:
    font: str = fonts.REGULAR
    size: float = 10
    grey: float = INK
    # Above the baseline, for a superscript.
    rise: float = 0

    def width(self, text: str) -> float:
        return fonts.width(text, self.font) * self.size


Run = tuple[str, Style]


@dataclass(slots=True)
class Line:
    height: float
    # (distance from the left, text, style)
    runs: list[tuple[float, str, Style]] = field(default_factory=list)
    # A rule across this width, through the middle of the line.
    rule: float = 0
    # A thin stroke: from, to, how far above the baseline, and its grey.
    stroke: tuple[float, float, float, float] | None = None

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
        short = 0 < len(text) < 90 and "\n" not in text and x + style.width(text) <= width
        for word in [text] if short else _fitting_words(text, style, width - max(indent, hang)):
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
            yield from [part] if style.width(part) <= room else scripts.letters(part)


def height_of(lines: Iterable[Line]) -> float:
    return sum(line.height for line in lines)


def abridged(runs: list[Run], width: float, leading: float, most: int = 1) -> list[Line]:
    """For heads that repeat what stands in full elsewhere: at most `most` lines, and an ellipsis."""
    lines = wrap(runs, width, leading)
    if len(lines) <= most:
        return lines or [Line(leading)]
    lines = wrap(runs, width - max(style.width(" …") for _, style in runs), leading)[:most]
    if lines[-1].runs:
        x, text, style = lines[-1].runs[-1]
        lines[-1].runs[-1] = (x, text.rstrip() + " …", style)
    return lines


def labelled(label: Run, runs: list[Run], width: float, leading: float, indent: float) -> list[Line]:
    """Text with its label in the margin. A label too wide for the margin takes more lines."""
    lines = wrap(runs, width, leading, indent)
    for place, part in enumerate(wrap([label], indent - 6, leading)):
        if place == len(lines):
            lines.append(Line(leading))
        lines[place].runs[:0] = part.runs
    return lines


def draw(canvas: Canvas, lines: Iterable[Line], left: float, top: float) -> float:
    """Returns where the last line ends.

    Plain text is written as PDF operators here: reportlab's text object would take most of a long run's time.
    """
    strokes, code = [], ["BT"]
    current: Style | None = None
    for line in lines:
        top -= line.height
        baseline = top + line.height * 0.26
        if line.rule:
            strokes.append(_stroke(left, left + line.rule, top + line.height / 2, FAINT))
        if line.stroke:
            start, end, above, grey = line.stroke
            strokes.append(_stroke(left + start, left + end, baseline + above, grey))
        for x, words, style in line.runs:
            if not fonts.is_plain(words):
                code += ["ET", _any_text(canvas, words, style, left + x, baseline + style.rise), "BT"]
                current = None
                continue
            if style is not current:
                code.append(_selection(canvas, current := style))
            escaped = words.rstrip(" ").replace("\\", "\\\\").replace("(", "\\(").replace(")", "\\)")
            code.append(f"1 0 0 1 {left + x:.2f} {baseline + style.rise:.2f} Tm ({escaped}) Tj")
    canvas.addLiteral("\n".join(["q", *code, "ET", *strokes, "Q"]))
    return top


def draw_centred(canvas: Canvas, text: str, style: Style, x: float, baseline: float) -> None:
    draw(canvas, [Line(0).put(-style.width(text) / 2, text, style)], x, baseline)


def _stroke(start: float, end: float, y: float, grey: float) -> str:
    return f"0.4 w {grey} G {start:.2f} {y:.2f} m {end:.2f} {y:.2f} l S"


def _selection(canvas: Canvas, style: Style) -> str:
    fonts.width("x", style.font)  # Loads it.
    # ASCII is in a font's first subset, under its own codes.
    name = pdfmetrics.getFont(style.font).getSubsetInternalName(0, canvas._doc)  # type: ignore[attr-defined]
    return f"{name} {style.size:.2f} Tf {style.grey} g"


def _any_text(canvas: Canvas, words: str, style: Style, x: float, y: float) -> str:
    fonts.note_drawn(words)
    text = canvas.beginText(x, y)
    text.setFillGray(style.grey)
    for font, piece, _ in fonts.pieces(words.rstrip(" "), style.font):
        text.setFont(font, style.size)
        text.textOut(piece)
    return text.getCode()
