"""RIS. Read here line by line, because rispy loses a last record that lacks its ER, and repeated tags."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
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


@dataclass
class _Record:
    """One reference's lines, gathered under their tags."""

    # For each tag, its values; and of each value, its lines.
    lines: dict[str, list[list[str]]] = field(default_factory=dict)
    # Whether an ER line closed it.
    ended: bool = False

    def tags(self) -> Tags:
        """Each value's lines joined, and blank values left out."""
        tags = {}
        for tag, values in self.lines.items():
            if joined := ["\n".join(filter(None, lines)) for lines in values if any(lines)]:
                tags[tag] = joined
        return tags


def recognises(text: str) -> bool:
    tags = [match[1] for line in text[:20_000].split("\n") if (match := _LINE.match(line))]
    first = re.search(r"(?m)^[ \ufeff]{0,3}TY\s{1,2}[-–]", text[:20_000])
    # A table may quote a record in one of its cells.
    return bool(first and len(tags) > 1 and text.count('"', 0, first.start()) % 2 == 0)


def read(text: str) -> Sheet:
    records, outside = _records(text)
    rows = []
    for number, record in enumerate(progress.counted("Reading records", records, 500), 1):
        row = _row(f"record {number}", record.tags())
        if not record.ended:
            row.remarks.append("It has no ER line to end it. Check that it is complete.")
        rows.append(row)
    sheet = Sheet.of("ris", rows)
    if outside:
        sheet.remarks.append(
            f"Passed over {count_of(len(outside), 'line')} outside the records: “{shortened(outside[0])}”."
        )
    return sheet


def _records(text: str) -> tuple[list[_Record], list[str]]:
    """The records, and the lines that stand outside them."""
    records = []
    outside = []
    record: _Record | None = None
    tag = ""
    for line in progress.counted("Reading the file", text.split("\n"), 5000):
        match = _LINE.match(line)
        if match and match[1] == "ER":
            if record:
                record.ended = True
            record = None
        elif match:
            tag = match[1]
            if record is None or (tag == "TY" and "TY" in record.lines):
                record = _Record()
                records.append(record)
            record.lines.setdefault(tag, []).append([match[2].strip()])
        elif record and tag in _ONE_A_LINE:
            record.lines[tag].append([line.strip()])
        elif record:
            record.lines[tag][-1].append(line.strip())
        elif line.strip(" \t.0123456789"):
            outside.append(line.strip())
    return records, outside


def _row(place: str, tags: Tags) -> Row:
    row = Row(place, {}, "publication")
    ours = take_carried(row, tags.get("U1", ()))
    if ours:
        del tags["U1"]
        tags.pop("TY", None)
    elif genre := _GENRES.get(tags.get("TY", [""])[0].upper()):
        del tags["TY"]
        row.kind = _KINDS.get(genre, "publication")
        if genre not in _KINDS:
            row.add("genre", genre)
    if not ours:
        # A line end is only wrapping, unless a sentence ends there too.
        tags = {tag: [re.sub(r"(?<![.?!])\n", " ", one) for one in values] for tag, values in tags.items()}
    for name, choices in _TAGS.items():
        if tag := next((tag for tag in choices if tag in tags), None):
            row.add(name, *tags.pop(tag))
    row.add("authors", *tags.pop("AU", ()), *tags.pop("A1", ()))
    row.add("date", _date(tags))
    row.add("pages", "-".join(tags.pop("SP", []) + tags.pop("EP", [])))
    keywords = tags.pop("KW", [])
    if not ours:
        keywords = [part for one in keywords for part in one.split(";")]
    row.add("descriptors", *keywords)
    row.add("identifiers", *map(identifier, tags.pop("SN", ())))
    row.add("identifiers", *(f"DOI {doi}" for doi in tags.pop("DO", ())))
    if "UR" in tags:
        row.add("link", tags["UR"].pop(0))
    for tag, values in tags.items():
        row.add(f"RIS {tag}", *values)
    return row


def _date(tags: Tags) -> str:
    """RIS writes 1965/03/04/other, with any part left out. Some vendors put "SEP 22" in DA and the year in PY."""
    given = {tag: tags[tag][0] for tag in ("DA", "PY", "Y1") if tag in tags}
    plain = {tag: re.sub(r"(/00?)*/*$", "", text[:60]) for tag, text in given.items()}
    stated_year = re.match(r"\d{4}", given.get("PY", "")) or re.match(r"\d{4}", given.get("Y1", ""))
    year = stated_year[0] if stated_year else ""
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
        if len(date) > 1:
            yield "DA", "/".join([*date, "", ""][:4])
    pages = citation.take("pages")
    if span := re.fullmatch(r"(\w+)-(\w+)", pages):
        yield "SP", span[1]
        yield "EP", span[2]
    else:
        yield "SP", pages
    yield from (("KW", name) for name in citation.descriptors)
    yield from (("DO" if name == "DOI" else "SN", value) for name, value in citation.take_identifiers())
    yield "UR", citation.take("link")
    yield from citation.take_kept(f"RIS ({_WRITTEN_BACK})")
    yield from (("U1", line) for line in citation.rest())
