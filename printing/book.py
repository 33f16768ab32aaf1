"""Pours entries into pages and columns, with running heads, page numbers and bookmarks."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from reportlab.lib.pagesizes import A4, LETTER

from database import CatalogueError, progress
from printing import fonts
from printing.document import Target, pdf
from printing.typesetting import SOFT, Line, Style, draw, height_of, wrap

PAPERS = {"letter": LETTER, "a4": A4}
_HEAD = Style(size=8, grey=SOFT)
_LIBRARY, _TITLE = Style(fonts.BOLD, 10.5, SOFT), Style(fonts.BOLD, 20)
_GUTTER = 16


@dataclass
class Block:
    """An entry. It stays in one column unless it is long."""

    lines: list[Line]
    space_before: float = 0
    # What the running head says for it, and its bookmark, if it has either.
    guide: str = ""
    bookmark: str = ""
    keep_with_next: bool = False
    # Repeated above the rest of the entry when it is divided.
    continued: list[Line] = field(default_factory=list)


@dataclass
class _Page:
    columns: list[list[Line]] = field(default_factory=list)
    guides: list[str] = field(default_factory=list)
    bookmarks: list[str] = field(default_factory=list)


class Book:
    def __init__(self, title: str, library: str, paper: str, columns: int = 1, margin: float = 62) -> None:
        if paper.lower() not in PAPERS:
            raise CatalogueError(f"This is printed on letter or a4 paper, not on “{paper}”.")
        self.title, self.library = title, library
        self._size, self._columns, self._margin = PAPERS[paper.lower()], columns, margin
        self.width = self._size[0] - 2 * margin
        self.column_width = (self.width - _GUTTER * (columns - 1)) / columns
        self._top, self._bottom = self._size[1] - 66, 62.0

    def title_lines(self, about: str = "") -> list[Line]:
        lines = wrap([(self.library, _LIBRARY)], self.width, 14) + wrap(
            [(self.title, _TITLE)], self.width, 30
        )
        return [*lines, *wrap([(about, _HEAD)], self.width, 11.5), Line(16, rule=self.width)]

    def write(self, opening: list[Line], blocks: Iterable[Block], target: Target) -> None:
        """`opening` spans the first page's columns."""
        if height_of(opening) > (self._top - self._bottom) * 0.6 and self._columns == 1:
            opening, blocks = [], [Block(opening), *blocks]
        pages = self._paginate(height_of(opening), list(blocks))
        with pdf(target, self._size, self.title) as canvas:
            for number, page in enumerate(progress.counted("Writing pages", pages, 5), 1):
                top = self._top
                if number == 1:
                    top = draw(canvas, opening, self._margin, top)
                else:
                    draw(canvas, self._running_head(page), self._margin, top + 28)
                for place, column in enumerate(page.columns):
                    draw(canvas, column, self._margin + place * (self.column_width + _GUTTER), top)
                foot = _one_line(self.library, self.width - 90).put_right(
                    self.width, f"Page {number} of {len(pages)}", _HEAD
                )
                draw(canvas, [foot], self._margin, self._bottom - 14)
                for place, bookmark in enumerate(page.bookmarks):
                    canvas.bookmarkPage(key := f"{number}.{place}")
                    canvas.addOutlineEntry(bookmark, key)
                canvas.showPage()

    def _running_head(self, page: _Page) -> list[Line]:
        line = _one_line(self.title, self.width * (0.34 if page.guides else 0.95))
        ends = dict.fromkeys(page.guides[:1] + page.guides[-1:])
        guides = [_one_line(guide, self.width * 0.28).runs[0][1] for guide in ends]
        return [line.put_right(self.width, "  –  ".join(guides), _HEAD), Line(6, rule=self.width)]

    def _paginate(self, opening_height: float, blocks: list[Block]) -> list[_Page]:
        full = self._top - self._bottom
        pages, room = [_Page([[]])], full - opening_height

        def next_column() -> float:
            if len(pages[-1].columns) == self._columns:
                pages.append(_Page())
            pages[-1].columns.append([])
            return full - opening_height * (len(pages) == 1)

        def needed(block: Block) -> float:
            whole = height_of(block.lines)
            return block.space_before + (whole if whole < full / 5 else height_of(block.lines[:4]))

        for place, block in enumerate(blocks):
            company = needed(blocks[place + 1]) if block.keep_with_next and place + 1 < len(blocks) else 0
            if needed(block) + company > room:
                room = next_column()
            if pages[-1].columns[-1]:
                pages[-1].columns[-1].append(Line(block.space_before))
                room -= block.space_before
            pages[-1].bookmarks += [block.bookmark] * bool(block.bookmark)
            pages[-1].guides += [block.guide] * bool(block.guide)
            for at, line in enumerate(block.lines):
                # The last two lines stay together, so that none stands alone at the top of a column.
                if (height_of(block.lines[at:]) if at == len(block.lines) - 2 else line.height) > room:
                    room = next_column() - height_of(block.continued[:3])
                    pages[-1].columns[-1] += block.continued[:3]
                    pages[-1].guides += [block.guide] * bool(block.guide)
                pages[-1].columns[-1].append(line)
                room -= line.height
        return pages


def _one_line(text: str, width: float) -> Line:
    first, *others = wrap([(text, _HEAD)], width, 11) or [Line(11)]
    return Line(11).put(0, first.runs[0][1].rstrip() + " …", _HEAD) if others and first.runs else first
