"""Turns a sheet's rows into cards. Nothing is dropped: what has no field, or cannot be read, is kept."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from database import progress
from database.errors import BadValue, CatalogueError
from database.exchange.common import columns
from database.exchange.common.card_table import FIRST_COLUMNS
from database.exchange.common.columns import spoilt_code
from database.exchange.common.headings import (
    DESCRIPTORS,
    KEPT,
    KIND,
    column_named,
    guesses,
    heading_key,
    likeliest_kind,
    match_headings,
)
from database.exchange.common.sheet import Cell, ImportOptions, Row, Sheet
from database.model.card import Card
from database.model.fields import Date, Field, Paragraphs, RunningTime, Value
from database.model.kinds import KINDS, Kind, kind_named
from database.model.own_fields import PREFIX
from database.text import series, shortened, tidy_line, tidy_paragraphs


@dataclass
class Incoming:
    place: str
    card: Card
    remarks: list[str] = field(default_factory=list)
    # Whether it takes the next number of its kind, if it has none.
    takes_number: bool = False


def cell_text(cell: Cell, between: str = "; ") -> str:
    return cell if isinstance(cell, str) else between.join(cell)


class Conversion:
    """Settles the kind, the mapping and each column's habits, and says what it assumed."""

    def __init__(
        self,
        sheet: Sheet,
        options: ImportOptions,
        usually_day_first: bool = False,
        kinds: Mapping[str, Kind] = KINDS,
    ) -> None:
        self.sheet, self._options, self._kinds = sheet, options, kinds
        self.remarks = list(sheet.remarks)
        self.kind = kind_named(options.kind, kinds) if options.kind else self._commonest_kind()
        self._mappings: dict[str, dict[str, str]] = {}
        self._guessed: dict[str, str] = {}
        # Our own exports need no guesswork, and must get none.
        self._is_ours = sheet.headings[: len(FIRST_COLUMNS)] == list(FIRST_COLUMNS) or sheet.format == "json"
        if not self._is_ours and (sheet.heading_row is not None or sheet.format == "inmagic"):
            self._guess_columns()
        self.mapping = self._mapping_for(self.kind)
        self._kind_column = next((h for h, name in self.mapping.items() if name == KIND), "")
        self.descriptor_separator = options.descriptor_separator or self._detected_separator()
        self._usually_day_first = usually_day_first
        self._readers: dict[tuple[str, type], tuple[Callable[[str], str], bool]] = {}
        # A date such as 3/4/65 that neither the user nor the rest of its column has settled.
        self.doubtful_date = ""
        # The order that a column's own dates show, if any do.
        self.shown_day_first: bool | None = None
        for heading, name in self.mapping.items():
            if declared := self.kind.field(name):
                self._habits(heading, declared)

    def _commonest_kind(self) -> Kind:
        stated = Counter(row.kind for row in self.sheet.rows if row.kind)
        if not stated and (column := next((h for h in self.sheet.headings if heading_key(h) == KIND), None)):
            stated = Counter(cell.strip().lower() for cell in self._column(column))
        for name, _ in stated.most_common():
            if name in self._kinds:
                return self._kinds[name]
        return likeliest_kind([*self.sheet.headings, *self._options.mapping.values()], self._kinds)

    def _guess_columns(self) -> None:
        chosen = self._options.mapping
        plain = match_headings(self.sheet.headings, self.kind, chosen, self.sheet.customary)
        self._guessed = guesses(plain, chosen)
        self.remarks += [
            f"The column “{heading}” was taken as the {name}. If that is wrong, map another (--map COLUMN={name})."
            for heading, name in self._guessed.items()
        ]
        settled = {column_named(heading, self.sheet.headings) for heading in chosen}
        for heading, name in plain.items():
            doubted = (
                name == DESCRIPTORS
                and heading not in settled
                and heading_key(heading) in ("subject", "topic")
            )
            if doubted and columns.is_prose(self._column(heading)):
                free = (f for f in self.kind.fields if f.summarises and f.name not in plain.values())
                self._guessed[heading] = next((summary.name for summary in free), "")
                self.remarks.append(
                    f"Nearly every row has a phrase of its own under “{heading}”, so these were not made "
                    f"descriptors. If they should be, map the column (--map '{heading}=descriptors')."
                )

    def _mapping_for(self, kind: Kind) -> dict[str, str]:
        if kind.name not in self._mappings:
            plain = match_headings(self.sheet.headings, kind, self._options.mapping, self.sheet.customary)
            guessed = {heading: name if kind.field(name) else "" for heading, name in self._guessed.items()}
            self._mappings[kind.name] = plain | guessed
        return self._mappings[kind.name]

    def _column(self, heading: str) -> list[str]:
        return [cell_text(row.cells[heading]) for row in self.sheet.rows if heading in row.cells]

    def _detected_separator(self) -> str:
        headings = [heading for heading, name in self.mapping.items() if name == DESCRIPTORS]
        cells = [
            cell for row in self.sheet.rows for h in headings if isinstance(cell := row.cells.get(h), str)
        ]
        separator = ";" if self._is_ours else columns.descriptor_separator(cells)
        if separator == ",":
            self.remarks.append(
                "Commas were taken to separate descriptors. If they belong to the terms, choose another "
                "separator (--descriptor-separator)."
            )
        return separator

    def _habits(self, heading: str, declared: Field) -> tuple[Callable[[str], str], bool]:
        """What puts this column's cells the usual way, and whether its dates have the day first."""
        key = heading, type(declared.type)
        if key not in self._readers:
            if isinstance(declared.type, RunningTime) and not self._is_ours:
                if dotted := columns.has_dotted_seconds(self._column(heading)):
                    self.remarks.append(f"Under “{heading}”, a time such as 2.30 was read as 2 min 30 s.")
                self._readers[key] = partial(columns.running_time, dotted_seconds=dotted), False
            elif _takes_dates(declared):
                self._readers[key] = self._date_habits(heading)
            else:
                self._readers[key] = str, False
        return self._readers[key]

    def _date_habits(self, heading: str) -> tuple[Callable[[str], str], bool]:
        dates, chosen = self._column(heading), self._options.day_first
        if dates and sum(bool(columns.day_count_date(date)) for date in dates) * 2 > len(dates):
            self.remarks.append(f"The numbers under “{heading}” were read as a spreadsheet's dates.")
            return lambda cell: columns.day_count_date(cell) or cell, bool(chosen)
        shown, doubtful = columns.date_order(dates)
        self.shown_day_first = self.shown_day_first if shown is None else shown
        if (settled := shown if chosen is None else chosen) is not None:
            return columns.with_slashes, settled
        if doubtful:
            self.doubtful_date = self.doubtful_date or doubtful
            order, other = ("day", "month") if self._usually_day_first else ("month", "day")
            self.remarks.append(
                f"Dates such as {doubtful} were read {order} first. If that is wrong, choose {other} first "
                f"(--date-order {other}-first)."
            )
        return str, self._usually_day_first

    def cards(self) -> list[Incoming]:
        if self.sheet.rows and not {"title", "number"} & set(self.mapping.values()):
            raise CatalogueError(
                f"No column holds a title or a number. The headings are {shortened(series(self.sheet.headings), 200)}. "
                "Say which column is the title (--map COLUMN=title)."
            )
        return [self.card(row) for row in progress.counted("Reading cards", self.sheet.rows, 500)]

    def _kind_of(self, row: Row) -> tuple[Kind, bool]:
        """The row's kind, and whether its kind column, if it has one, says just that."""
        stated = cell_text(row.cells.get(self._kind_column, "")) or row.kind
        try:
            own = kind_named(stated.strip(), self._kinds) if stated else self.kind
        except BadValue:
            return self.kind, False
        return (self.kind, own is self.kind) if self._options.kind else (own, True)

    def card(self, row: Row) -> Incoming:
        kind, kind_understood = self._kind_of(row)
        mapping, remarks = self._mapping_for(kind), list(row.remarks)
        restoring = self.sheet.contents is not None
        typed: dict[str, list[str]] = {}
        values: dict[str, Value] = {}
        descriptors: list[str] = []
        extras, unread = dict(row.extras), dict(row.unread)
        for heading, cell in row.cells.items():
            name = mapping[heading]
            if name == DESCRIPTORS:
                descriptors += (
                    columns.split_terms(cell, self.descriptor_separator) if isinstance(cell, str) else cell
                )
            elif heading.startswith(PREFIX) and (restoring or not name):
                values[heading] = tidy_line(cell_text(cell))
            elif name and name != KIND:
                typed.setdefault(name, []).append(heading)
            elif (name != KIND or not kind_understood) and (text := tidy_paragraphs(cell_text(cell, "\n"))):
                kept_as = heading.removeprefix(KEPT)
                extras[kept_as] = f"{extras[kept_as]}\n{text}" if kept_as in extras else text
        for name, headings in typed.items():
            if declared := kind.field(name):
                between = "\n" if isinstance(declared.type, Paragraphs) else "; "
                cells = [cell_text(row.cells[heading], between) for heading in headings]
                usual, day_first = self._habits(headings[0], declared)
                try:
                    text = usual(between.join(cells))
                    # Looking for a date in a page of text would take very long.
                    if len(text) > 200 and _takes_dates(declared):
                        raise BadValue(f"“{shortened(text)}” is too long to be a date.")
                    values[name] = declared.type.accept(text, day_first)
                except BadValue as error:
                    unread[name] = tidy_line("; ".join(cells))
                    remarks.append(f"{shortened(str(error), 300)} It is kept as typed.")
        descriptors = list(filter(None, map(tidy_line, descriptors)))
        is_table = self.sheet.heading_row is not None
        if spoilt := [name for name in descriptors if is_table and spoilt_code(name)]:
            unread[DESCRIPTORS] = "; ".join(spoilt)
            remarks.append(spoilt_code(spoilt[0]))
        if not (values.get("title") or values.get("number")):
            values["title"] = "[No title]"
            remarks.append("It has neither title nor number.")
        card = Card(
            kind=kind.name,
            descriptors=tuple(dict.fromkeys(name for name in descriptors if name not in spoilt)),
            codes=row.codes,
            extras=extras,
            unread=unread,
            trashed=row.trashed,
            id=row.card_id,
        )
        return Incoming(row.place, card.with_values(values), remarks, takes_number=not restoring)


def _takes_dates(declared: Field) -> bool:
    """An added field does not say what type it wraps, so it is asked to read a date both ways."""
    if not declared.name.startswith(PREFIX):
        return isinstance(declared.type, Date)
    try:
        return bool(declared.type.read("3/4/65", True) != declared.type.read("3/4/65", False))
    except BadValue:
        return False
