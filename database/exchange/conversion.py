"""Turns a sheet's rows into cards. Nothing is dropped: what has no field, or cannot be read, is kept."""

import re
from dataclasses import dataclass, field, replace

from database import progress
from database.cards.card import Card
from database.cards.fields import Date, Value
from database.cards.kinds import KINDS, Kind, kind_named
from database.errors import BadValue, CatalogueError
from database.exchange import columns
from database.exchange.headings import DESCRIPTORS, KIND, likeliest_kind, match_headings
from database.exchange.sheet import Cell, ImportOptions, Row, Sheet
from database.text import series, shortened, tidy_line, tidy_paragraphs

_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_SPOILT_CODE = re.compile(rf"\d\d?-{_MONTH}|{_MONTH}-\d\d?|\d{{4}}-\d\d-\d\d( 00:00:00)?")


def spoilt_code(text: str) -> str:
    """The reason, if this looks like a code that a spreadsheet has turned into a date."""
    if not _SPOILT_CODE.fullmatch(text):
        return ""
    return (
        f"“{text}” looks like a code that a spreadsheet turned into a date, as Excel does with 1/13 and 6/58. "
        "Format that column as text and type the codes again."
    )


@dataclass
class Incoming:
    place: str
    card: Card
    remarks: list[str] = field(default_factory=list)


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else "; ".join(cell)


class Conversion:
    """Settles the kind, the mapping and each column's habits, and says what it assumed."""

    def __init__(self, sheet: Sheet, options: ImportOptions, usually_day_first: bool = False) -> None:
        self.sheet, self._options = sheet, options
        self.remarks = list(sheet.remarks)
        given = next((KINDS[row.kind] for row in sheet.rows if row.kind), None)
        targets = [*sheet.headings, *options.mapping.values()]
        self.kind = kind_named(options.kind) if options.kind else given or likeliest_kind(targets)
        self._mappings: dict[str, dict[str, str]] = {}
        self.mapping = self._mapping_for(self.kind)
        cells = self._column({DESCRIPTORS})
        self.descriptor_separator = options.descriptor_separator or columns.descriptor_separator(cells)
        if self.descriptor_separator == "," and not options.descriptor_separator:
            self.remarks.append(
                "Commas were taken to separate descriptors. If they belong to the terms, choose another "
                "separator (--descriptor-separator)."
            )
        dates = self._column({one.name for one in self.kind.fields if isinstance(one.type, Date)})
        shown, doubtful = columns.date_order(dates)
        self.day_first = next(one for one in (options.day_first, shown, usually_day_first) if one is not None)
        # A date such as 3/4/65 that neither the user nor the rest of its column has settled.
        self.doubtful_date = doubtful if shown is None and options.day_first is None else ""
        if self.doubtful_date:
            order, other = ("day", "month") if self.day_first else ("month", "day")
            self.remarks.append(
                f"Dates such as {doubtful} were read {order} first. If that is wrong, choose {other} first "
                f"(--date-order {other}-first)."
            )

    def _mapping_for(self, kind: Kind) -> dict[str, str]:
        if kind.name not in self._mappings:
            self._mappings[kind.name] = match_headings(self.sheet.headings, kind, self._options.mapping)
        return self._mappings[kind.name]

    def _column(self, names: set[str]) -> list[str]:
        headings = [heading for heading, name in self.mapping.items() if name in names]
        return [
            cell for row in self.sheet.rows for h in headings if isinstance(cell := row.cells.get(h), str)
        ]

    def cards(self) -> list[Incoming]:
        if not {"title", "number"} & set(self.mapping.values()):
            raise CatalogueError(
                f"No column holds a title or a number. The headings are {shortened(series(self.sheet.headings), 200)}. "
                "Say which column is the title (--map COLUMN=title)."
            )
        return [self._card(row) for row in progress.counted("Reading cards", self.sheet.rows, 500)]

    def _kind_of(self, row: Row) -> tuple[Kind, bool]:
        """The row's kind, and whether its kind column, if it has one, says just that."""
        stated = next((_text(cell) for h, cell in row.cells.items() if self.mapping[h] == KIND), row.kind)
        try:
            own = kind_named(stated.strip()) if stated else self.kind
        except BadValue:
            return self.kind, False
        return (self.kind, own is self.kind) if self._options.kind else (own, True)

    def _card(self, row: Row) -> Incoming:
        kind, kind_understood = self._kind_of(row)
        mapping, remarks = self._mapping_for(kind), list(row.remarks)
        typed: dict[str, list[str]] = {}
        descriptors: list[str] = []
        extras, unread = {}, {}
        for heading, cell in row.cells.items():
            name = mapping[heading]
            if name == DESCRIPTORS:
                descriptors += (
                    columns.split_terms(cell, self.descriptor_separator) if isinstance(cell, str) else cell
                )
            elif name and name != KIND:
                typed.setdefault(name, []).append(_text(cell))
            elif name != KIND or not kind_understood:
                extras[heading] = tidy_paragraphs(_text(cell))
        values: dict[str, Value] = {}
        for declared in kind.fields:
            if declared.name in typed:
                try:
                    values[declared.name] = declared.type.accept(typed[declared.name], self.day_first)
                except BadValue as error:
                    unread[declared.name] = tidy_line("; ".join(typed[declared.name]))
                    remarks.append(f"{error} It is kept as typed.")
        descriptors = list(filter(None, map(tidy_line, descriptors)))
        if spoilt := [name for name in descriptors if spoilt_code(name)]:
            unread[DESCRIPTORS] = "; ".join(spoilt)
            remarks.append(spoilt_code(spoilt[0]))
        if not (values.get("title") or values.get("number")):
            values["title"] = "[No title]"
            remarks.append("It has neither title nor number.")
        card = Card(kind=kind.name, extras=extras, unread=unread).with_values(values)
        return Incoming(
            row.place, replace(card, descriptors=tuple(n for n in descriptors if n not in spoilt)), remarks
        )
