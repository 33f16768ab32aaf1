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
    text = decode(data, encoding or (declared[1].decode() if declared else None)).text
    text = text[declaration.end() :] if (declaration := _DECLARATION.match(text)) else text
    # Plain abbreviations, such as &skos;, are common and harmless.
    plain = _ENTITY.findall(text)
    if text.count("<!ENTITY") > len(plain) or len(plain) > 200:
        raise CatalogueError(
            "The XML declares entities that refer to other files or to each other, which is refused."
        )
    if sum(text.count(f"&{name};") * len(one + other) for name, one, other in plain) > 20 * len(text):
        raise CatalogueError("The XML's entities would make it over twenty times as large, which is refused.")
    depth = 0
    for tag in _TAG.finditer(text):
        depth += -1 if tag[1] else 0 if tag[2] else 1
        if depth > DEEPEST:
            raise CatalogueError(f"The XML is nested more than {DEEPEST} levels deep, which is refused.")
    return text.lstrip()
