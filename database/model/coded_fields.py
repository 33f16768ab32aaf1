"""Field types whose values come from the papers' lists."""

import re
from collections.abc import Callable, Iterable

from database.errors import BadValue
from database.model.code_lists import SUPPLIED
from database.model.fields import Line, Names, Paragraphs, Value
from database.text import name_key, series, stems, tidy_line, words

_OTHER_SPELLINGS = {
    "color": "colour", "col": "colour", "b&w": "black and white", "b/w": "black and white", "bw": "black and white",
    "y": "yes", "true": "yes", "n": "no", "false": "no",
}  # fmt: skip


def split_note(value: str) -> tuple[str, str]:
    """A value, and the clarification in parentheses after it."""
    match = re.fullmatch(r"(.+?) \((.*)\)", value)
    return (match[1], match[2]) if match else (value, "")


class Coded(Line):
    """Words from a code list; its code may be typed instead. Other words are a replacement note, and are kept."""

    def __init__(self, code_list: str, many: bool = False) -> None:
        self.code_list, self.is_list = code_list, many
        entries = SUPPLIED.entries(code_list)
        self._known = {name_key(code): held for code, held in entries.items() if ":" not in code}
        self._known |= {name_key(held): held for held in entries.values()}
        self._known |= {
            other: self._known[one]
            for other, one in _OTHER_SPELLINGS.items()
            if one in self._known and other not in self._known
        }

    def _words(self, typed: str) -> str:
        main, note = split_note(text := tidy_line(typed))
        known = self._known.get(name_key(main))
        return known + f" ({note})" * (main != text) if known else text

    def read(self, typed: str, day_first: bool = False) -> Value:
        if not self.is_list:
            return self._words(typed)
        return list(dict.fromkeys(filter(None, map(self._words, re.split(r";(?![^()]*\))|\n", typed)))))

    def show(self, value: Value) -> str:
        return "; ".join(value) if self.is_list else str(value)

    def from_posting(self, text: str) -> Value:
        return [text] if self.is_list else text

    def matcher(self, wanted: str, day_first: bool = False) -> Callable[[Value], bool]:
        """A whole entry of the list matches only itself: Class is not "Class or large group"."""
        if known := self._known.get(name_key(wanted)):
            return lambda value: any(
                split_note(one)[0] == known for one in (value if self.is_list else [value])
            )
        return super().matcher(wanted)

    def facets(self, posted: Iterable[str]) -> dict[str, str]:
        return super().facets(
            main if name_key(main := split_note(one)[0]) in self._known else one for one in posted
        )


LEVELS = {
    "N": "Pre-school", "P": "Primary", "I": "Intermediate", "J": "Junior high", "S": "Lower high school",
    "H": "Upper high school", "C": "College", "A": "Adult", "T": "Teacher training", "X": "Special education",
}  # fmt: skip
GENERAL, ALL_LEVELS = "GEN", "All levels"
# The levels that follow one another; the last two stand by themselves.
_LADDER = "NPIJSHCA"
_LEVEL_NAMES = {name.lower(): letter for letter, name in LEVELS.items()}
_LEVEL_NAMES |= {
    "nursery": "N",
    "preschool": "N",
    "kindergarten": "P",
    "secondary 1": "J",
    "secondary 2": "S",
    "secondary 3": "H",
}


class Maturity(Line):
    """Three letters: the lowest level, the best and the highest. GEN is every level."""

    is_words = False

    def read(self, typed: str, day_first: bool = False) -> Value:
        text = tidy_line(typed).lower()
        if text in ("gen", "general", ALL_LEVELS.lower()):
            return GENERAL
        if len(text) in (1, 3) and set(text.upper()) <= LEVELS.keys():
            letters = text.upper() * (3 // len(text))
        else:
            named = [
                _LEVEL_NAMES.get(part.strip()) for part in re.split(r"[(),;]| to ", text) if part.strip()
            ]
            if None in named or len(named) not in (1, 3):
                raise BadValue(
                    f"“{typed}” is not a level. Write one such as Intermediate, or three letters such as PIJ."
                )
            best, lowest, highest = (named * 3)[:3]
            letters = f"{lowest}{best}{highest}"
        if (steps := [_LADDER.index(one) for one in letters if one in _LADDER]) != sorted(steps):
            raise BadValue("The best level must lie between the lowest and the highest.")
        return letters

    def show(self, value: Value) -> str:
        if value == GENERAL:
            return ALL_LEVELS
        lowest, best, highest = (LEVELS[letter] for letter in value)
        return best + f" ({lowest} to {highest})" * (len(set(value)) > 1)

    def filing_key(self, value: Value) -> bytes:
        return bytes([*LEVELS, "E", "G"].index(letter) for letter in value[1] + value)

    @staticmethod
    def _included(value: str) -> set[str]:
        if value == GENERAL:
            return set(LEVELS)
        steps = [_LADDER.index(one) for one in value if one in _LADDER]
        return set(value) | set(_LADDER[min(steps) : max(steps) + 1] if steps else "")

    def matcher(self, wanted: str, day_first: bool = False) -> Callable[[Value], bool]:
        level = self.read(wanted)
        return lambda value: value == level or level[1] in self._included(value)

    def misfit(self, wanted: str) -> Callable[[Value], int]:
        """Least where the level is the best one and the range narrowest; most for GEN."""
        level = self.read(wanted)[1]

        def measure(value: str) -> int:
            apart = abs(_LADDER.find(level) - _LADDER.find(value[1])) or level != value[1]
            return 1000 if value == GENERAL else 20 * apart + len(self._included(value))

        return measure

    def facets(self, posted: Iterable[str]) -> dict[str, str]:
        return {name: name for name in LEVELS.values()}


class Bylines(Names):
    """Names, each with its roles in parentheses. A role may stand alone."""

    _ROLES = SUPPLIED.entries("role")

    def read(self, typed: str, day_first: bool = False) -> Value:
        return super().read(
            re.sub(r"\(([A-Z]{2})\)", lambda role: f"({self._ROLES.get(role[1], role[1])})", typed)
        )

    def facets(self, posted: Iterable[str]) -> dict[str, str]:
        return {role.capitalize(): role for role in self._ROLES.values()}


class CrossReferences(Names):
    """The numbers of other cards of the same kind. Saving keeps the other end in step."""

    def read(self, typed: str, day_first: bool = False) -> Value:
        return list(dict.fromkeys(super().read(typed.replace(",", ";"))))


RANGES = ("general", "major", "secondary", "incidental", "organization", "quoted", "mentioned")


class SubjectTerms(Paragraphs):
    """Free phrases, each with its range number: a list of {"term", "range"}."""

    is_list = True
    _RANGE = re.compile(rf"\(\s*(\d|{'|'.join(RANGES)})\s*\)\s*(?:;|$)", re.IGNORECASE | re.MULTILINE)

    def accept(self, value: Value, day_first: bool = False) -> Value:
        if isinstance(value, list | tuple):
            value = "\n".join(
                f"{one.get('term', '')} ({one.get('range', 2)})" if isinstance(one, dict) else str(one)
                for one in value
            )
        return super().accept(value, day_first)

    def read(self, typed: str, day_first: bool = False) -> Value:
        found = []
        for line in typed.splitlines():
            *pieces, rest = self._RANGE.split(tidy_line(line))
            pairs = [*zip(pieces[::2], pieces[1::2], strict=True), *((one, "2") for one in rest.split(";"))]
            for term, said in pairs:
                if (number := int(said) if said.isdigit() else RANGES.index(said.lower())) >= len(RANGES):
                    raise BadValue(
                        f"There is no range {number}. Write 0 to 6, or {series(list(RANGES), 'or')}."
                    )
                found += [{"term": term.strip(" ;"), "range": number}] * bool(term.strip(" ;"))
        return found

    def show(self, value: Value) -> str:
        return "\n".join(f"{one['term']} ({RANGES[one['range']]})" for one in value)

    def indexed_text(self, value: Value) -> list[str]:
        return [one["term"] for one in value]

    def matcher(self, wanted: str, day_first: bool = False) -> Callable[[Value], bool]:
        return self.matcher_in(wanted, range(len(RANGES)))

    @staticmethod
    def matcher_in(wanted: str, ranges: Iterable[int]) -> Callable[[Value], bool]:
        """All the wanted stems stand in one phrase, in any order."""
        sought, allowed = set(stems(words(wanted))), set(ranges)
        return lambda value: any(
            one["range"] in allowed and sought <= set(stems(words(one["term"]))) for one in value
        )
