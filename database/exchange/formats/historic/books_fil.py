"""BOOKS.FIL of 1974: 5 columns of group symbols, 7 of occupations, 8 of years, then title and call number."""

import re
from collections.abc import Iterable
from pathlib import Path

from database.errors import BadValue
from database.exchange.common.sheet import Cell, Row, Sheet
from database.exchange.formats.historic.losses import Losses
from database.model.biography_schemes import CATEGORIES, GROUP, OCCUPATION, Category, category_for
from database.model.card import Card
from database.model.code_lists import CodeLists
from database.model.fields import OPEN_END, read_years
from database.text import name_key

_RECORD = re.compile(r"([A-Z0-9Ø ]{5})([^a-z,\t]{7})([0-9]{4}| {4})([0-9]{4}| {4})(.*\S.*)")
# "REF", "R" or a class number begins the call number, and notes in parentheses may follow it.
_CALL_NUMBER = re.compile(r"\s(?:(?i:ref|r)\s+[A-Z]{0,3}\d|\d{3}\.\d)")
_PORTRAITS = re.compile(r"\s*\(por\)", re.IGNORECASE)
_TEXT_WIDTH = 95
_BY_NAME = {name_key(one.name): one for one in CATEGORIES}
_HELD = {"number", "title", "years_covered", "portraits", "notes"}


def recognises(text: str) -> bool:
    first = [line for line in text[:5000].split("\n") if line.strip()][:20]
    return (
        sum(
            bool((match := _RECORD.fullmatch(line)) and match[3].strip() and match[2].strip())
            for line in first
        )
        * 2
        >= len(first)
        > 0
    )


def read(text: str) -> Sheet:
    records: list[tuple[int, str]] = []
    remarks = []
    for number, line in enumerate(text.replace("\xa0", " ").split("\n"), 1):
        if (match := _RECORD.fullmatch(line)) and (match[1] + match[2] + match[3] + match[4]).strip():
            records.append((number, line))
        elif line.strip() and records:
            # A terminal breaks a long line at column 72, even within a word.
            start, so_far = records.pop()
            records.append((start, so_far + ("" if len(so_far) == 72 else " ") + line))
        elif line.strip():
            remarks.append(f"Line {number} is not a record, so it was passed over: “{line.strip()[:40]}”.")
    headings = ["number", "title", "years_covered", "portraits", "notes", "descriptors", "Unknown symbols"]
    return Sheet("books-fil", headings, [_row(*record) for record in records], remarks=remarks)


def _row(number: int, line: str) -> Row:
    groups, occupations, first, last, rest = (
        line[:5],
        line[5:12],
        line[12:16].strip(),
        line[16:20].strip(),
        line[20:],
    )
    rest, portraits = _PORTRAITS.subn("", rest)
    # Our own files put three spaces between the parts; the paper's have to be told by their look.
    title, call_number, *notes = (
        parts if 1 < len(parts := rest.strip().split("   ")) <= 3 and all(parts[:1]) else _parts(rest)
    )
    title = re.sub(rf"\s+{first}-{last}\s*$", "", title) if first else title
    names, unknown = [], []
    for scheme, symbols in ((GROUP, groups), (OCCUPATION, occupations)):
        for symbol in symbols.replace(" ", ""):
            try:
                names.append(category_for(scheme, symbol).name)
            except BadValue:
                unknown.append(f"{scheme} {symbol}")
    cells: dict[str, Cell] = {
        "number": call_number.strip(" -"),
        "title": title,
        "years_covered": years if (years := f"{first.lstrip('0')}-{last * (last != '9999')}") != "-" else "",
        "portraits": "Yes" * bool(portraits),
        "notes": re.sub(r"^\((.*)\)$", r"\1", "".join(notes).strip()),
        "descriptors": names,
        "Unknown symbols": ", ".join(unknown),
    }
    remarks = [
        f"It has symbols that are in neither scheme ({', '.join(unknown)}). They are kept with the card."
    ]
    return Row(
        f"line {number}",
        {name: cell for name, cell in cells.items() if cell},
        "biography",
        remarks * bool(unknown),
    )


def _parts(rest: str) -> list[str]:
    found = list(_CALL_NUMBER.finditer(rest))
    if not found:
        return [rest, ""]
    start = next((match.start() for match in found if not match[0][1].isdigit()), found[-1].start())
    call_number, bracket, notes = rest[start:].partition("(")
    return [rest[:start], call_number, bracket + notes]


def write(cards: Iterable[Card], path: Path, code_lists: CodeLists) -> list[str]:
    lines, losses = [], Losses("BOOKS.FIL", "biography")
    for card in losses.fitting(cards, _HELD):
        known = [_BY_NAME[name_key(name)] for name in card.descriptors if name_key(name) in _BY_NAME]
        if len(known) < len(card.descriptors):
            losses.note(card, "descriptors that are in neither scheme were left out")
        first, last = (
            read_years(card.fields["years_covered"]) if "years_covered" in card.fields else (None, None)
        )
        years = f"{first:04}{9999 if last == OPEN_END else last:04}" if first is not None else "00009999"
        notes = " ".join(card.shown("notes").split())
        text = f"{card.title}   {card.number or '-'}" + f"   ({notes})" * bool(notes)
        portraits = " (POR)" * (card.shown("portraits") == "Yes")
        symbols = "".join(
            losses.cut(card, f"{scheme} symbols", _symbols(known, scheme), width).ljust(width)
            for scheme, width in ((GROUP, 5), (OCCUPATION, 7))
        )
        room = _TEXT_WIDTH - len(text) + len(card.title) - len(portraits)
        # The call number is what leads to the shelf, so the notes and then the title give way to it.
        if len(card.title) > room:
            bare = f"   {card.number or '-'}"
            text = (
                losses.cut(
                    card, "title", card.title, max(1, _TEXT_WIDTH - len(bare) - len(portraits))
                ).rstrip()
                + bare
            )
            if notes:
                losses.note(card, "notes were left out for lack of room")
        lines.append(symbols + years + text + portraits)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return losses.remarks()


def _symbols(categories: list[Category], scheme: str) -> str:
    return "".join(one.symbol for one in categories if one.scheme == scheme)
