"""`catalogue.categories`: the subject categories, and which descriptors are in them."""

from collections.abc import Mapping

from database.errors import BadValue
from database.model.category_codes import category_code, named
from database.storage.change import Change
from database.storage.journal import Journal
from database.text import tidy_line
from database.thesaurus.thesaurus import existing

DOCUMENT = "categories"


class Categories:
    """Names, removes and fills categories. Each tier of a code is two figures, so 0103 is under 01."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def all(self) -> dict[str, str]:
        return named(self._journal.cache.document(DOCUMENT))

    def define(self, typed_code: str, name: str) -> None:
        code = category_code(typed_code)
        with self._journal.change(f"Name the category {code}") as change:
            if not tidy_line(name):
                raise BadValue("A category needs a name.")
            if len(code) > 2 and code[:-2] not in named(change.document(DOCUMENT)):
                raise BadValue(
                    f"{code} would stand under {code[:-2]}, which does not exist yet. Add that first."
                )
            ensure(change, {code: tidy_line(name)})

    def remove(self, code: str) -> None:
        """With the tiers under it. Their terms move up to the tier above, if there is one."""
        with self._journal.change(f"Remove the category {code}") as change:
            document = change.document(DOCUMENT)
            blanked = {one: "" for one in named(document) if one.startswith(code)}
            change.put_document(DOCUMENT, document | blanked)
            for term in [term for term in change.vocabulary.in_use() if term.categories]:
                kept = {code[:-2] if one.startswith(code) else one for one in term.categories} - {""}
                change.edit_term(term.id, categories=tuple(sorted(kept)))

    def assign(self, name: str, code: str, member: bool = True) -> None:
        with self._journal.change(f"Change the categories of “{name}”") as change:
            term = existing(change, name)
            if member and (code not in named(change.document(DOCUMENT)) or not term.is_descriptor):
                raise BadValue(
                    f"Only a descriptor can be put in a category, and only in one that exists ({code})."
                )
            kept = {*term.categories, code} if member else set(term.categories) - {code}
            change.edit_term(term.id, categories=tuple(sorted(kept)))


def ensure(change: Change, names: Mapping[str, str]) -> None:
    """Adds categories that a file uses or names."""
    document = change.document(DOCUMENT)
    known = named(document)
    fresh = {
        code: name or f"Category {code}"
        for code, name in names.items()
        if code not in known or name not in ("", known[code])
    }
    change.put_document(DOCUMENT, document | fresh)
