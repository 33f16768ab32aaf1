"""Proposals, biographical works and ordinary publications."""

from dataclasses import replace

from database.model.coded_fields import Coded
from database.model.fields import Field, Line, Names, YearSpan
from database.model.kinds.kind import ABSTRACT, AUTHORS, DATE, LINK, NOTES, NUMBER, RUNNING, TITLE, Kind
from database.model.kinds.layout import Layout

_PLACE_IN_VOLUME = "{container*}|vol.\u00a0{volume}|no.\u00a0{issue}|{pages}"
_COVERAGE = "Years covered: {years_covered}|Portraits: {portraits}"
PUBLISHER = Field("publisher", "Publisher", Line(), "", ("published by", "issued by"), listed=True)

PROPOSAL = Kind(
    "proposal", "Proposal", "Proposals", source="agency", icon="file-document-outline",
    own_layout=Layout("", ("{agency}", "By {authors}"), ("By {authors}", "{agency}|{date}"), ("{abstract}",)),
    genre="Report", csl_type="report", csl_variables={"publisher": "agency", "number": "number"},
    fields=(
        replace(NUMBER, label="Code number", help="The proposal's own number, such as 65-114"),
        DATE,
        TITLE,
        Field(
            "agency", "Agency", Line(), "To whom the proposal was addressed", listed=True, everyday=True,
            headings=("agency addressed", "addressee", "addressed to", "sponsor"), pattern="{}",
        ),
        AUTHORS, ABSTRACT, NOTES, LINK,
    ),
)  # fmt: skip

BIOGRAPHY = Kind(
    "biography", "Biographical work", "Biographical works", source="publisher", icon="account-box-outline",
    own_layout=Layout(
        "authors",
        card=("{publisher}", _COVERAGE, "{notes*}"),
        entry=("{publisher}|{date}", *_COVERAGE.split("|")),
        annotations=("{abstract}", "Persons covered: {persons}"),
    ),
    genre="Book", csl_type="book",
    fields=(
        replace(NUMBER, label="Call number", help="Such as 920.073 Dic or CT213 .D5"),
        TITLE,
        Field(
            "years_covered", "Years covered", YearSpan(), "1900-1965, up to 1965 or 1900 onwards",
            headings=("years", "coverage", "period"), listed=True, everyday=True, pattern="Years covered: {}",
        ),
        Field("portraits", "Portraits", Coded("yes"), listed=True, pattern="Portraits: {}"),
        replace(NOTES, folded=False),
        replace(DATE, label="Published", help="The year of this edition", folded=True),
        Field("persons", "Persons covered", Names(), "With semicolons between", ("people", "biographee"), folded=True),
        AUTHORS, replace(PUBLISHER, folded=True), ABSTRACT, LINK,
    ),
)  # fmt: skip

PUBLICATION = Kind(
    "publication", "Publication", "Publications", source="publisher", sequence=RUNNING, icon="book-open-outline",
    own_layout=Layout(
        "authors",
        card=(_PLACE_IN_VOLUME, "{edition}|{publisher}|{place}", "{series}|{identifiers}"),
        entry=(_PLACE_IN_VOLUME, "{edition}", "{publisher}|{place}|{date}", "{series}", "{identifiers}"),
        annotations=("{abstract}",),
    ),
    # Each card has its own, in its field "genre".
    genre="", csl_type="",
    csl_variables={
        "container-title": "container", "publisher": "publisher", "publisher-place": "place", "volume": "volume",
        "issue": "issue", "page": "pages", "edition": "edition", "collection-title": "series",
    },
    fields=(
        NUMBER,
        TITLE,
        replace(AUTHORS, folded=False, everyday=True, pattern="{}"),
        DATE,
        Field(
            "container", "Published in", Line(), "The journal, proceedings or book, if it is part of one",
            ("journal", "source title", "periodical", "book title"), listed=True, pattern="{}",
        ),
        replace(PUBLISHER, everyday=True, pattern="{}", headings=(*PUBLISHER.headings, "agency")),
        Field("genre", "Type", Coded("genre"), "", ("document type", "item type"), listed=True, folded=True),
        Field("volume", "Volume", Line(), "", ("vol",), folded=True, pattern="vol. {}"),
        Field("issue", "Issue", Line(), folded=True, pattern="no. {}"),
        Field("pages", "Pages", Line(), "A range, or how many", ("page", "pp"), folded=True, pattern="{}"),
        Field("place", "Place", Line(), "", ("place of publication", "city"), folded=True),
        Field("edition", "Edition", Line(), folded=True),
        Field("series", "Series", Line(), folded=True),
        Field(
            "identifiers", "Identifiers", Names(), "Such as ISBN 0-19-853453-1; DOI 10.1000/182",
            ("identifier", "isbn", "issn", "doi"), folded=True,
        ),
        ABSTRACT, NOTES, LINK,
    ),
)  # fmt: skip
