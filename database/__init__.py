"""The catalogue, without any window. Only the names in `__all__` are offered to other programs."""

from database.cards.card import Card
from database.catalogue import Catalogue
from database.errors import CatalogueError

__all__ = ["Card", "Catalogue", "CatalogueError"]
