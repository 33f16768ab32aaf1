"""Runs a kept search again, however it was put."""

from pyroaring import AbstractBitMap, BitMap

from database.biography.lookup import look_up
from database.catalogue import Catalogue
from database.model.person_sought import Person
from database.model.request import LOOKUP, NEAREST, WORDS


def found_now(catalogue: Catalogue, way: str, search: str) -> AbstractBitMap:
    if way == LOOKUP:
        return BitMap(one.card_id for one in look_up(catalogue.cache, *Person.from_text(search)))
    return (catalogue.ask(search, NEAREST) if way == WORDS else catalogue.search(search)).ids
