"""Matches a file's column headings to a kind's fields."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from database.cards.kinds import KINDS, PROPOSAL, Kind
from database.errors import CatalogueError
from database.text import series, words

DESCRIPTORS, KIND = "descriptors", "kind"
_NOT_FIELDS = {
    DESCRIPTORS: (
        "descriptor", "keywords", "keyword", "subjects", "subject", "subject headings", "subject terms",
        "index terms", "terms", "tags", "topics",
    ),
    KIND: ("card kind",),
}  # fmt: skip


def heading_key(heading: str) -> str:
    return "".join(words(heading.replace("#", " no ")))


@cache
def _ranked(kind: Kind) -> dict[str, tuple[int, str]]:
    """For each heading that the kind knows: how far down the field's synonyms it is, and the field."""
    names = {field.name: (field.name, field.label, *field.headings) for field in kind.fields}
    names |= {name: (name, *others) for name, others in _NOT_FIELDS.items()}
    ranked: dict[str, tuple[int, str]] = {}
    for name, headings in names.items():
        for rank, heading in enumerate(headings):
            key = heading_key(heading)
            ranked[key] = min(ranked.get(key, (rank, name)), (rank, name))
    return ranked


def _match(heading: str, kind: Kind) -> tuple[int, str] | None:
    known = _ranked(kind)
    if exact := known.get(heading_key(heading)):
        return exact
    # "Author(s)", "Length (min)", "Keyword 2", "Proposal title"
    bare = heading_key(re.sub(r"\(.*?\)|\[.*?\]|[\s._]*\d+\s*$", "", heading))
    loose = known.get(bare) or known.get(bare.removeprefix(kind.name)) or known.get(bare.removesuffix("s"))
    return loose and (loose[0] + 100, loose[1])


def is_heading(text: str) -> bool:
    return len(text) < 60 and any(_match(text, kind) for kind in KINDS.values())


def likeliest_kind(headings: Iterable[str]) -> Kind:
    known = list(headings)

    def fit(kind: Kind) -> tuple[int, int, bool]:
        matches = [match for heading in known if (match := _match(heading, kind))]
        # Many kinds have these, so they say little.
        telling = {name for _, name in matches} - {"authors", "notes", "link", "abstract"}
        return len(telling), sum(rank == 0 for rank, _ in matches), kind is PROPOSAL

    return max(KINDS.values(), key=fit)


def match_headings(headings: Sequence[str], kind: Kind, chosen: Mapping[str, str]) -> dict[str, str]:
    """The field for each heading, or blank. Only descriptors and other lists take several columns."""
    mapping = dict.fromkeys(headings, "")
    settled = {}
    for heading, target in chosen.items():
        column = (
            heading
            if heading in mapping
            else next((h for h in headings if heading_key(h) == heading_key(heading)), None)
        )
        if column is None:
            raise CatalogueError(
                f"The file has no column “{heading}”. Its columns are {series(list(headings))}."
            )
        match = _match(target, kind) if target else (0, "")
        if match is None and not any(_match(target, other) for other in KINDS.values()):
            names = [field.name for field in kind.fields] + [DESCRIPTORS]
            raise CatalogueError(f"There is no field “{target}”. A {kind.label.lower()} has {series(names)}.")
        settled[column] = match[1] if match else ""
    mapping |= settled
    candidates = [
        (match, heading)
        for heading in headings
        if heading not in settled and (match := _match(heading, kind))
    ]
    for (_, name), heading in sorted(candidates, key=lambda candidate: candidate[0][0]):
        field = kind.field(name)
        repeats = name == DESCRIPTORS or (field is not None and field.type.is_list)
        if name not in (settled if repeats else mapping).values():
            mapping[heading] = name
    return mapping
