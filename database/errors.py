"""Failures that are expected, each with a message fit to show a user. Anything else is a bug."""

from collections.abc import Mapping, Sequence


class CatalogueError(Exception):
    """The work could not be done, and nothing was changed."""


class Cancelled(CatalogueError):
    def __init__(self) -> None:
        super().__init__("Cancelled. Nothing was changed.")


class Unreachable(CatalogueError):
    """The database server does not answer just now."""


class BadValue(CatalogueError):
    """One typed value cannot be understood."""


class InvalidCard(CatalogueError):
    """`problems` gives the reason for each field that is at fault."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__(" ".join(problems.values()))
        self.problems = dict(problems)


class QueryError(CatalogueError):
    """A query is at fault in the characters `span` of its text."""

    def __init__(self, reason: str, span: tuple[int, int] | None = None, nearest: Sequence[str] = ()) -> None:
        offer = f" Did you mean {' or '.join(f'“{name}”' for name in nearest)}?" if nearest else ""
        super().__init__(reason + offer)
        self.span = span
        self.nearest = tuple(nearest)
