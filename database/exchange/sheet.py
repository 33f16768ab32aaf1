"""What every file format is read into: rows of text under headings."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# A list when the file itself keeps repeated values apart.
Cell = str | list[str]


@dataclass(frozen=True)
class ImportOptions:
    """What a user can settle instead of having it detected."""

    kind: str | None = None
    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    # Counting from 1; 0 if the file has no headings.
    heading_row: int | None = None
    # Field names by heading. A blank field keeps the column with the card, as it is.
    mapping: Mapping[str, str] = field(default_factory=dict)
    day_first: bool | None = None
    descriptor_separator: str | None = None
    # Whether cards that the catalogue already holds are updated, rather than skipped.
    update: bool = False


@dataclass
class Row:
    # Where it is in the file, as in "row 12" or "record 3".
    place: str
    cells: dict[str, Cell]
    kind: str | None = None
    remarks: list[str] = field(default_factory=list)
    # Codes that the file gives its descriptors, by name. A new descriptor takes its code if that is free.
    codes: dict[str, str] = field(default_factory=dict)


@dataclass
class Sheet:
    format: str
    headings: list[str]
    rows: list[Row]
    encoding: str | None = None
    separator: str | None = None
    heading_row: int | None = None
    # What was assumed, or is amiss, in the file as a whole.
    remarks: list[str] = field(default_factory=list)
