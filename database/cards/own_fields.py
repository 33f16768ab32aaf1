"""`catalogue.own_fields` and `catalogue.own_codes`: what a library adds to the forms."""

from dataclasses import dataclass

from database.model import code_lists, own_fields
from database.model.kinds import KINDS, Kind
from database.storage.journal import Journal


@dataclass(frozen=True)
class OwnField:
    """The definition of an own field, as the library gave it."""

    kind: Kind
    label: str
    type_name: str
    choices: tuple[str, ...]


class OwnFields:
    """Puts own fields on a kind's form and takes them off. The cards keep their values either way."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def all(self) -> list[OwnField]:
        found = []
        for key, definition in self._journal.cache.document(own_fields.DOCUMENT).items():
            kind, _, label = key.partition("/")
            choices = tuple(definition.get("choices", ()))
            found.append(OwnField(KINDS[kind], label, definition["type"], choices))
        return found

    def add(self, kind: str, label: str, type_name: str = "text", choices: list[str] | None = None) -> None:
        """Adding a label again changes its type and choices."""
        with self._journal.change(f"Add the field “{label}”") as change:
            definitions = change.document(own_fields.DOCUMENT)
            declared = own_fields.kinds_with(definitions)[kind]
            definitions = own_fields.with_field(definitions, declared, label, type_name, choices or [])
            change.put_document(own_fields.DOCUMENT, definitions)

    def remove(self, kind: str, label: str) -> None:
        with self._journal.change(f"Take off the field “{label}”") as change:
            definitions = change.document(own_fields.DOCUMENT)
            definitions.pop(f"{kind}/{label}", None)
            change.put_document(own_fields.DOCUMENT, definitions)


class OwnCodes:
    """Keeps the library's own codes beside the supplied lists. `Catalogue.code_lists` has both."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def put(self, list_name: str, code: str, words: str) -> None:
        """Blank words take the code off the list."""
        with self._journal.change(f"Change the list “{code_lists.TITLES[list_name]}”") as change:
            lists = code_lists.CodeLists(change.document(code_lists.DOCUMENT))
            change.put_document(code_lists.DOCUMENT, lists.with_entry(list_name, code, words))
