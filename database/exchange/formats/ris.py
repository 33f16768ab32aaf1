"""RIS. Read here line by line, because rispy loses a last record that lacks its ER, and repeated tags."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from database import progress
from database.exchange.common.citation import Citation, best_date, identifier, take_carried
from database.exchange.common.sheet import Row, Sheet
from database.model.card import Card
from database.model.code_lists import CodeLists
from database.text import count_of, shortened

_LINE = re.compile(r"[ \ufeff]{0,3}([A-Z][A-Z0-9])(?:\s{2}[-–]|\s[-–](?=\s|$))(.*)")
# For each field, its tags, best first. The first is the one written.
_TAGS = {
    "number": ("CN",), "title": ("TI", "T1", "CT", "BT"), "container": ("T2", "JF", "JO", "BT", "JA", "J2"),
    "publisher": ("PB", "PU"), "place": ("CY", "PP", "PI"), "volume": ("VL",), "issue": ("IS",), "edition": ("ET",),
    "series": ("T3",), "abstract": ("AB", "N2"), "notes": ("N1",),
}  # fmt: skip
_GENRES = {
    "JOUR": "Article", "BOOK": "Book", "RPRT": "Report", "CHAP": "Chapter", "CONF": "Conference paper",
    "THES": "Thesis", "JFULL": "Periodical", "MPCT": "Film", "NEWS": "Clipping", "CPAPER": "Conference paper",
    "EJOUR": "Article", "MGZN": "Article", "EBOOK": "Book", "EDBOOK": "Book", "ECHAP": "Chapter", "VIDEO": "Film",
}  # fmt: skip
_KINDS = {"Film": "film", "Clipping": "clipping"}
# In these, a line without a tag is another value; elsewhere it goes on with the text.
_ONE_A_LINE = {"KW", "AU", "A1", "A2", "SN", "UR", "DB", "N1"}
# Kept tags that other programs know go back as they came; the rest are carried.
_WRITTEN_BACK = "AN|ID|J2|L1|L2|LA|ST"
Tags = dict[str, list[str]]


def recognises(text: str) -> bool:
    tags = [match[1] for line in text[:20_000].split("\n") if (match := _LINE.match(line))]
    first = re.search(r"(?m)^[ \ufeff]{0,3}TY\s{1,2}[-–]", text[:20_000])
    # A table may quote a record in one of its cells.
    return bool(first and len(tags) > 1 and text.count('"', 0, first.start()) % 2 == 0)


def read(text: str) -> Sheet:
    records: list[dict[str, list[list[str]]]] = []
    last: list[str] | None = None
    outside, last_tag, unended = [], "", set()
    for line in progress.counted("Reading the file", text.split("\n"), 5000):
        match = _LINE.match(line)
        if match and match[1] == "ER":
            last = None
        elif match:
            if match[1] == "TY" and last is not None and "TY" in records[-1]:
                unended.add(len(records))
                last = None
            if last is None:
                records.append({})
            last_tag, last = match[1], [match[2].strip()]
            records[-1].setdefault(last_tag, []).append(last)
        elif last is not None and last_tag in _ONE_A_LINE:
            records[-1][last_tag].append([line.strip()])
        elif last is not None:
            last.append(line.strip())
        elif line.strip(" \t.0123456789"):
            outside.append(line.strip())
    rows = []
    for number, record in enumerate(progress.counted("Reading records", records, 500), 1):
        joined = {
            tag: ["\n".join(filter(None, lines)) for lines in held if any(lines)]
            for tag, held in record.items()
        }
        rows.append(row := _row(f"record {number}", {tag: held for tag, held in joined.items() if held}))
        if number in unended or (number == len(records) and last is not None):
            row.remarks.append("It has no ER line to end it. Check that it is complete.")
    remarks = [
        f"Passed over {count_of(len(outside), 'line')} outside the records: “{shortened(line)}”."
        for line in outside[:1]
    ]
    return Sheet.of("ris", rows, remarks=remarks)


def _row(place: str, tags: Tags) -> Row:
    row = Row(place, {}, "publication")
    if ours := take_carried(row, tags.get("U1", ())):
        del tags["U1"], tags.setdefault("TY", [])[:]
    elif genre := _GENRES.get(tags.get("TY", [""])[0].upper()):
        del tags["TY"]
        row.kind = _KINDS.get(genre, "publication")
        row.add("genre", genre * (genre not in _KINDS))
    if not ours:
        # A line end is only wrapping, unless a sentence ends there too.
        tags = {tag: [re.sub(r"(?<![.?!])\n", " ", one) for one in held] for tag, held in tags.items()}
    for name, choices in _TAGS.items():
        if tag := next((tag for tag in choices if tag in tags), None):
            row.add(name, *tags.pop(tag))
    row.add("authors", *tags.pop("AU", ()), *tags.pop("A1", ()))
    row.add("date", _date(tags))
    row.add("pages", "-".join(tags.pop("SP", []) + tags.pop("EP", [])))
    keywords = tags.pop("KW", [])
    row.add("descriptors", *(keywords if ours else [part for one in keywords for part in one.split(";")]))
    row.add(
        "identifiers", *map(identifier, tags.pop("SN", ())), *(f"DOI {doi}" for doi in tags.pop("DO", ()))
    )
    if "UR" in tags:
        row.add("link", tags["UR"].pop(0))
    for tag, values in tags.items():
        row.add(f"RIS {tag}", *values)
    return row


def _date(tags: Tags) -> str:
    """RIS writes 1965/03/04/other, with any part left out. Some vendors put "SEP 22" in DA and the year in PY."""
    given = {tag: tags[tag][0] for tag in ("DA", "PY", "Y1") if tag in tags}
    plain = {tag: re.sub(r"(/00?)*/*$", "", text[:60]) for tag, text in given.items()}
    year = next((match[0] for tag in ("PY", "Y1") if (match := re.match(r"\d{4}", given.get(tag, "")))), "")
    if year and "DA" in plain and not re.search(r"\d{4}", plain["DA"]):
        plain["DA"] += f" {year}"
    dates = {tag: best_date(text) for tag, text in plain.items()}
    best = max((date for date in dates.values() if date.startswith(year)), key=len, default="") or year
    for tag, date in dates.items():
        if date and best.startswith(date):
            del tags[tag][0]
    return best or next((tags[tag].pop(0) for tag in given), "")


def write(cards: Sequence[Card], path: Path, code_lists: CodeLists) -> list[str]:
    with path.open("w", encoding="utf-8", newline="\r\n") as file:
        for card in progress.counted("Writing records", cards, 500):
            for tag, text in _tags_of(Citation(card)):
                # Other readers take one line of abstract only, so Unicode's own mark parts its paragraphs.
                lines = [text.replace("\n", "\u2029")] if tag == "AB" else text.split("\n")
                file.writelines(f"{tag}  - {line}\n" for line in lines if line)
            file.write("ER  - \n\n")
    return []


def _tags_of(citation: Citation) -> Iterator[tuple[str, str]]:
    yield "TY", next((tag for tag, genre in _GENRES.items() if genre == citation.genre), "GEN")
    yield from (("AU", name) for name in citation.take_list("authors"))
    yield from ((tags[0], citation.take(name)) for name, tags in _TAGS.items())
    if date := citation.take_date():
        yield "PY", date[0]
        yield "DA", "/".join([*date, "", "", ""][:4]) * (len(date) > 1)
    pages = citation.take("pages")
    span = re.fullmatch(r"(\w+)-(\w+)", pages)
    yield from zip(("SP", "EP"), span.groups() if span else [pages], strict=False)
    yield from (("KW", name) for name in citation.descriptors)
    yield from (("DO" if name == "DOI" else "SN", value) for name, value in citation.take_identifiers())
    yield "UR", citation.take("link")
    yield from citation.take_kept(f"RIS ({_WRITTEN_BACK})")
    yield from (("U1", line) for line in citation.rest())
