"""The AIRRS document record of 1970: 77 fixed characters, 6 of keys, term numbers, then 55-character segments.

A term's number is its place in the code list, counting from 1.
"""

import datetime
import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from database.errors import CatalogueError
from database.exchange.common.sheet import Cell, Row, Sheet
from database.exchange.formats.historic.losses import Losses
from database.model.card import Card
from database.model.code_lists import SUPPLIED, CodeLists
from database.model.codes import read_code, show_code
from database.model.kinds import FILM
from database.model.kinds.film import AUDIO, BOOKS, COUNTED

_FIXED = {
    "medium": 2, "storage": 1, "accession year": 2, "accession": 4, "date": 2, "Short title": 25, "level": 3,
    "length": 3, "producer": 6, "curriculum": 2, "bilingual": 1, "language": 2, "series": 3, "adjunct": 1,
    "physical": 3, "subject_code": 6, "group_size": 1, "area": 1, "activity": 1, "public_schools_only": 1,
    "reference_only": 1, "location": 6,
}  # fmt: skip
_KEYS_AT = sum(_FIXED.values())
_SEGMENT, _MOST_TERMS = 55, 15
# The most segments of each variable field.
_SEGMENTS = {"title": 2, "authors": 1, "description": 8, "terms": 6}
_START = re.compile(r"[A-Z]{2}[0-9 ]{9}.{66}[0-9]{6}")
_HELD = {field.name for field in FILM.fields} - {"notes", "link"}


_code_list = FILM.code_list


def recognises(text: str) -> bool:
    return _START.match(text[:500].replace("\xa0", " ").lstrip("\n")) is not None


def _length(keys: str) -> int:
    return 6 + 4 * int(keys[:2]) + _SEGMENT * sum(map(int, keys[2:]))


def _records(text: str) -> Iterator[str]:
    """One a line, perhaps without its last blanks; or one after another, as on tape."""
    for number, line in enumerate(text.replace("\xa0", " ").split("\n"), 1):
        at, end = 0, len(line.rstrip())
        while at < end:
            if not _START.match(line, at):
                raise CatalogueError(
                    f"Line {number}: the record that begins “{line[at : at + 11]}” must start with a medium's "
                    "two letters, and have six figures of keys in columns 78 to 83."
                )
            length = _KEYS_AT + _length(line[at + _KEYS_AT : at + _KEYS_AT + 6])
            yield line[at : at + length].ljust(length)
            at += length


def read(text: str, code_lists: CodeLists = SUPPLIED) -> Sheet:
    rows = [_row(number, record, code_lists) for number, record in enumerate(_records(text), 1)]
    return Sheet.of("airrs", rows)


def _year(two_figures: str) -> str:
    year = 2000 + int(two_figures)
    return str(year if year <= datetime.date.today().year else year - 100)


def _row(number: int, record: str, code_lists: CodeLists) -> Row:
    raw, at = {}, 0
    for name, width in _FIXED.items():
        raw[name] = record[at : (at := at + width)]
    keys, at = record[at : at + 6], at + 6
    numbers = re.findall(r".{4}", record[at : (at := at + 4 * int(keys[:2]))])
    for name, segments in zip(_SEGMENTS, keys[2:], strict=True):
        raw[name] = record[at : (at := at + _SEGMENT * int(segments))]
    medium_code, physical = raw["medium"], raw.pop("physical")
    if medium_code.startswith(AUDIO):
        raw |= dict(zip(("speed", "channels", "tracks"), physical, strict=True))
    elif medium_code.startswith(BOOKS):
        raw["reading_level"] = physical
    else:
        raw["sound"] = physical[0]
        raw |= {
            "colour" if letter in "BC" else "image": letter for letter in physical[1:] if letter not in "- "
        }
    raw["pieces" if medium_code.startswith(COUNTED) else "length"] = raw.pop("length").strip().lstrip("0")
    year, accession = raw.pop("accession year").strip(), raw.pop("accession").strip()
    raw["number"] = f"{year}-{accession}" * bool(accession)
    raw["date"] = _year(raw["date"]) if raw["date"].isdigit() else raw["date"]
    medium = code_lists.codes("medium").get(medium_code, "")
    cells: dict[str, Cell] = {}
    for name, held in raw.items():
        words = code_lists.codes(_code_list(name), medium).get(held.strip()) if _code_list(name) else None
        # A zero that means nothing in its list is how the paper leaves a field empty.
        if words or held.strip("-0 " if name in _FIXED or len(held) < 4 else " "):
            cells[name] = words or held.strip()
    terms = str(cells.pop("terms", ""))
    names = [
        one.strip()
        for one in re.split(";" if ";" in terms or len(numbers) == 1 else r",|\s{2,}", terms)
        if one.strip()
    ]
    codes = [show_code(int(one) - 1) if one.isdigit() and int(one) else one for one in numbers]
    paired = len(names) <= len(codes)
    cells["descriptors"] = names + codes[len(names) :] if paired else names
    return Row(
        f"record {number}", cells, "film", codes=dict(zip(names, codes, strict=False)) if paired else {}
    )


def write(cards: Iterable[Card], path: Path, code_lists: CodeLists) -> list[str]:
    losses = Losses("The AIRRS record", "film")
    lines = [
        _fixed(card, code_lists, losses) + _variable(card, losses) for card in losses.fitting(cards, _HELD)
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return losses.remarks()


def _fixed(card: Card, code_lists: CodeLists, losses: Losses) -> str:
    def code(name: str, blank: str = "") -> str:
        words, label = card.shown(name) * bool(card.value(name)), name.replace("_", " ")
        if not words or not _code_list(name):
            return words or blank
        found = code_lists.code(_code_list(name), words, card.shown("medium"))
        if found is None and name != "producer":
            losses.note(card, f"the {label} has no code, and was left out")
        return found or (words if name == "producer" else blank)

    medium = code("medium", "XX")
    if medium.startswith(AUDIO):
        physical = code("speed", "-") + code("channels", "-") + code("tracks", "-")
    else:
        physical = (
            code("reading_level")
            if medium.startswith(BOOKS)
            else code("sound", "-") + code("image", "-") + code("colour", "-")
        )
    number = re.fullmatch(r"(\d\d)-?(\d{4})", card.number)
    if card.number and not number:
        losses.note(card, "the number is not a year and four figures, and was left out")
    amount = card.value("pieces" if medium.startswith(COUNTED) else "length") or 0
    if (whole := min(999, math.ceil(amount))) != amount or card.value(
        "length" if medium.startswith(COUNTED) else "pieces"
    ):
        losses.note(card, "the length became one whole number, up to 999")
    if card.date and card.date != _year(card.date[2:4]):
        losses.note(card, "only the last two figures of the year were kept")
    special = {
        "medium": medium, "accession year": number[1] if number else "", "accession": number[2] if number else "",
        "date": (card.date or "")[2:4], "Short title": "", "level": card.value("level") or "", "length": f"{whole:03}",
        "physical": physical,
    }  # fmt: skip
    zeroed = ("bilingual", "adjunct", "public_schools_only", "reference_only")
    return "".join(
        losses.cut(
            card,
            name.replace("_", " "),
            special[name] if name in special else code(name, "0" * (name in zeroed)),
            width,
        ).ljust(width)
        for name, width in _FIXED.items()
    )


def _variable(card: Card, losses: Losses) -> str:
    names = [name for name in card.descriptors if read_code(card.codes[name]) < 9999][:_MOST_TERMS]
    if len(names) < len(card.descriptors):
        losses.note(card, f"only {_MOST_TERMS} descriptors fit, and only those with four-figure numbers")
    worded = list(names)
    while len("; ".join(worded)) + 1 > _SEGMENT * _SEGMENTS["terms"]:
        worded.pop()
    if worded != names:
        losses.note(card, "the last descriptors are given by number only")
    texts = {name: " ".join(card.shown(name).split()) for name in _SEGMENTS} | {
        "terms": "; ".join(worded) + ";" * (len(worded) == 1 < len(names))
    }
    kept = [losses.cut(card, name, texts[name], most * _SEGMENT) for name, most in _SEGMENTS.items()]
    counts = [math.ceil(len(text) / _SEGMENT) for text in kept]
    numbers = "".join(f"{read_code(card.codes[name]) + 1:04}" for name in names)
    segments = "".join(text.ljust(count * _SEGMENT) for text, count in zip(kept, counts, strict=True))
    return f"{len(names):02}{''.join(map(str, counts))}{numbers}{segments}"
