"""Turns MARC records into rows. A field of which anything is left over is also kept, whole, with the card."""

import re
from collections import Counter
from collections.abc import Iterable

from database.errors import CatalogueError
from database.exchange.common.citation import best_date, take_carried
from database.exchange.common.sheet import ImportOptions, Row, Sheet
from database.exchange.formats.marc.record import Field, Record
from database.text import series

CARRIER = "887"
OUR_SOURCE = "notchcard"
OUR_VOCABULARY = "local"
# The library's own shelf marks come before the classes that others have suggested.
_CALL_NUMBERS = {
    "099": "a",
    "852": "khij",
    "952": "o",
    "092": "ab",
    "090": "ab",
    "086": "a",
    "050": "ab",
    "082": "ab",
}
_DETAILS = (
    ("edition", ["250"], "ab"),
    ("series", ["490", "440", "830"], "anpv"),
    ("container", ["773"], "t"),
)
_SUBJECTS = ("600", "610", "611", "630", "647", "648", "650", "651", "653", "655", "690", "691")
# The subfields of a subject.
_MAIN_HEADING = "abcdfgklmnopqrstu"
_SUBDIVISIONS = "vxyz"
_VOCABULARIES = {"0": "lcsh", "1": "lcshac", "2": "mesh", "3": "nal", "5": "cash", "6": "rvm"}
_ABBREVIATION = re.compile(
    r"(?:\.\.|(?<![^\s.(-])[^\W\d_]|\b(?i:etc|inc|ltd|co|corp|jr|sr|dept|bros|ed|rev|enl|ca|cent|univ|assn|govt|off|pub|st)"
    r"|, (?:Calif|Conn|Colo|Mass|Md|Va|Pa|Ga|Fla|Ala|Ill|Mich|Minn|Nev|Tex|Wash|Wis|Tenn|Okla))\.$"
)
_TIME = re.compile(
    r"(?:\d{1,3} ?h(?:ou)?rs?\.?,? ?)?\d{1,4} ?min(?:ute)?s?\.?(?:,? ?\d\d? ?sec)?|\d\d? ?sec|\d{1,2} ?h(?:ou)?r"
)
_MEDIA = (
    ("video", "Video recording"), ("filmstrip", "Filmstrip"), ("film loop", "Film loop"),
    ("film cartridge", "Film cartridge"), ("film reel", "Motion picture film"), ("slide", "Slides"),
    ("transparenc", "Transparencies"),
)  # fmt: skip
_COLOURS = {"Colour": r"\bcol(?:ou?r|\.)", "Black and white": r"b ?& ?w|black (?:and|&) white"}
_GENRES = {"s": "Periodical", "a": "Article", "b": "Article", "m": "Book"}


def without_isbd(text: str) -> str:
    """Without the punctuation that only leads on to the next part. An abbreviation keeps its full stop."""
    text = text.strip().rstrip(" /:;=,")
    return text if _ABBREVIATION.search(text[-20:]) else text.removesuffix(".").rstrip()


def _title_punctuation(title: str, mark: str, code: str) -> str:
    """What joins the title so far to subfield `code`. `mark` ended the subfield before."""
    if mark == "=":
        return " = "
    if mark in (";", ","):
        return f"{mark} "
    if code == "b":
        return ": "
    return " " if title.endswith((".", "?", "!")) else ". "


def sheet_of(records: Iterable[Record], options: ImportOptions) -> Sheet:
    vocabularies: Counter[str] = Counter()
    rows = []
    types = set()
    for number, record in enumerate(records, 1):
        rows.append(_RecordReader(record, f"record {number}").read(options, vocabularies))
        types.add(record.leader[6:7])
    if types == {"z"}:
        raise CatalogueError("These are MARC authority records, which describe headings rather than items.")
    sheet = Sheet.of("marc", rows, vocabularies=dict(vocabularies.most_common()))
    sheet.headings.sort(key=lambda heading: heading if heading.startswith("MARC ") else "")
    if unknown := [name for name in options.vocabularies or () if name not in vocabularies]:
        has = series(list(sheet.vocabularies)) or "none"
        raise CatalogueError(f"The file has no subjects from “{unknown[0]}”. Its vocabularies are {has}.")
    if options.vocabularies is None and len(vocabularies) > 1:
        counts = series([f"{name} ({count:,})" for name, count in sheet.vocabularies.items()])
        sheet.remarks.append(f"Subjects were taken from {counts}. You can choose among them (--subjects).")
    if "MARC 200" in sheet.headings and "title" not in sheet.headings:
        raise CatalogueError(
            "These records have their titles in field 200, as UNIMARC does. Convert them to MARC 21."
        )
    return sheet


class _RecordReader:
    """Fills one row from one record, and keeps track of the fields that it has used up."""

    def __init__(self, record: Record, place: str) -> None:
        self._record = record
        is_film = record.leader[6:7] == "g"
        self._row = Row(place, {}, "film" if is_film else "publication", record.remarks)
        carriers = [one for one in record.tagged(CARRIER) if one.values("2") == [OUR_SOURCE]]
        self._ours = take_carried(self._row, (text for one in carriers for text in one.values("a")))
        self._used: set[int] = set(map(id, carriers)) if self._ours else set()

    def read(self, options: ImportOptions, vocabularies: Counter[str]) -> Row:
        """Also counts the record's subjects into `vocabularies`."""
        self._number()
        self._title()
        self._authors()
        self._imprint()
        self._subjects(options.vocabularies, vocabularies)
        self._details()
        if not self._ours:
            self._description(options.kind or self._row.kind)
        self._keep_unused()
        return self._row

    def _tidy(self, text: str) -> str:
        return text if self._ours else without_isbd(text)

    def _note_use(self, field: Field, codes: str) -> None:
        if all(code in codes for code, _ in field.subfields):
            self._used.add(id(field))

    def _take(self, field: Field, codes: str, tidy: bool = True) -> str:
        self._note_use(field, codes)
        text = " ".join(field.values(codes))
        return self._tidy(text) if tidy else text

    def _number(self) -> None:
        for field in self._record.tagged(*(["099"] if self._ours else _CALL_NUMBERS)):
            codes = _CALL_NUMBERS[field.tag]
            # In 050 and 082, a second $a is another class that was considered.
            parts = field.values(codes) if codes != "ab" else field.values("a")[:1] + field.values("b")[:1]
            # Words alone, such as "Online", are no call number, except among a library's own holdings.
            is_own = self._ours or field.tag in ("852", "952", "092")
            if parts and (is_own or re.search(r"\d", "".join(parts))):
                if len(parts) == len(field.subfields):
                    self._note_use(field, codes)
                number = " ".join(parts)
                self._row.add("number", number.replace("/", "") if field.tag == "082" else number)
                return
        if not self._ours:
            self._row.add("number", self._record.control("001"))

    def _title(self) -> None:
        for field in self._record.tagged("245")[:1]:
            self._note_use(field, "abfgknps")
            title = mark = ""
            for code, text in field.subfields:
                if code in "abfgknps" and text.strip():
                    if title:
                        title += _title_punctuation(title, mark, code)
                    title += self._tidy(text)
                mark = text.strip()[-1:]
            self._row.add("title", title if self._ours else re.sub(r" ([:;]) ", r"\1 ", title))

    def _authors(self) -> None:
        row = self._row
        for name in self._record.tagged("100", "110", "111", "700", "710", "711"):
            # With a title, it names another work.
            if not name.values("t"):
                row.add("authors", self._take(name, "abcq" if name.tag.endswith("00") else "abcdn"))
        if "authors" in row.cells and not self._ours:
            row.cells["authors"] = list(dict.fromkeys(row.cells["authors"]))

    def _imprint(self) -> None:
        # Of several 264s, the one on publication comes before production, distribution and copyright.
        imprints = sorted(
            self._record.tagged("264", "260"), key=lambda one: one.tag == "264" and one.indicators[1] != "1"
        )
        given_date = next((text for one in imprints for text in one.values("c")), "")
        exact_date = best_date(given_date.strip("[]. "))
        for imprint in imprints[:1]:
            self._imprint_part("place", imprint.values("a"))
            self._imprint_part("publisher", imprint.values("b"))
            repeats_a_code = len({code for code, _ in imprint.subfields}) < len(imprint.subfields)
            if not repeats_a_code and (exact_date or not given_date):
                self._note_use(imprint, "abc")
        self._row.add("date", self._date(given_date, exact_date))

    def _imprint_part(self, name: str, values: list[str]) -> None:
        for text in values[:1]:
            if self._ours:
                self._row.add(name, text)
            elif not re.search(r"(?i)not identified|^\W*s\. ?[ln]\.", text):
                self._row.add(name, without_isbd(re.sub(r"[\[\]]", "", text)))

    def _date(self, given: str, exact: str) -> str:
        """The imprint's date, made good from field 008. `exact` is `given` as ISO, if it can be read."""
        fixed = self._record.control("008")
        is_detailed = fixed[6:7] == "e"
        coded = fixed[7:15] if is_detailed else fixed[7:11]
        candidates = re.findall(r"(?<!\d)\d{4}(?!\d)", given)[:1]
        if coded[:4].isdigit():
            candidates += [coded, coded[:4]]
        date = exact or best_date(*candidates)
        if is_detailed:
            fuller = best_date(coded)
            if fuller.startswith(date):
                date = fuller
        if not date and re.search(r"\d", given):
            return self._tidy(given)
        return date

    def _subjects(self, wanted: tuple[str, ...] | None, vocabularies: Counter[str]) -> None:
        for field in (one for one in self._record.fields if one.tag in _SUBJECTS):
            source = without_isbd("".join(field.values("2")[:1])).lower()
            usual = "keywords" if field.tag == "653" else _VOCABULARIES.get(field.indicators[1])
            vocabulary = usual or source or OUR_VOCABULARY
            if self._ours and (field.tag, source) != ("650", OUR_VOCABULARY):
                continue
            vocabularies[vocabulary] += 1
            if wanted is not None and vocabulary not in wanted:
                continue
            self._note_use(field, _MAIN_HEADING + _SUBDIVISIONS + "2")
            if field.tag == "653":
                self._row.add("descriptors", *map(self._tidy, field.values("a")))
            else:
                parts = [" ".join(field.values(_MAIN_HEADING)), *field.values(_SUBDIVISIONS)]
                self._row.add("descriptors", " -- ".join(filter(None, map(self._tidy, parts))))

    def _details(self) -> None:
        record, row = self._record, self._row
        for name, tags, codes in _DETAILS:
            for field in record.tagged(*tags)[:1]:
                text = self._take(field, codes)
                row.add(name, text if self._ours else text.replace(" ; ", "; "))
        for name, tag in (("abstract", "520"), ("notes", "500")):
            row.add(name, *(self._take(field, "ab", tidy=False) for field in record.tagged(tag)))
        for field in record.tagged("020", "022", "024"):
            if field.tag == "024" and field.values("2") != ["doi"]:
                continue
            if field.values("a"):
                name = {"020": "ISBN", "022": "ISSN", "024": "DOI"}[field.tag]
                self._note_use(field, "a2")
                row.add("identifiers", f"{name} {self._tidy(field.values('a')[0])}")
        links = [field for field in record.tagged("856") if field.values("u")]
        for field in links[:1]:
            if len(field.subfields) == 1:
                self._note_use(field, "u")
            row.add("link", field.values("u")[0])

    def _description(self, kind: str | None) -> None:
        """What the kind's own fields can learn from coded positions and the physical description."""
        physical = next(iter(self._record.tagged("300")), Field("300"))
        extent = " ".join(physical.values("a"))
        details = " ".join(physical.values("b")).lower()
        if kind == "film":
            self._describe_film(extent, details)
        elif kind == "biography":
            self._describe_biography(details)
        elif kind == "publication":
            self._describe_publication(extent)

    def _describe_film(self, extent: str, details: str) -> None:
        record, row = self._record, self._row
        fixed = record.control("008")
        if time := _TIME.search(extent) or re.search(r"(?<=\()(?:\d{1,2}:)?\d{1,3}:\d\d(?=\))", extent):
            row.add("length", time[0])
        elif record.leader[6:7] == "g" and fixed[18:21].isdigit():
            row.add("length", fixed[18:21].lstrip("0"))
        carrier_types = " ".join(text for one in record.tagged("337", "338") for text in one.values("a"))
        carrier = f"{extent} {carrier_types}".lower()
        coded = {"v": "Video recording", "m": "Motion picture film"}.get(fixed[33:34], "")
        row.add("medium", next((medium for word, medium in _MEDIA if word in carrier), coded))
        colours = [name for name, sign in _COLOURS.items() if re.search(sign, details)]
        row.add("colour", " and ".join(colours).capitalize())

    def _describe_biography(self, details: str) -> None:
        record = self._record
        persons = (without_isbd(" ".join(field.values("abcq"))) for field in record.tagged("600"))
        self._row.add("persons", *dict.fromkeys(persons))
        coded_portraits = record.leader[6:8] == "am" and "c" in record.control("008")[18:22]
        if coded_portraits or re.search(r"\bport(?:rait|s?\.)", details):
            self._row.add("portraits", "Yes")

    def _describe_publication(self, extent: str) -> None:
        record = self._record
        if pages := re.search(r"(?<!\d)(\d{1,5})\]? ?(?:p\b|pages)", extent):
            self._row.add("pages", f"{pages[1]} p.")
        genre = _GENRES.get(record.leader[7:8], "")
        if record.tagged("502"):
            genre = "Thesis"
        elif genre == "Book" and ("t" in record.control("008")[24:28] or record.tagged("088", "027", "513")):
            genre = "Report"
        if record.leader[6:7] in ("a", "t"):
            self._row.add("genre", genre)

    def _keep_unused(self) -> None:
        record = self._record
        # These were only what a record must have, and tell nothing more than the card does.
        made = {"001", "003", "008"} if self._ours and record.control("003") == OUR_SOURCE else set()
        for one in record.fields:
            if id(one) not in self._used and one.tag not in made and (one.text.strip() or one.subfields):
                self._row.add(f"MARC {one.tag}", one.spelt())
