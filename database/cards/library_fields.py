"""`catalogue.own_fields` and `catalogue.own_codes`: what a library adds to the forms."""

from dataclasses import dataclass

from database.model import code_lists, own_fields
from database.model.kinds import KINDS, Kind
from database.storage.journal import Journal


@dataclass(frozen=True)
class OwnField:
    """A field that the library has added to a kind."""

    kind: Kind
    label: str
    type_name: str
    choices: tuple[str, ...]


class OwnFields:
    """A field that is taken off the form keeps its values on the cards."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def all(self) -> list[OwnField]:
        found = []
        for key, definition in self._journal.cache.document(own_fields.DOCUMENT).items():
            kind, _, label = key.partition("/")
            found.append(
                OwnField(KINDS[kind], label, definition["type"], tuple(definition.get("choices", ())))
            )
        return found

    def add(self, kind: str, label: str, type_name: str = "text", choices: list[str] | None = None) -> None:
        """Adding a label again changes its type and choices."""
        with self._journal.change(f"Add the field “{label}”") as change:
            held = change.document(own_fields.DOCUMENT)
            declared = own_fields.kinds_with(held)[kind]
            change.put_document(
                own_fields.DOCUMENT, own_fields.with_field(held, declared, label, type_name, choices or [])
            )

    def remove(self, kind: str, label: str) -> None:
        with self._journal.change(f"Take off the field “{label}”") as change:
            held = change.document(own_fields.DOCUMENT)
            held.pop(f"{kind}/{label}", None)
            change.put_document(own_fields.DOCUMENT, held)


class OwnCodes:
    """The library's additions to the supplied code lists. `Catalogue.code_lists` has both."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def put(self, list_name: str, code: str, words: str) -> None:
        """Blank words take the code off the list."""
        with self._journal.change(f"Change the list “{code_lists.TITLES[list_name]}”") as change:
            lists = code_lists.CodeLists(change.document(code_lists.DOCUMENT))
            change.put_document(code_lists.DOCUMENT, lists.with_entry(list_name, code, words))
