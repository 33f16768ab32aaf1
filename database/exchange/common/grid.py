"""Finds the headings in a grid of cells, as spreadsheets and delimited text both are."""

import re
from collections.abc import Sequence

from database.errors import CatalogueError
from database.exchange.common.headings import heading_key, is_heading
from database.exchange.common.sheet import Cell, ImportOptions, Row
from database.text import count_of, series, shortened, tidy_line

# Rows of cells, each with its row number in the file.
Grid = Sequence[tuple[int, list[str]]]
_SEARCHED_ROWS = 40
MOST_COLUMNS = 2000
_WORDING = re.compile(r"[^\s\-=_*`~.|+:–—]")
_TOTAL = re.compile(r"(?i)\s*(?:(?:grand )?totals?|sum):?\s[\d\s.,]+")


def refuse_too_wide(columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise CatalogueError(f"The file has over {MOST_COLUMNS:,} columns or tags. Remove some.")


def _width(cells: list[str]) -> int:
    if len(cells) <= MOST_COLUMNS:
        return len(cells)
    return max((place for place, cell in enumerate(cells, 1) if cell.strip()), default=0)


def recognised(cells: list[str], options: ImportOptions) -> int:
    named = {heading_key(heading) for heading in options.mapping}
    return len(
        {cell for cell in cells[:200] if cell.strip() and (is_heading(cell) or heading_key(cell) in named)}
    )


def heading_row(grid: Grid, options: ImportOptions) -> int:
    """The number of the row with the most known headings; failing that, of the first full row."""
    if options.heading_row is not None:
        return options.heading_row
    filled = [(number, cells) for number, cells in grid[:1000] if any(map(str.strip, cells))][:_SEARCHED_ROWS]
    widest = max((sum(bool(cell.strip()) for cell in cells) for _, cells in filled), default=0)

    def fitness(row: tuple[int, list[str]]) -> tuple[int, bool]:
        width = sum(bool(cell.strip()) for cell in row[1])
        # "Title: | Our films" above the table is no heading row, nor is a card whose title is "Notes".
        known = recognised(row[1], options)
        return known if known > 1 or row is first_full else 0, width * 2 > widest

    first_full = next((row for row in filled if sum(bool(c.strip()) for c in row[1]) * 2 > widest), None)
    return max(filled, key=fitness)[0] if filled else 0


def rows_under(grid: Grid, headings_at: int, sheet_name: str = "") -> tuple[list[str], list[Row], list[str]]:
    """The headings, the rows, and remarks on what was passed over."""
    heading_cells = next((cells for number, cells in grid if number == headings_at), None)
    if headings_at and heading_cells is None:
        raise CatalogueError(f"The file has no row {headings_at} to take headings from.")
    given = [tidy_line(cell) for cell in heading_cells or ()]
    headings: dict[str, None] = {}
    refuse_too_wide(width := max((_width(cells) for _, cells in grid), default=0))
    for place in range(width):
        name = base = given[place] if place < len(given) and given[place] else f"Column {place + 1}"
        copies = 1
        while name in headings:
            copies += 1
            name = f"{base} {copies}"
        headings[name] = None
    names, rows = list(headings), []
    # The same headings again, as at the top of each page. A lone "Title" may well be a title.
    repeated = heading_cells if sum(map(bool, given)) > 1 else None
    used: set[str] = set()
    above = [
        " ".join(cells).strip()
        for number, cells in grid
        if number < headings_at and any(map(str.strip, cells))
    ]
    for number, cells in grid:
        filled: dict[str, Cell] = {
            name: cell for name, cell in zip(names, cells, strict=False) if cell.strip()
        }
        if number > headings_at and filled and cells != repeated:
            row = Row(f"{sheet_name}, row {number}" if sheet_name else f"row {number}", filled)
            if given and any(map(str.strip, cells[len(given) :])):
                row.remarks.append("It has more cells than there are headings. Check that none has slipped.")
            rows.append(row)
            used.update(filled)
    remarks = (
        [f"Passed over {count_of(len(above), 'row')} above the headings: “{shortened(above[0])}”."]
        if above
        else []
    )
    # Rules under the headings and a sum at the foot are a table's furniture.
    furniture = [row for row in rows if not any(_WORDING.search(str(cell)) for cell in row.cells.values())]
    if rows and _TOTAL.fullmatch(" ".join(map(str, rows[-1].cells.values()))[:200]):
        furniture.append(rows[-1])
    if unwanted := set(map(id, furniture)):
        rows = [row for row in rows if id(row) not in unwanted]
        places = shortened(series([row.place for row in furniture[:20]]), 100)
        remarks.append(
            f"Passed over {count_of(len(furniture), 'row')} with only punctuation or a total: {places}."
        )
    return [name for name in names if name in used or name in given], rows, remarks
