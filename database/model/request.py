"""What someone asked at the reference desk, and how it was searched for."""

from dataclasses import dataclass

# How a search was put: in the query language, in plain words, or as a biographical lookup.
QUERY, WORDS, LOOKUP = "query", "words", "lookup"
# A ranked list has no natural end, so the desk sees this many.
NEAREST = 50


@dataclass(frozen=True)
class Request:
    """One entry of the log. `search` is read according to `way`."""

    requester: str
    question: str
    way: str
    search: str
    # These are filled in when it is logged.
    asked_on: str = ""
    number: int = 0
    # How many cards were handed over, including any that have been removed since.
    handed_count: int = 0
