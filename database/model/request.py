"""What someone asked at the reference desk, and how it was searched for."""

from dataclasses import dataclass

from pyroaring import AbstractBitMap, BitMap

from database.storage.rows import unpacked

# How a search was put: in the query language, in plain words, or as a biographical lookup.
QUERY, WORDS, LOOKUP = "query", "words", "lookup"


@dataclass(frozen=True)
class Request:
    requester: str
    question: str
    way: str
    search: str
    # Packed sets of cards: those handed over, and all that had been found by then.
    handed: str = ""
    seen: str = ""
    asked_on: str = ""
    number: int = 0

    @property
    def handed_over(self) -> BitMap:
        return unpacked(self.handed)

    def new_among(self, hits: AbstractBitMap) -> AbstractBitMap:
        """What was found and left unticked at the time is not new."""
        return hits - unpacked(self.seen)


# A ranked list has no natural end, so the desk sees this many.
NEAREST = 50
