"""Candidate terms: phrases that are frequent in titles and abstracts, and that the thesaurus lacks."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from database import progress
from database.model.card import Card
from database.search.hits import read_cards
from database.storage.journal import Journal
from database.storage.rows import batches
from database.text import STOP_WORDS, fold, singular, words

_DISMISSED = "dismissed candidates"
_FEWEST_CARDS, _LONGEST_PHRASE = 3, 4
# Reading the newest cards only keeps a very large catalogue within memory.
_CARDS_READ = 30_000
# Words that describe a document or a piece of work rather than a subject.
_EMPTY = STOP_WORDS | frozenset(
    [
        "final",
        "report",
        "reports",
        "proposed",
        "propose",
        "phase",
        "results",
        "result",
        "study",
        "studies",
        "paper",
        "new",
        "based",
        "part",
        "volume",
        "presented",
        "described",
        "developed",
        "include",
        "includes",
        "including",
        "shown",
        "obtained",
        "given",
    ]
)


@dataclass(frozen=True)
class Candidate:
    phrase: str
    cards: int


def _key(phrase: str) -> str:
    return " ".join(map(singular, words(phrase)))


def _phrases(card: Card) -> Iterator[str]:
    for clause in re.split(r"[^\w\s'’-]|\s-+\s|--|\n", card.subject_text):
        run: list[str] = []
        for word in clause.lower().split():
            run = (
                []
                if fold(word) in _EMPTY or not re.fullmatch(r"[^\W\d_][\w'’-]*\w", word)
                else [*run, word][-_LONGEST_PHRASE:]
            )
            yield from (" ".join(run[start:]) for start in range(len(run) - 1))


class Candidates:
    """Offers phrases as new descriptors, until they are dismissed."""

    def __init__(self, journal: Journal) -> None:
        self._journal, self._cache = journal, journal.cache

    def find(self, limit: int = 300) -> list[Candidate]:
        """Commonest first."""
        cache = self._cache
        spellings: Counter[str] = Counter()
        counts: Counter[str] = Counter()
        keys: dict[str, str] = {}
        for batch in progress.counted(
            "Reading titles and abstracts", list(batches(cache.shelf()[-_CARDS_READ:])), 1
        ):
            for card in read_cards(cache, batch):
                found = set(_phrases(card))
                spellings.update(found)
                counts.update({keys.get(phrase) or keys.setdefault(phrase, _key(phrase)) for phrase in found})
        frequent = {key: count for key, count in counts.items() if count >= _FEWEST_CARDS}
        unwanted = {_key(term.name) for term in cache.vocabulary.in_use()} | cache.document(_DISMISSED).keys()
        for key, count in frequent.items():
            # A phrase that nearly always stands inside a longer one is only a fragment of it.
            unwanted.update(
                part
                for part in (key.partition(" ")[2], key.rpartition(" ")[0])
                if count >= 0.8 * counts[part]
            )
        commonest = {
            keys[phrase]: phrase
            for phrase in sorted(
                (p for p in spellings if keys[p] in frequent), key=lambda p: (spellings[p], p)
            )
        }
        ranked = sorted(frequent.keys() - unwanted, key=lambda key: (-frequent[key], key))
        return [Candidate(commonest[key], frequent[key]) for key in ranked[:limit]]

    def dismiss(self, candidate: Candidate) -> None:
        with self._journal.change(f"Dismiss the candidate “{candidate.phrase}”") as change:
            change.put_document(_DISMISSED, change.document(_DISMISSED) | {_key(candidate.phrase): True})
