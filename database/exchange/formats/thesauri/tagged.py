"""Tagged text, as TemaTres and MultiTes write it: a bare line starts a term, and tagged lines follow."""

import re
from pathlib import Path

from database import progress
from database.model.term_file import TAGS, TermFile, term_name
from database.text import count_of, name_key, series

_SHORT = "BT|NT|RT|UF|USE|SN"
# A term may contain a colon, so only known tags count; others only where they are indented capitals.
_TAGGED = re.compile(
    rf"(\s*)(?:(===|(?i:(?:{_SHORT})[GPI]?\d?\+?|CODE|SC|SOURCE|URI|STATUS|DF|DEF))\s*:|(?<=\s)({_SHORT}|AND)\d?\+?\s|(?<=\s)([A-Z]{{2,5}}):)\s*(.*)"
)


def recognises(text: str) -> bool:
    return any((match := _TAGGED.match(line)) and not match[4] for line in text[:200_000].split("\n"))


def read(text: str) -> TermFile:
    file, term, tag, term_depth, tag_depth = TermFile(), "", "", 0, 0
    unknown: list[str] = []
    statements: list[list[str]] = []
    for number, line in enumerate(
        progress.counted("Reading the file", text.expandtabs(4).split("\n"), 5000), 1
    ):
        match, depth = _TAGGED.match(line), len(line) - len(line.lstrip())
        if not line.strip():
            tag = ""
        elif match and (depth > term_depth or match[2]):
            if not term:
                file.remarks.append(f"Line {number} has a tag before any term, so it was left out.")
                continue
            written = match[2] or match[3] or match[4]
            if written not in ("===", "AND"):
                tag, tag_depth = TAGS.get(re.sub(r"[\d+]", "", written.lower()), "?"), depth
            unknown += [written] * (tag == "?")
            statements.append([term, tag, match[5]])
        elif tag and depth > max(tag_depth, term_depth):
            if tag == "SN":
                statements[-1][2] += " " + line.strip()
            else:
                statements.append([term, tag, line])
        else:
            term, tag, term_depth = line, "", depth
            file.entry(term)
    for name, said, value in statements:
        whole = said != "USE" or name_key(term_name(value)) in file.entries
        for one in [value] if whole else split_combination(value):
            file.note(name, said, one)
    if unknown:
        file.remarks.append(
            f"{count_of(len(unknown), 'line')} with other tags ({series(sorted(set(unknown)))}) were left out."
        )
    return file


def split_combination(value: str) -> list[str]:
    return re.split(r"\s+(?:AND|\+)\s+", value)


def write(file: TermFile, path: Path) -> list[str]:
    records = [
        "\n".join([name, *(f"  {tag}: {value}".rstrip() for tag, values in said.items() for value in values)])
        for name, said in file.statements().items()
    ]
    path.write_text("\n\n".join(records) + "\n", encoding="utf-8")
    return [
        f"“{e.name}” begins like a tag, and will not be read back as a term."
        for e in file.entries.values()
        if _TAGGED.match(e.name)
    ]
