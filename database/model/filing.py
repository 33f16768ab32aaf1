"""Filing order. Keys are bytes, so that Python, SQLite and PostgreSQL all sort them alike."""

import re
from functools import lru_cache

from database.text import fold, words

LAST = b"\xff"  # Blanks file after everything.
_LONGEST_KEY = 200
_COLLECTION = r"(?:(?:r|ref|j|f|q)\s+|[rj](?=\d{3}\.\d))?"
_DEWEY = re.compile(rf"({_COLLECTION})(\d{{3}})(?:\.(\d+))?((?:\s.*)?)")
_LC = re.compile(rf"({_COLLECTION}[a-z]{{1,3}})\s?(\d{{1,4}})(?:\.(\d+))?((?:[\s.]*[a-z][^:]*|\s[^:]*)?)")
_PIECE = re.compile(r"[0-9]+|[^\W0-9_]+")
# A Cutter number's figures are a decimal fraction; those of "v.10" or "no10" are not.
_CUTTER_OR_PIECE = re.compile(rf"(?<![a-z])[a-z][0-9]+|{_PIECE.pattern}")
_ARTICLE = re.compile(r"^\W*(?:the|an?)\s+(?=\S)")


def shelf_key(number: str) -> bytes:
    """Dewey and LC class numbers have decimal fractions; in other numbers, figures count as whole numbers."""
    text = fold(number).strip()
    if call_number := _DEWEY.fullmatch(text) or _LC.fullmatch(text):
        letters, whole, fraction, rest = call_number.groups()
        head = _key([*_PIECE.findall(letters), whole])
        if fraction:
            head = head[:-1] + b"\x02" + fraction.encode() + b"\x01"
        return (head + _key(_CUTTER_OR_PIECE.findall(rest)))[:_LONGEST_KEY]
    return _key(_PIECE.findall(text))[:_LONGEST_KEY] or LAST


@lru_cache(maxsize=1024)
def text_key(text: str) -> bytes:
    """Word by word."""
    return _key(_PIECE.findall(fold(text[:_LONGEST_KEY])))[:_LONGEST_KEY] or LAST


def title_key(title: str) -> bytes:
    return text_key(_ARTICLE.sub("", fold(title)))


@lru_cache(maxsize=100_000)
def term_key(name: str) -> tuple[str, str, str]:
    """Letter by letter, as a thesaurus is filed, with a qualifier only breaking ties."""
    main, _, qualifier = name.partition(" (")
    letters = "".join(words(main))
    padded = re.sub(r"[0-9]+", lambda figures: figures[0].zfill(9), letters)
    return padded, fold(qualifier), name


def _key(pieces: list[str]) -> bytes:
    return b"".join(
        _whole_number(piece) if piece[0] in "0123456789" else piece.encode() + b"\x01" for piece in pieces
    )


def _whole_number(figures: str) -> bytes:
    significant = figures.lstrip("0")[:99]
    return b"\x03" + bytes([len(significant) + 3]) + significant.encode() + b"\x01"
