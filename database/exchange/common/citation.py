"""What MARC, RIS and BibTeX share: a card under a publication's field names, and a way to carry the rest.

What a format has no place for travels as "name: text" in a spare tag. The kind always does, and that marks
a record as ours, so that nothing in it is tidied or guessed at when it comes back.
"""

import re
from collections.abc import Iterable, Iterator

from database.errors import BadValue
from database.exchange.common.card_table import descriptors_of, field_cells
from database.exchange.common.headings import kept_heading
from database.exchange.common.sheet import Row
from database.model.card import Card
from database.model.dates import read_date
from database.model.kinds import KINDS

_MARK = "Notchcard kind"
_IDENTIFIER = re.compile(r"(ISBN|ISSN|DOI) (\S+)")


class Citation:
    """A card being written out: a writer takes what its format has a place for, and carries the `rest`."""

    def __init__(self, card: Card) -> None:
        self.card = card
        self.descriptors = descriptors_of(card)
        kind = KINDS[card.kind]
        self._cells = {kind.as_publication.get(name, name): text for name, text in field_cells(card).items()}
        self._extras = dict(card.extras)
        stated = self._cells.get("genre", kind.genre) if kind.field("genre") else kind.genre
        usual = "Article" if "container" in self._cells else "Book"
        self.genre = stated or usual

    def take(self, name: str) -> str:
        return self._cells.pop(name, "")

    def take_list(self, name: str) -> list[str]:
        return [one for one in self.take(name).split("; ") if one]

    def take_date(self) -> list[str]:
        """Year, month and day, as far as known. One that awaits review stays for the rest."""
        return self.take("date").split("-") if self.card.date else []

    def take_identifiers(self) -> list[tuple[str, str]]:
        given = {one: _IDENTIFIER.fullmatch(one) for one in self.take_list("identifiers")}
        if others := [one for one, match in given.items() if not match]:
            self._cells["identifiers"] = "; ".join(others)
        return [(match[1], match[2]) for match in given.values() if match]

    def take_kept(self, pattern: str) -> list[tuple[str, str]]:
        """Tags that an import from this format kept with the card: each tag, with its text."""
        matches = [match for heading in self._extras if (match := re.fullmatch(pattern, heading))]
        return [(match[1], self._extras.pop(match[0])) for match in matches]

    def rest(self) -> Iterator[str]:
        yield f"{_MARK}: {self.card.kind}"
        kept = {kept_heading(heading): text for heading, text in self._extras.items()}
        for heading, text in (self._cells | kept).items():
            yield from (f"{heading.replace(': ', ':: ')}: {line}" for line in text.split("\n") if line)


def take_carried(row: Row, lines: Iterable[str]) -> bool:
    """Puts what `Citation.rest` wrote into the row. False, with nothing done, if the record is not ours."""
    pairs = [re.split(r"(?<!:): ", line, maxsplit=1) for line in lines]
    if not pairs or pairs[0] not in ([_MARK, kind] for kind in KINDS):
        return False
    row.kind = pairs[0][1]
    for *heading, text in pairs[1:]:
        row.add(heading[0].replace(":: ", ": ") if heading else "notes", text)
    return True


def best_date(*candidates: str) -> str:
    """The first that can be read, as ISO; blank if none can."""
    for candidate in candidates:
        try:
            return read_date(candidate[:60])
        except BadValue:
            continue
    return ""


def identifier(standard_number: str) -> str:
    """An ISSN has eight figures and an ISBN more."""
    standard_number = re.sub(r" \(IS[BS]N\)", "", standard_number)
    figures = re.sub(r"[^0-9Xx]", "", standard_number.split("(")[0])
    name = {8: "ISSN ", 10: "ISBN ", 13: "ISBN "}.get(len(figures), "")
    return standard_number if standard_number[:2].upper() == "IS" else name + standard_number
