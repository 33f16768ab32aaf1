"""Turns MARC records into rows. A field of which anything is left over is also kept, whole, with the card."""

import re
from collections import Counter
from collections.abc import Iterable

from database.errors import CatalogueError
from database.exchange.common.citation import best_date, take_carried
from database.exchange.common.sheet import ImportOptions, Row, Sheet
from database.exchange.formats.marc.record import Field, Record
from database.text import series

CARRIER, OUR_SOURCE, OUR_VOCABULARY = "887", "notchcard", "local"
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


def without_isbd(text: str) -> str:
    """Without the punctuation that only leads on to the next part. An abbreviation keeps its full stop."""
    text = text.strip().rstrip(" /:;=,")
    return text if _ABBREVIATION.search(text[-20:]) else text.removesuffix(".").rstrip()


def sheet_of(records: Iterable[Record], options: ImportOptions) -> Sheet:
    vocabularies: Counter[str] = Counter()
    rows, types = [], set()
    for number, record in enumerate(records, 1):
        rows.append(_Reading(record, f"record {number}", options, vocabularies).row)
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


class _Reading:
    def __init__(
        self, record: Record, place: str, options: ImportOptions, vocabularies: Counter[str]
    ) -> None:
        self._record, self._used = record, set[int]()
        is_film = record.leader[6:7] == "g"
        row = self.row = Row(place, {}, "film" if is_film else "publication", record.remarks)
        carriers = [one for one in record.tagged(CARRIER) if one.values("2") == [OUR_SOURCE]]
        self._ours = take_carried(row, (text for one in carriers for text in one.values("a")))
        self._used.update(map(id, carriers if self._ours else ()))
        self._number()
        self._title()
        for name in record.tagged("100", "110", "111", "700", "710", "711"):
            # With a title, it names another work.
            if not name.values("t"):
                row.add("authors", self._take(name, "abcq" if name.tag.endswith("00") else "abcdn"))
        self._imprint()
        self._subjects(options.vocabularies, vocabularies)
        self._details()
        if not self._ours:
            self._description(options.kind or row.kind)
        if "authors" in row.cells and not self._ours:
            row.cells["authors"] = list(dict.fromkeys(row.cells["authors"]))
        # These were only what a record must have, and tell nothing more than the card does.
        made = {"001", "003", "008"} if self._ours and record.control("003") == OUR_SOURCE else set()
        for one in record.fields:
            if id(one) not in self._used and one.tag not in made and (one.text.strip() or one.subfields):
                row.add(f"MARC {one.tag}", one.spelt())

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
                self._note_use(field, codes if len(parts) == len(field.subfields) else "")
                number = " ".join(parts)
                self.row.add("number", number.replace("/", "") if field.tag == "082" else number)
                return
        if not self._ours:
            self.row.add("number", self._record.control("001"))

    def _title(self) -> None:
        for field in self._record.tagged("245")[:1]:
            self._note_use(field, "abfgknps")
            title, mark = "", ""
            for code, text in field.subfields:
                if code in "abfgknps" and text.strip():
                    between = {"=": " = ", ";": "; ", ",": ", "}.get(mark, ": " if code == "b" else ". ")
                    between = " " if title[-1:] in ".?!" and between == ". " else between
                    title += between * bool(title) + self._tidy(text)
                mark = text.strip()[-1:]
            self.row.add("title", title if self._ours else re.sub(r" ([:;]) ", r"\1 ", title))

    def _imprint(self) -> None:
        fixed = self._record.control("008")
        # Of several 264s, the one on publication comes before production, distribution and copyright.
        imprints = sorted(
            self._record.tagged("264", "260"), key=lambda f: f.tag == "264" and f.indicators[1] != "1"
        )
        for name, code in (("place", "a"), ("publisher", "b")):
            for text in [text for one in imprints[:1] for text in one.values(code)][:1]:
                if self._ours:
                    self.row.add(name, text)
                elif not re.search(r"(?i)not identified|^\W*s\. ?[ln]\.", text):
                    self.row.add(name, without_isbd(re.sub(r"[\[\]]", "", text)))
        given = next((text for one in imprints for text in one.values("c")), "")
        exact = best_date(given.strip("[]. "))
        coded = fixed[7:15] if fixed[6:7] == "e" else fixed[7:11]
        years = re.findall(r"(?<!\d)\d{4}(?!\d)", given)
        date = exact or best_date(*years[:1], *[coded, coded[:4]] * coded[:4].isdigit())
        if fixed[6:7] == "e" and (fuller := best_date(coded)).startswith(date):
            date = fuller or date
        self.row.add("date", date or (self._tidy(given) if re.search(r"\d", given) else ""))
        for one in imprints[:1]:
            if len({code for code, _ in one.subfields}) == len(one.subfields) and (exact or not given):
                self._note_use(one, "abc")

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
            self._note_use(field, (main := "abcdfgklmnopqrstu") + "vxyz2")
            if field.tag == "653":
                self.row.add("descriptors", *map(self._tidy, field.values("a")))
            else:
                parts = [" ".join(field.values(main)), *field.values("vxyz")]
                self.row.add("descriptors", " -- ".join(filter(None, map(self._tidy, parts))))

    def _details(self) -> None:
        record, row = self._record, self.row
        for name, tags, codes in _DETAILS:
            for field in record.tagged(*tags)[:1]:
                text = self._take(field, codes)
                row.add(name, text if self._ours else text.replace(" ; ", "; "))
        for name, tag in (("abstract", "520"), ("notes", "500")):
            row.add(name, *(self._take(field, "ab", tidy=False) for field in record.tagged(tag)))
        for field in record.tagged("020", "022", "024"):
            name = {"020": "ISBN", "022": "ISSN"}.get(field.tag) or "DOI" * (field.values("2") == ["doi"])
            if name and field.values("a"):
                self._note_use(field, "a2")
                row.add("identifiers", f"{name} {self._tidy(field.values('a')[0])}")
        links = [field for field in record.tagged("856") if field.values("u")]
        for field in links[:1]:
            self._note_use(field, "u" * (len(field.subfields) == 1))
            row.add("link", field.values("u")[0])

    def _description(self, kind: str | None) -> None:
        """What the kind's own fields can learn from coded positions and the physical description."""
        record, row, fixed = self._record, self.row, self._record.control("008")
        extent = " ".join(text for field in record.tagged("300")[:1] for text in field.values("a"))
        details = " ".join(text for field in record.tagged("300")[:1] for text in field.values("b")).lower()
        if kind == "film":
            time = _TIME.search(extent) or re.search(r"(?<=\()(?:\d{1,2}:)?\d{1,3}:\d\d(?=\))", extent)
            minutes = fixed[18:21] if record.leader[6:7] == "g" and fixed[18:21].isdigit() else ""
            row.add("length", time[0] if time else minutes.lstrip("0"))
            carrier = f"{extent} {' '.join(t for one in record.tagged('337', '338') for t in one.values('a'))}".lower()
            coded = {"v": "Video recording", "m": "Motion picture film"}.get(fixed[33:34], "")
            row.add("medium", next((medium for word, medium in _MEDIA if word in carrier), coded))
            colours = {"Colour": r"\bcol(?:ou?r|\.)", "Black and white": r"b ?& ?w|black (?:and|&) white"}
            row.add(
                "colour",
                " and ".join(name for name, sign in colours.items() if re.search(sign, details)).capitalize(),
            )
        elif kind == "biography":
            row.add(
                "persons",
                *dict.fromkeys(without_isbd(" ".join(f.values("abcq"))) for f in record.tagged("600")),
            )
            if re.search(r"\bport(?:rait|s?\.)", details) or (
                record.leader[6:8] == "am" and "c" in fixed[18:22]
            ):
                row.add("portraits", "Yes")
        elif kind == "publication":
            if pages := re.search(r"(?<!\d)(\d{1,5})\]? ?(?:p\b|pages)", extent):
                row.add("pages", f"{pages[1]} p.")
            genre = {"s": "Periodical", "a": "Article", "b": "Article", "m": "Book"}.get(
                record.leader[7:8], ""
            )
            if record.tagged("502"):
                genre = "Thesis"
            elif genre == "Book" and ("t" in fixed[24:28] or record.tagged("088", "027", "513")):
                genre = "Report"
            row.add("genre", genre if record.leader[6:7] in ("a", "t") else "")
