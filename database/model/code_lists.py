"""Code lists: the supplied ones, and a library's additions.

Cards hold the words. Codes are a short way to type them, and what the old file formats need.
A code written `M:2` means 2, for those media whose own code begins with M.
"""

from collections.abc import Mapping
from typing import Any

from database.errors import BadValue
from database.text import name_key, tidy_line
from resources import read_json

DOCUMENT = "code lists"
_SUPPLIED: dict[str, Any] = read_json("code_lists.json")
TITLES: dict[str, str] = {name: held["title"] for name, held in _SUPPLIED.items() if name != "yes"}


class CodeLists:
    def __init__(self, additions: Mapping[str, Mapping[str, str]] | None = None) -> None:
        self.additions = additions or {}

    def entries(self, name: str) -> dict[str, str]:
        return {**_SUPPLIED[name]["codes"], **self.additions.get(name, {})}

    def codes(self, name: str, medium: str = "") -> dict[str, str]:
        """Words by code. Where a list depends on the medium, its closest part; with no medium, nothing."""
        entries = self.entries(name)
        prefixes = {code.partition(":")[0] for code in entries if ":" in code}
        if not prefixes:
            return entries
        medium_code = self.code("medium", medium) or ""
        closest = max((prefix for prefix in prefixes if medium_code.startswith(prefix)), key=len, default="?")
        return {
            c.rpartition(":")[2]: words
            for c, words in entries.items()
            if c.startswith(f"{closest}:") or ":" not in c
        }

    def choices(self, name: str, medium: str = "") -> list[str]:
        return list(dict.fromkeys((self.codes(name, medium) or self.entries(name)).values()))

    def code(self, name: str, words: str, medium: str = "") -> str | None:
        return next(
            (code for code, held in self.codes(name, medium).items() if name_key(held) == name_key(words)),
            None,
        )

    def with_entry(self, name: str, code: str, words: str) -> dict[str, Any]:
        """The additions with one more. Blank words take an addition out."""
        code, words = tidy_line(code), tidy_line(words)
        if code in _SUPPLIED[name]["codes"]:
            raise BadValue(
                f"The code {code} is supplied, for “{_SUPPLIED[name]['codes'][code]}”, and cannot change."
            )
        if not code or any(mark in code for mark in ",;/&()"):
            raise BadValue("A code is a few letters or figures, with no punctuation.")
        own = {**self.additions.get(name, {}), code: words}
        return {**self.additions, name: {one: held for one, held in own.items() if held}}


SUPPLIED = CodeLists()
