"""`catalogue.biography`: the look-up of 1974, and the schemes that it rests on."""

from collections import Counter

from database.biography import lookup, schemes
from database.model.biography_schemes import Category
from database.model.person_sought import Listed, Person
from database.model.term import Term
from database.storage.journal import Journal


class Biography:
    """Finds the works in which a person may be described."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._cache = journal.cache

    def look_up(self, person: Person, exact: bool = False) -> list[Listed]:
        """The most specific works first; or, if `exact`, just those that the program of 1974 would list."""
        return lookup.look_up(self._cache, person, exact)

    def coverage(self) -> Counter[tuple[Category, tuple[int, int]]]:
        """How many works there are for each main occupation in each period."""
        return lookup.coverage(self._cache)

    def has_schemes(self) -> bool:
        return schemes.has_schemes(self._cache)

    def add_schemes(self) -> None:
        with self._journal.change("Add the biographical schemes", undoable=False) as change:
            schemes.add_schemes(change)

    def term_of(self, category: Category) -> Term | None:
        return schemes.term_of(self._cache, category)
