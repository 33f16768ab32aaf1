"""What a kind of card is, and the fields that kinds share."""

from dataclasses import dataclass
from functools import cached_property

from database.model.fields import Date, Field, Line, Link, Names, Paragraphs

# Every kind has these, and they are columns of the cards table.
COMMON = ("number", "title", "date")
YEARLY, RUNNING = "yearly", "running"


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    label: str
    plural: str
    fields: tuple[Field, ...]
    # The field that says whom the item is for or from.
    source: str = ""
    # How its numbers are handed out, if they are.
    sequence: str = ""

    @cached_property
    def _by_name(self) -> dict[str, Field]:
        return {field.name: field for field in self.fields}

    def field(self, name: str) -> Field | None:
        return self._by_name.get(name)

    def code_list(self, name: str) -> str:
        """The code list of a field; blank if it has none."""
        field = self.field(name)
        return field.type.code_list if field else ""

    @cached_property
    def own_fields(self) -> tuple[Field, ...]:
        return tuple(field for field in self.fields if field.name not in COMMON)


NUMBER = Field(
    "number", "Number", Line(), "Where the item stands on the shelf", everyday=True,
    headings=(
        "no", "nr", "code number", "code no", "call number", "call no", "shelf mark", "accession number",
        "accession no", "proposal number", "proposal no", "proposal code", "report number", "report no",
        "film number", "film no", "record number", "article id", "code", "id",
    ),
)  # fmt: skip
TITLE = Field("title", "Title", Line(), "As on the title page", ("name", "headline"), everyday=True)
DATE = Field(
    "date", "Date", Date(), "1965, March 1965, 4 Mar 1965 or 3/4/65", everyday=True,
    headings=("year", "published", "publication date", "publication year", "date published", "pub date"),
)  # fmt: skip
AUTHORS = Field("authors", "Authors", Names(), "With semicolons between", ("author", "creator"), folded=True)
ABSTRACT = Field(
    "abstract", "Abstract", Paragraphs(), "", ("summary", "description"), folded=True, summarises=True
)
NOTES = Field(
    "notes", "Notes", Paragraphs(), headings=("note", "comments", "comment", "remarks"), folded=True
)
LINK = Field("link", "Link to a file", Link(), "A file or a web address", ("file", "url"), folded=True)
