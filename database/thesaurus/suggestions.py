"""`catalogue.suggestions`: descriptors for a title or abstract, from the thesaurus and from similar cards.

Nothing is trained: the evidence comes from the catalogue as it is now, and its weights are fixed.
"""

import heapq
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pyroaring import BitMap

from database.model.term import Term
from database.search.stem_index import StemIndex
from database.text import count_of, shortened
from database.thesaurus.evidence import Evidence, Gatherer
from resources import read_json

WEIGHTS: dict[str, float] = read_json("suggestion_weights.json")


@dataclass(frozen=True)
class Suggestion:
    """A descriptor to offer, the reason in words, and its chance of being right, from 0 to 1."""

    term: Term
    why: str
    likelihood: float


class Suggestions:
    """Weighs the evidence for each descriptor, and offers the likeliest."""

    def __init__(self, index: StemIndex) -> None:
        self._index = index

    def for_text(
        self, text: str, limit: int = 10, on_card: Iterable[str] = (), leave_out: Iterable[int] = ()
    ) -> list[Suggestion]:
        """The likeliest first."""
        with self._index.lock:
            found = evidence_for(self._index, text, on_card, leave_out)
            vocabulary = self._index.vocabulary
        odds = {term_id: log_odds(evidence.signs) for term_id, evidence in found.items()}
        best = heapq.nlargest(limit, sorted(odds), odds.__getitem__)
        return [
            Suggestion(vocabulary[term_id], _why(found[term_id]), _likelihood(odds[term_id]))
            for term_id in best
        ]


def evidence_for(
    index: StemIndex, text: str, on_card: Iterable[str] = (), leave_out: Iterable[int] = ()
) -> dict[int, Evidence]:
    """The first line of `text` is its title. The cards in `leave_out` are not learnt from."""
    with index.lock:
        index.catch_up()
        chosen = [term.id for name in on_card if (term := index.vocabulary.named(name))]
        found = Gatherer(index, text, BitMap(leave_out)).gather(chosen)
        return {
            term_id: evidence
            for term_id, evidence in found.items()
            if term_id not in chosen and index.vocabulary[term_id].is_descriptor
        }


def log_odds(signs: Mapping[str, float], weights: Mapping[str, float] = WEIGHTS) -> float:
    return weights.get("start", 0) + sum(weights.get(sign, 0) * value for sign, value in signs.items())


def _likelihood(odds: float) -> float:
    return 1 / (1 + math.exp(-odds))


def _why(evidence: Evidence) -> str:
    reasons = []
    if term := evidence.found_as:
        where = "in the title" if evidence.in_title else "in the text"
        if term.is_lead_in:
            reasons.append(f"used for “{term.name}”, {where}")
        else:
            reasons.append(where if evidence.signs["named"] else "its words are in the text")
    if len(evidence.neighbours) == 1:
        values = evidence.neighbours[0].record.values
        reasons.append(f"on the similar card {values.get('number') or shortened(values['title'], 30)}")
    elif evidence.neighbours:
        reasons.append(f"on {count_of(len(evidence.neighbours), 'similar card')}")
    if evidence.through and not reasons:
        reasons.append(f"next to “{evidence.through.name}” in the thesaurus")
    return "; ".join(reasons)
