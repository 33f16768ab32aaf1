"""Turns a card into a MARC record."""

import datetime
import re
from collections.abc import Iterator

from database.exchange.common.citation import Citation
from database.exchange.formats.marc.reading import CARRIER, OUR_SOURCE, OUR_VOCABULARY
from database.exchange.formats.marc.record import Field, Record
from database.model.card import Card

# A kept field with one of these tags would repeat what the card says, perhaps as it was before a correction.
_FROM_THE_CARD = "020|022|099|1..|245|250|260|264|440|490|500|520|700|710|711|773|830|887"
# Even at four bytes a character, this fits the 9,999 bytes of a field.
_LONGEST_NOTE = 2400
_LEVELS = {"Article": "b", "Clipping": "b", "Chapter": "a", "Conference paper": "a", "Periodical": "s"}


def record_of(card: Card) -> Record:
    citation = Citation(card)
    record_type = "g" if card.kind == "film" else "a"
    level = _LEVELS.get(citation.genre, "m")
    # Position 9 says UTF-8, and 18 that there is no ISBD punctuation.
    leader = f"00000n{record_type}{level} a22000007c 4500"
    fields = [one for one in _fields_of(citation) if one.is_control or one.subfields]
    return Record(leader, sorted(fields, key=lambda one: one.tag))


def _field(tag: str, indicators: str, **subfields: str) -> Field:
    return Field(tag, indicators, [(code[-1], text) for code, text in subfields.items() if text])


def _pieces(text: str) -> Iterator[str]:
    for paragraph in text.split("\n"):
        if len(paragraph.encode()) < 9900:
            yield paragraph
        else:
            yield from re.findall(rf"\S.{{0,{_LONGEST_NOTE}}}(?= |$)|\S{{{_LONGEST_NOTE}}}", paragraph)


def _fields_of(citation: Citation) -> Iterator[Field]:
    kept = [
        Field.from_spelt(tag, line)
        for tag, text in citation.take_kept(rf"MARC (?!{_FROM_THE_CARD})([0-9]{{3}})")
        for line in text.split("\n")
    ]
    date = citation.take_date()
    authors = citation.take_list("authors")
    title = citation.take("title")
    if not any(one.is_control for one in kept):
        yield from _control_fields(citation.card, date)
    for name, value in citation.take_identifiers():
        tag = {"ISBN": "020", "ISSN": "022"}.get(name)
        yield _field(tag, "  ", a=value) if tag else _field("024", "7 ", a=value, _2="doi")
    yield _field("099", "  ", a=citation.take("number"))
    for place, name in enumerate(authors):
        yield _field("700" if place else "100", "1 " if "," in name else "0 ", a=name)
    yield _title_field(title, authors)
    yield _field("250", "  ", a=citation.take("edition"))
    yield _field("264", " 1", a=citation.take("place"), b=citation.take("publisher"), c="-".join(date))
    yield _field("490", "0 ", a=citation.take("series"))
    for tag, name in (("500", "notes"), ("520", "abstract")):
        yield from (_field(tag, "  ", a=piece) for piece in _pieces(citation.take(name)))
    yield from (_field("650", " 7", a=name, _2=OUR_VOCABULARY) for name in citation.descriptors)
    yield _field("773", "0 ", t=citation.take("container"))
    link = citation.take("link")
    kept_links = (address for one in kept if one.tag == "856" for address in one.values("u"))
    if link != next(kept_links, None):
        yield _field("856", "4 " if link.startswith("http") else "  ", u=link)
    yield from kept
    yield from _carrier_fields(citation)


def _control_fields(card: Card, date: list[str]) -> Iterator[Field]:
    yield Field("003", text=OUR_SOURCE)
    coded = f"s{date[0]}    " if date else "nuuuuuuuu"
    yield Field("008", text=f"{datetime.date.today():%y%m%d}{coded}xx {'|' * 17}und d")
    if card.id:
        yield Field("001", text=str(card.id))


def _title_field(title: str, authors: list[str]) -> Field:
    added_entry = "1" if authors else "0"
    article = re.match(r"(?i)(?:the|an?) ", title)
    nonfiling_characters = article.end() if article else 0
    return _field("245", f"{added_entry}{nonfiling_characters}", a=title)


def _carrier_fields(citation: Citation) -> Iterator[Field]:
    """What MARC has no place for."""
    for line in citation.rest():
        first, *more = _pieces(line)
        heading = re.split(r"(?<!:): ", first)[0]
        for text in (first, *(f"{heading}: {piece}" for piece in more)):
            yield _field(CARRIER, "  ", a=text, _2=OUR_SOURCE)
