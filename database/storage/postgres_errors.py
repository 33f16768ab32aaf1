"""PostgreSQL's errors in plain words."""

import re

import psycopg

from database.errors import CatalogueError, PasswordRefused, Unreachable

_ASK = "Ask whoever runs the server."
# By SQLSTATE, or by its first two characters.
_CAUSES = {
    "25006": "{name} is read-only ({said}). " + _ASK,
    "42501": "You may not do that in {name} ({said}). " + _ASK + " The manual lists the grants that are needed.",
    "25P03": "This computer was asleep or stalled while saving, so {name} let other desks go on. "
    "Nothing was changed. Try again.",
    "53100": "The disk of {name} is full. Nothing was changed. Free some space there.",
    "53": "{name} is short of memory or other resources ({said}). Nothing was changed. " + _ASK,
    "55P03": "{name} is locked by another program. Nothing was changed. Try again.",
    "40": "Another program changed {name} at the same moment. Nothing was changed. Try again.",
    "22P05": "{name} cannot store one of the characters, because it is not a UTF-8 database. Nothing was changed. "
    "Copy the catalogue to a UTF-8 database.",
    "XX": "{name} reports damage or an internal fault ({said}). " + _ASK,
    "58": "{name} cannot read or write its own files ({said}). " + _ASK,
}  # fmt: skip
_GONE = ("08", "57P")
_MISSING_TABLE = ("42P01", "42703")


def being_restored(name: str) -> Unreachable:
    return Unreachable(
        f"Some of the tables or keys of {name} are missing. If it is being restored, wait until that is done."
    )


def explain(error: BaseException, name: str, password: str | None) -> CatalogueError | None:
    state, said = getattr(error, "sqlstate", None) or "", str(error).strip().partition("\n")[0]
    said = said.rpartition("FATAL:")[2].rpartition("failed: ")[2].strip().rstrip(".")
    if password:
        said = re.sub(rf"(?<!\w){re.escape(password)}(?!\w)", "…", said)
    if not state or state.startswith(_GONE):
        return _no_connection(error, name, said)
    if state in _MISSING_TABLE:
        return being_restored(name)
    if state == "57014":
        return CatalogueError(
            f"{name} stopped the work ({said}). Nothing was changed. If this happens again, ask whoever runs "
            "the server to raise its statement_timeout."
        )
    if state == "54000" and "tsvector" in said:
        return CatalogueError(
            f"A card has too much text for {name} to index: the limit is about 1 MB of different words. "
            "Nothing was changed. Shorten the text, or keep it in a linked file."
        )
    if cause := _CAUSES.get(state) or _CAUSES.get(state[:2]):
        return CatalogueError(cause.format(name=name, said=said))
    if isinstance(error, psycopg.OperationalError):
        return CatalogueError(f"{name} refused the work ({said}). Nothing was changed. {_ASK}")
    return None


def _no_connection(error: BaseException, name: str, said: str) -> CatalogueError | None:
    """A refusal to connect comes without a SQLSTATE."""
    if not isinstance(error, psycopg.OperationalError | psycopg.InterfaceError):
        return None
    if "password" in str(error):
        return PasswordRefused(f"{name} wants a password, or did not accept this user and password.")
    if any(sign in said for sign in ("does not exist", "pg_hba", "permission denied", "not permitted")):
        return CatalogueError(f"Cannot open {name}: {said}. {_ASK}")
    if "too many" in said or "connection slots" in said:
        return Unreachable(f"{name} takes no more connections just now ({said}). {_ASK}")
    return Unreachable(f"Cannot reach {name} ({said}). Check the network and the server.")
