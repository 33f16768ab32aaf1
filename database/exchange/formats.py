"""The file formats for cards, and which one a file is."""

from pathlib import Path

from database.errors import CatalogueError
from database.exchange import delimited
from database.exchange.decoding import read_bytes
from database.exchange.sheet import ImportOptions, Sheet


def read_sheet(path: Path, options: ImportOptions) -> Sheet:
    if options.format not in (None, "csv", "tsv"):
        raise CatalogueError(f"There is no format “{options.format}”. The formats are csv and tsv.")
    sheet = delimited.read(read_bytes(path), options)
    if not sheet.rows:
        raise CatalogueError(f"{path.name} has headings but no records under them.")
    return sheet
