"""Cards in workbooks: xlsx, xls and ods in, xlsx out."""

import re
from collections.abc import Sequence
from pathlib import Path

from database.errors import CatalogueError
from database.exchange.common import card_table, grid, workbooks
from database.exchange.common.headings import field_for, heading_key, likeliest_kind
from database.exchange.common.sheet import ImportOptions, Row, Sheet
from database.model.card import Card
from database.model.code_lists import CodeLists
from database.model.kinds import KINDS
from database.text import count_of, name_key, series

MOST_ROWS = 1_048_575
# Some room is left for characters that a workbook counts twice.
_PIECE = workbooks.LONGEST_CELL - 2767
_CONTINUED = re.compile(r"(.+) \(continued \d+\)")
recognises = workbooks.is_workbook


def read(data: bytes, options: ImportOptions) -> Sheet:
    grids = workbooks.read_grids(data)
    sheet = Sheet("xlsx", [], [], sheet_names=[name for name, _ in grids])
    if options.sheet:
        grids = [one for one in grids if name_key(one[0]) == name_key(options.sheet)]
        if not grids:
            raise CatalogueError(
                f"There is no sheet “{options.sheet}”. The sheets are {series(sheet.sheet_names)}."
            )
    found = [(name, cells, grid.heading_row(cells, options)) for name, cells in grids]
    known = {name: grid.recognised(dict(cells).get(at, []), options) for name, cells, at in found}
    for name, cells, headings_at in found:
        # A cover sheet or a list of abbreviations has one known heading at most.
        if known[name] < min(2, max(known.values())):
            sheet.remarks.append(
                f"The sheet “{name}” was passed over, since its headings are not those of cards. "
                "To import it, choose it by itself (--sheet)."
            )
            continue
        headings, rows, remarks = grid.rows_under(cells, headings_at, name if len(grids) > 1 else "")
        _join(sheet, headings, rows, options)
        sheet.remarks += remarks
        sheet.heading_row = sheet.heading_row or headings_at
    return sheet


def _join(sheet: Sheet, headings: list[str], rows: list[Row], options: ImportOptions) -> None:
    """A later sheet's "Name" goes under the first one's "Title"."""
    kind = KINDS.get(options.kind or "") or likeliest_kind(sheet.headings or headings)
    earlier = {field_for(h, kind) or heading_key(h): h for h in reversed(sheet.headings) if h not in headings}
    same: dict[str, str] = {}
    for heading in headings:
        if (more := _CONTINUED.fullmatch(heading)) and more[1] in same:
            same[heading] = same[more[1]]
        elif heading in sheet.headings:
            same[heading] = heading
        else:
            same[heading] = earlier.pop(field_for(heading, kind) or heading_key(heading), heading)
    if any(old != new for old, new in same.items()):
        for row in rows:
            given, row.cells = row.cells, {}
            for heading, cell in given.items():
                row.cells[same[heading]] = f"{row.cells.get(same[heading], '')}{cell}"
    sheet.headings = list(dict.fromkeys([*sheet.headings, *same.values()]))
    sheet.rows += rows


def write(cards: Sequence[Card], path: Path, code_lists: CodeLists) -> list[str]:
    if len(cards) > MOST_ROWS:
        raise CatalogueError(f"A workbook holds {MOST_ROWS:,} cards at most. Export fewer, or choose CSV.")
    headings, *rows = card_table.rows_of(cards)
    overlong = 0
    for place, heading in enumerate(list(headings)):
        longest = max((len(row[place]) for row in rows), default=0)
        for start in range(_PIECE, longest, _PIECE):
            headings.append(f"{heading} (continued {start // _PIECE})")
            for row in rows:
                row.append(row[place][start : start + _PIECE])
        for row in rows if longest > _PIECE else ():
            overlong += len(row[place]) > _PIECE
            row[place] = row[place][:_PIECE]
    workbooks.write_xlsx(path, "Cards", [headings, *rows])
    return [
        f"Too long for one cell, and continued in further columns: {count_of(overlong, 'value')}."
    ] * bool(overlong)
