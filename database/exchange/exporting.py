"""Writes cards to a file, which is either complete or not there at all."""

from dataclasses import dataclass
from pathlib import Path

from database.catalogue import Catalogue
from database.errors import CatalogueError
from database.exchange.formats.registry import FORMATS, Format, format_named
from database.search.hits import Hits
from database.text import count_of, series
from database.whole_file import replacing


@dataclass(frozen=True)
class ExportReport:
    cards: int
    format: Format
    remarks: list[str]

    @property
    def summary(self) -> str:
        return f"{count_of(self.cards, 'card')} ({self.format.label})"


def written_formats() -> list[Format]:
    return [one for one in FORMATS.values() if one.suffixes]


def _format_for(path: Path, name: str | None) -> Format:
    names = series([one.name for one in written_formats()], "or")
    if name:
        if name.lower() in ("xls", "ods") or not format_named(name).suffixes:
            raise CatalogueError(f"The format {name} can be read but not written. Choose {names}.")
        return format_named(name)
    for one in written_formats():
        if path.suffix.lower() in one.suffixes:
            return one
    raise CatalogueError(
        f"The name {path.name} does not say which format to write. Choose {names} (--format)."
    )


def export_file(
    catalogue: Catalogue, path: Path, hits: Hits | None = None, format_name: str | None = None
) -> ExportReport:
    """Without `hits`, the whole catalogue."""
    chosen = _format_for(path, format_name)
    with replacing(path) as draft:
        if chosen.name == "json":
            # The one format that holds more than cards.
            return ExportReport(chosen.module.write_catalogue(catalogue, hits, draft), chosen, [])
        cards = list(catalogue.search() if hits is None else hits)
        remarks = getattr(chosen.module, chosen.writer)(cards, draft, catalogue.code_lists)
    return ExportReport(len(cards), chosen, remarks + ["There were no cards to write."] * (not cards))
