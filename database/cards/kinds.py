"""The kinds of card. Forms, tables, search, import and printing all loop over these declarations."""

from dataclasses import dataclass, replace

from database.cards.fields import Date, Field, Line, Link, Names, Paragraphs, RunningTime, YearSpan
from database.errors import BadValue
from database.text import series
from resources import read_json

# Every kind has these, and they are columns of the cards table.
COMMON = ("number", "title", "date")


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    label: str
    plural: str
    fields: tuple[Field, ...]
    # The field that says whom the item is for or from.
    source: str = ""

    def field(self, name: str) -> Field | None:
        return next((field for field in self.fields if field.name == name), None)

    @property
    def own_fields(self) -> tuple[Field, ...]:
        return tuple(field for field in self.fields if field.name not in COMMON)


NUMBER = Field(
    "number", "Number", Line(), "Where the item stands on the shelf", everyday=True,
    headings=(
        "no", "nr", "code number", "code no", "call number", "call no", "shelf mark", "accession number",
        "accession no", "proposal number", "proposal no", "proposal code", "report number", "report no",
        "film number", "film no", "code", "id",
    ),
)  # fmt: skip
TITLE = Field("title", "Title", Line(), "As on the title page", ("name", "headline"), everyday=True)
DATE = Field(
    "date", "Date", Date(), "1965, March 1965, 4 Mar 1965 or 3/4/65", everyday=True,
    headings=("year", "published", "publication date", "publication year", "date published", "pub date"),
)  # fmt: skip
NOTES = Field("notes", "Notes", Paragraphs(), headings=("note", "comments", "comment", "remarks"))

PROPOSAL = Kind(
    "proposal", "Proposal", "Proposals", source="agency",
    fields=(
        replace(NUMBER, label="Code number", help="The proposal's own number, such as 65-114"),
        DATE,
        TITLE,
        Field(
            "agency", "Agency", Line(), "To whom the proposal was addressed", listed=True, everyday=True,
            headings=("agency addressed", "addressee", "addressed to", "sponsor"), pattern="{}",
        ),
        Field("authors", "Authors", Names(), "With semicolons between", ("author", "creator"), folded=True),
        Field("abstract", "Abstract", Paragraphs(), headings=("summary", "description"), summarises=True, folded=True),
        replace(NOTES, folded=True),
        Field("link", "Link to a file", Link(), "A file or a web address", ("file", "url"), folded=True),
    ),
)  # fmt: skip

FILM = Kind(
    "film", "Film", "Films", source="producer",
    fields=(
        NUMBER,
        replace(TITLE, help="As on the title frame"),
        replace(DATE, label="Year", help="1965, or a fuller date if it is known"),
        Field(
            "medium", "Medium", Line(), "Choose one or type your own", ("format", "media"), listed=True,
            choices=tuple(read_json("media.json")), everyday=True, pattern="{}",
        ),
        Field(
            "length", "Length", RunningTime(), "Minutes, or 12:30, or 1 h 5 min", everyday=True, pattern="{}",
            headings=("running time", "duration", "minutes", "runtime"),
        ),
        Field(
            "producer", "Producer", Line(), "Who made or issued it", listed=True, everyday=True, pattern="{}",
            headings=("produced by", "production company", "publisher", "studio"),
        ),
        Field("description", "Description", Paragraphs(), headings=("summary", "synopsis", "abstract"), summarises=True),
    ),
)  # fmt: skip

BIOGRAPHY = Kind(
    "biography", "Biographical work", "Biographical works",
    fields=(
        replace(NUMBER, label="Call number", help="Such as 920.073 Dic or CT213 .D5"),
        TITLE,
        Field(
            "years_covered", "Years covered", YearSpan(), "1900-1965, up to 1965 or 1900 onwards",
            headings=("years", "coverage", "period"), everyday=True, pattern="Years covered: {}",
        ),
        replace(DATE, label="Published", help="The year of this edition, if it is known"),
        NOTES,
    ),
)  # fmt: skip

KINDS = {kind.name: kind for kind in (PROPOSAL, FILM, BIOGRAPHY)}


def kind_named(name: str) -> Kind:
    for kind in KINDS.values():
        if name.casefold() in (kind.name, kind.label.casefold(), kind.plural.casefold()):
            return kind
    raise BadValue(f"There is no kind of card called “{name}”. The kinds are {series(list(KINDS))}.")
