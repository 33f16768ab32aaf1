"""Undo and Redo in the window."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from database import CatalogueError
from database.errors import Cancelled, ChangedSince
from desktop_app.desk.desk import Desk
from desktop_app.widgets import messages


def reverse(parent: QWidget, desk: Desk, title: str, step: Callable[[bool], object]) -> None:
    """`step` is told whether to keep later changes that are in its way, and reverse only the rest."""
    try:
        desk.perform(parent, title, lambda: step(False))
    except ChangedSince as clash:
        question = f"{clash}\n\nThose changes can stay as they are, while the rest is reversed."
        if messages.confirm(parent, question, "&Reverse the rest"):
            desk.attempt(parent, title, lambda: step(True))
    except Cancelled:
        pass
    except CatalogueError as error:
        messages.complain(parent, error)


def undo(parent: QWidget, desk: Desk) -> None:
    if desk.catalogue.history.undo_label:
        reverse(parent, desk, "Undoing", desk.catalogue.history.undo)


def redo(parent: QWidget, desk: Desk) -> None:
    if desk.catalogue.history.redo_label:
        reverse(parent, desk, "Redoing", desk.catalogue.history.redo)
