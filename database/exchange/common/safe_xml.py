"""Turns XML into text that any parser can be given: nothing is fetched, and nothing expands without bound."""

import re

from database.errors import CatalogueError
from database.exchange.common.decoding import decode

DEEPEST = 200
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_ENTITY = re.compile(r"""<!ENTITY\s+([^\s%]+)\s+(?:"([^"&%<]*)"|'([^'&%<]*)')\s*>""")
_TAG = re.compile(r"<(/?)[A-Za-z_][^<>]*?(/?)>")


def xml_text(data: bytes, encoding: str | None = None) -> str:
    """Without the XML declaration, whose encoding no longer applies."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", data, re.IGNORECASE)
    if declared and not encoding:
        encoding = declared[1].decode()
    text = decode(data, encoding).text
    if declaration := _DECLARATION.match(text):
        text = text[declaration.end() :]
    _refuse_unsafe_entities(text)
    _refuse_too_deep(text)
    return text.lstrip()


def _refuse_unsafe_entities(text: str) -> None:
    # Plain abbreviations, such as &skos;, are common and harmless.
    plain = _ENTITY.findall(text)
    if text.count("<!ENTITY") > len(plain) or len(plain) > 200:
        raise CatalogueError(
            "The XML declares entities that refer to other files or to each other, which is refused."
        )
    growth = sum(
        text.count(f"&{name};") * len(double_quoted or single_quoted)
        for name, double_quoted, single_quoted in plain
    )
    if growth > 20 * len(text):
        raise CatalogueError("The XML's entities would make it over twenty times as large, which is refused.")


def _refuse_too_deep(text: str) -> None:
    depth = 0
    for tag in _TAG.finditer(text):
        closes, is_empty = tag.groups()
        if closes:
            depth -= 1
        elif not is_empty:
            depth += 1
        if depth > DEEPEST:
            raise CatalogueError(f"The XML is nested more than {DEEPEST} levels deep, which is refused.")
