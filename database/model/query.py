"""The query tree. The search dialog and the parser both build it, and one evaluator runs it."""

import re
from dataclasses import dataclass, field

# Where a part stands in the typed query, so that an error can point to it.
Span = tuple[int, int] | None
# Limits on a clipping's subject terms, with the ranges that they cover. Whoever is quoted is mentioned too.
PEOPLE = {"quoted": (5,), "mentioned": (5, 6)}


@dataclass(frozen=True)
class Descriptor:
    """The cards that have a descriptor, given by name or code."""

    name: str
    narrower: bool = True
    span: Span = field(default=None, compare=False)


@dataclass(frozen=True)
class Limit:
    """`name:value`, where the name is kind, year, text or a field."""

    name: str
    value: str
    span: Span = field(default=None, compare=False)


@dataclass(frozen=True)
class AllOf:
    """The cards that answer every part. With no parts, every card."""

    parts: tuple["Query", ...] = ()


@dataclass(frozen=True)
class AnyOf:
    """The cards that answer one part or more."""

    parts: tuple["Query", ...]


@dataclass(frozen=True)
class AtLeast:
    """The cards that answer `count` of the parts, or more."""

    count: int
    parts: tuple["Query", ...]
    span: Span = field(default=None, compare=False)


@dataclass(frozen=True)
class Not:
    """The cards that do not answer the part."""

    part: "Query"


Query = Descriptor | Limit | AllOf | AnyOf | AtLeast | Not


def query_text(query: Query) -> str:
    """The query in the query language."""
    match query:
        case Descriptor(name, narrower):
            return _quoted(name) if narrower else f"exact:{_quoted(name)}"
        case Limit(name, value):
            return f"{name}:{_quoted(value)}"
        case Not(part):
            return f"NOT {_operand(part)}"
        case AtLeast(count, parts):
            return f"{count} of ({', '.join(map(query_text, parts))})"
        case AnyOf(parts):
            return " OR ".join(map(_operand, parts))
        case AllOf(parts):
            return " AND ".join(map(_operand, parts))


def _operand(query: Query) -> str:
    nested = isinstance(query, AllOf | AnyOf) and (len(query.parts) > 1 or _operand(query.parts[0])[0] == "(")
    return f"({query_text(query)})" if nested else query_text(query)


def _quoted(text: str) -> str:
    if re.fullmatch(r"[\w/*.<>-]+", text) and text.upper() not in ("AND", "OR", "NOT"):
        return text
    return '"' + text.replace('"', '""') + '"'
