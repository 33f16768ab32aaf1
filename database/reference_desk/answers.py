"""Runs a kept search again, however it was put."""

from pyroaring import AbstractBitMap, BitMap

from database.biography.lookup import Person, look_up
from database.catalogue import Catalogue
from database.reference_desk.searches import LOOKUP, WORDS

# A ranked list has no natural end, so the desk sees this many.
NEAREST = 50


def found_now(catalogue: Catalogue, way: str, search: str) -> AbstractBitMap:
    if way == LOOKUP:
        return BitMap(one.card_id for one in look_up(catalogue.mirror, *Person.from_text(search)))
    return (catalogue.ask(search, NEAREST) if way == WORDS else catalogue.search(search)).ids
