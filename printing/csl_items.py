"""A card in the terms of the Citation Style Language."""

import re
from typing import Any

from database.model.card import Card
from database.model.kinds import KINDS
from printing import citation

_GENRES = {
    "Book": "book", "Article": "article-journal", "Report": "report", "Chapter": "chapter",
    "Conference paper": "paper-conference", "Thesis": "thesis", "Periodical": "periodical",
}  # fmt: skip
_BODY = re.compile(
    r"\b(?:inc|ltd|co|corp\w*|company|universit\w+|institut\w+|cent(?:er|re)|laborator\w+|office|department|"
    r"administration|agency|bureau|commi(?:ttee|ssion)|council|society|association|united states|press|staff)\b",
    re.IGNORECASE,
)


def item(card: Card, key: str) -> dict[str, Any]:
    usual = "article-journal" if card.shown("container") else "book"
    kind = KINDS[card.kind].csl_type or _GENRES.get(card.shown("genre"), usual)
    found: dict[str, Any] = {
        variable: card.shown(name) for variable, name in KINDS[card.kind].cited_fields.items()
    }
    # The style punctuates, so a cataloguer's closing full stop goes, though not that of "U.S.".
    title = re.sub(r"(?:(?<=[^.]{3})|(?<=\s\w))\.$", "", card.title)
    found |= {"id": key, "type": kind, "title": title or "[No title]"}
    found["author"] = [_name(one) for one in citation.authors(card)]
    if card.kind == "proposal":
        found["genre"] = "Proposal"
    if card.kind == "publication" and kind in ("book", "report", "thesis"):
        page_numbers = re.findall(r"\d+", found.pop("page"))
        found["number-of-pages"] = page_numbers[-1] if page_numbers else ""
    if re.fullmatch(r"[A-Z]", found.get("section", "")) and found["page"].isdecimal():
        found["page"] = found.pop("section") + found["page"]
    if card.date:
        found["issued"] = {"date-parts": [[int(part) for part in card.date.split("-")]]}
    if doi := re.search(r"\b10\.\d{4,}/[^\s;]+", card.shown("identifiers")):
        found["DOI"] = doi[0]
    if card.shown("link").startswith(("http://", "https://")):
        found["URL"] = card.shown("link")
    return {variable: value for variable, value in found.items() if value}


def _name(name: str) -> dict[str, str]:
    """Only "Family, Given" is surely a person. Any other name is printed as it was typed."""
    family, _, given = (part.strip() for part in name.partition(","))
    # A cataloguer's heading may go on to dates or a fuller form, which no style prints.
    given = re.split(r"[,(]", given)[0].strip()
    if family and given[:1].isalpha() and not _BODY.search(name):
        return {"family": family, "given": given}
    return {"literal": name}
