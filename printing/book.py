"""Pours entries into pages and columns, with running heads, page numbers and bookmarks."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field

from reportlab.lib.pagesizes import A4, LETTER

from database import progress
from database.errors import CatalogueError
from database.model.dates import show_date
from printing import document, fonts
from printing.document import Target
from printing.typesetting import SOFT, Line, Style, abridged, draw, height_of, wrap

PAPERS = {"letter": LETTER, "a4": A4}
_HEAD = Style(size=8, grey=SOFT)
_LIBRARY, _TITLE = Style(fonts.BOLD, 10.5, SOFT), Style(fonts.BOLD, 20)
_LETTER, _CONTINUED = Style(fonts.BOLD, 13), Style(fonts.ITALIC, 7.5, SOFT)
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
    # It stands under an earlier heading, so `continued` also goes above it when it begins a column.
    subordinate: bool = False
    # Its bookmark goes inside the last one that is not nested.
    nested: bool = False


def paper_size(paper: str) -> tuple[float, float]:
    if paper.lower() not in PAPERS:
        raise CatalogueError(f"This is printed on letter or a4 paper, not on “{paper}”.")
    return PAPERS[paper.lower()]


def today() -> str:
    return show_date(datetime.date.today().isoformat())


def continued(heading: str, width: float) -> list[Line]:
    room = width - _CONTINUED.width(" (continued)")
    (line,) = abridged([(heading, _CONTINUED)], room, 10)
    return wrap([("".join(text for _, text, _ in line.runs) + " (continued)", _CONTINUED)], width, 10)


@dataclass
class _Page:
    columns: list[list[Line]] = field(default_factory=list)
    guides: list[str] = field(default_factory=list)
    bookmarks: list[tuple[str, int]] = field(default_factory=list)


class Book:
    def __init__(self, title: str, library: str, paper: str, columns: int = 1, margin: float = 62) -> None:
        self.title, self.library = title, library
        self._size, self._columns, self._margin = paper_size(paper), columns, margin
        self.width = self._size[0] - 2 * margin
        self.column_width = (self.width - _GUTTER * (columns - 1)) / columns
        self._top, self._bottom = self._size[1] - 66, 62.0

    def title_lines(self, about: str = "") -> list[Line]:
        lines = wrap([(self.library, _LIBRARY)], self.width, 14) + wrap(
            [(self.title, _TITLE)], self.width, 30
        )
        return [*lines, *wrap([(about, _HEAD)], self.width, 11.5), Line(16, rule=self.width)]

    def letter(self, letter: str) -> Block:
        """The heading of one part of an alphabet."""
        lines = [Line(17).put(0, letter, _LETTER), Line(3, rule=self.column_width)]
        return Block(lines, 9, bookmark=letter, keep_with_next=True)

    def write(
        self, opening: list[Line], blocks: Iterable[Block], target: Target, mark_pages: bool = False
    ) -> None:
        """`opening` spans the first page's columns. `mark_pages` makes a bookmark of each page's guide words."""
        blocks = list(blocks) or [
            Block(wrap([("There is nothing to list.", Style(size=9))], self.column_width, 13))
        ]
        if height_of(opening) > (self._top - self._bottom) * 0.6 and self._columns == 1:
            opening, blocks = [], [Block(opening), *blocks]
        pages = self._paginate(height_of(opening), blocks)
        with document.pdf(target, self._size, self.title) as canvas:
            for number, page in enumerate(progress.counted("Writing pages", pages, 5), 1):
                with document.page(canvas):
                    top = self._top
                    if number == 1:
                        top = draw(canvas, opening, self._margin, top)
                    else:
                        draw(canvas, self._running_head(page), self._margin, top + 28)
                    for place, column in enumerate(page.columns):
                        draw(canvas, column, self._margin + place * (self.column_width + _GUTTER), top)
                    foot = _one_line(self.library, self.width - 90)
                    foot.put_right(self.width, f"Page {number} of {len(pages)}", _HEAD)
                    draw(canvas, [foot], self._margin, self._bottom - 14)
                    marks = [(self._guide_words(page), 0)] if mark_pages and page.guides else page.bookmarks
                    for place, (bookmark, level) in enumerate(marks):
                        canvas.bookmarkPage(key := f"{number}.{place}")
                        canvas.addOutlineEntry(bookmark, key, level, closed=True)

    def _guide_words(self, page: _Page) -> str:
        ends = dict.fromkeys(page.guides[:1] + page.guides[-1:])
        return "  –  ".join(text for end in ends for _, text, _ in _one_line(end, self.width * 0.28).runs)

    def _running_head(self, page: _Page) -> list[Line]:
        line = _one_line(self.title, self.width * (0.34 if page.guides else 0.95))
        return [line.put_right(self.width, self._guide_words(page), _HEAD), Line(6, rule=self.width)]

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

        for place, block in enumerate(progress.counted("Making up pages", blocks, 1000)):
            company = blocks[place : place + 3]
            last = next((at for at, one in enumerate(company) if not one.keep_with_next), 2)
            if sum(map(needed, company[: last + 1])) > room:
                room = next_column()
                if block.subordinate:
                    pages[-1].columns[-1] += block.continued
                    room -= height_of(block.continued)
            if pages[-1].columns[-1]:
                pages[-1].columns[-1].append(Line(block.space_before))
                room -= block.space_before
            pages[-1].bookmarks += [(block.bookmark, int(block.nested))] * bool(block.bookmark)
            pages[-1].guides += [block.guide] * bool(block.guide)
            for at, line in enumerate(block.lines):
                # The last two lines stay together, so that none stands alone at the top of a column.
                if (height_of(block.lines[at:]) if at == len(block.lines) - 2 else line.height) > room:
                    room = next_column() - height_of(block.continued)
                    pages[-1].columns[-1] += block.continued
                    pages[-1].guides += [block.guide] * bool(block.guide)
                pages[-1].columns[-1].append(line)
                room -= line.height
        return pages


def _one_line(text: str, width: float) -> Line:
    return abridged([(text, _HEAD)], width, 11)[0]
