"""The side bar: all cards, each kind, unfinished cards and the trash, with counts."""

from collections.abc import Callable
from dataclasses import dataclass

from pyroaring import AbstractBitMap
from PySide6.QtWidgets import QFrame

from database import Catalogue
from database.cards.kinds import KINDS, Kind
from database.search import postings
from desktop_app.widgets.lists import ShortList
from desktop_app.window.desk import Desk

_KIND_ICONS = {
    "proposal": "file-document-outline", "film": "filmstrip", "biography": "account-box-outline",
    "clipping": "newspaper-variant-outline", "publication": "book-open-outline",
}  # fmt: skip


@dataclass(frozen=True)
class Shelf:
    name: str
    icon: str
    cards: Callable[[Catalogue], AbstractBitMap]
    # What an empty one says. With nothing to say, it is not listed while it is empty.
    hint: str = ""
    kind: Kind | None = None


def _kind_shelf(kind: Kind) -> Shelf:
    hint = f"No {kind.plural.lower()} yet.\nPress Ctrl+N to type one."
    icon = _KIND_ICONS.get(kind.name, "card-text-outline")
    return Shelf(
        kind.plural, icon, lambda catalogue: catalogue.mirror.posted(postings.KIND, kind.name), hint, kind
    )


ALL_CARDS = Shelf(
    "All cards", "cards-outline", lambda catalogue: catalogue.mirror.shelf(),
    "No cards yet.\nPress Ctrl+N to type the first one,\nor choose File > Import to bring in a spreadsheet.",
)  # fmt: skip
TO_FINISH = Shelf(
    "To finish", "pencil-outline", lambda catalogue: catalogue.mirror.shelf(postings.UNFINISHED)
)
TO_PRINT = Shelf("To print", "printer-outline", lambda catalogue: catalogue.print_queue.waiting())
TRASH = Shelf(
    "Trash", "trash-can-outline", lambda catalogue: catalogue.mirror.shelf(postings.TRASH),
    "The trash is empty.\nDeleted cards wait here until you restore them.",
)  # fmt: skip
SHELVES = [ALL_CARDS, *map(_kind_shelf, KINDS.values()), TO_FINISH, TO_PRINT, TRASH]


class SideBar(ShortList):
    def __init__(self, desk: Desk) -> None:
        super().__init__("Shelves", ["Shelf", "Cards"], (1,))
        self._desk = desk
        self.setHeaderHidden(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)
        self.refresh()

    @property
    def shelf(self) -> Shelf:
        current: Shelf = self.held() or ALL_CARDS
        return current

    def refresh(self) -> None:
        """Quietly: the shelf being looked at stays the same, if it is still there."""
        current = self.shelf
        counts = [(shelf, len(shelf.cards(self._desk.catalogue))) for shelf in SHELVES]
        self.blockSignals(True)
        self.clear()
        for shelf, count in counts:
            if count or shelf.hint:
                self.add(shelf, shelf.name, count or "", icon=shelf.icon)
        self.go_to(current.name)
        self.blockSignals(False)

    def go_to(self, name: str) -> None:
        names = [self.held(self.topLevelItem(place)).name for place in range(self.topLevelItemCount())]
        self.select_row(names.index(name) if name in names else 0)
