"""A button whose menu is one of the biographical schemes."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from database.model.biography_schemes import ALL_OCCUPATIONS, GROUP, SCHEMES, Category
from desktop_app.widgets import look


def scheme_button(scheme: str, chosen: Callable[[Category], object]) -> QPushButton:
    button = QPushButton("&Group" if scheme == GROUP else "&Occupation", autoDefault=False)
    button.setMenu(menu := QMenu(button))
    categories = SCHEMES[scheme].values()
    for top in (one for one in categories if one.broader in ("", ALL_OCCUPATIONS)):
        below = [one for one in categories if top in one.ancestors] * (top.symbol != ALL_OCCUPATIONS)
        place = menu.addMenu(_capital(top.name)) if below else menu
        for category in (top, *below):
            place.addAction(
                f"{_capital(category.name)}\t{look.literal(category.symbol)}", partial(chosen, category)
            )
            if below and category is top:
                place.addSeparator()
    return button


def _capital(name: str) -> str:
    return name[0].upper() + name[1:]
