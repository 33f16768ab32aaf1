"""Proposes a clipping's synopsis and subject terms from its full text, as the manual's worker 0."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from database.errors import BadValue
from database.model.card import Card
from database.model.coded_fields import RANGES
from database.text import STOP_WORDS, content_stems, fold
from resources import read_json

COMPUTER = "Computer"
_MAJOR, _SECONDARY, _INCIDENTAL, _ORGANIZATION, _QUOTED, _MENTIONED = range(1, len(RANGES))
_WORDS = read_json("news_words.json")
_ABBREVIATIONS = "|".join(_WORDS["abbreviations"])
_TITLES = set(_WORDS["titles"])
_BODIES = set(_WORDS["bodies"])
_PLACES = set(_WORDS["places"])
_CALENDAR = re.compile(
    r"(Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day|January|February|March|April|May|June|July|August|(Septem|Octo|Novem|Decem)ber"
)
_EMPTY_WORDS = STOP_WORDS | set(_WORDS["idle"])
_SAYS = r"(?:said|says|added|told|asked|explained|wrote|replied)"
_CAPITALS = re.compile(
    rf"(?:(?:{_ABBREVIATIONS}|[A-Z])\.|[A-Z][\w’'-]*)(?: (?:of )?(?:(?:{_ABBREVIATIONS}|[A-Z])\.|[A-Z][\w’'-]*))*"
)
_DATELINE = re.compile(r"^\s*[A-Z][A-Z .,]{2,30}(?:\([A-Z]+\))?\s*(?:—|–|--)\s*")
_SENTENCE_BREAK = re.compile(r"(?<=[.!?])\s+(?=[\"“]?[A-Z])|(?<=[.!?][\"”])\s+(?=[\"“]?[A-Z])|\n\s*\n")
_ENDS_IN_ABBREVIATION = re.compile(rf"\b(?:{_ABBREVIATIONS}|[A-Z])\.$")
_LONGEST_PHRASE = 5
# The range of the best phrase, of the next best, and so on. No more are taken.
_RANGE_BY_RANK = (_MAJOR,) * 2 + (_SECONDARY,) * 3 + (_INCIDENTAL,) * 3
# These tell of one worker's record, so another's does not inherit them.
_WORKERS_FIELDS = ("indexed_on", "finished_on", "times", "cross_references")


def indexed_by_computer(card: Card) -> Card:
    """The same article as a new record of worker 0, with a cross reference to this one."""
    sentences = _sentences(card.shown("full_text"))
    if not sentences:
        raise BadValue("Automatic indexing needs the article's full text. Paste it under “More fields”.")
    names = list(dict.fromkeys(_names(sentences)))
    name_stems = {stem for name, _ in names for stem in content_stems(name)}
    terms = [*_best_phrases(card.title, sentences, name_stems), *sorted(names, key=lambda pair: pair[1])]
    inherited = {name: value for name, value in card.fields.items() if name not in _WORKERS_FIELDS}
    fields = inherited | {
        "synopsis": sentences[0] if len(sentences[0]) > 100 else " ".join(sentences[:2]),
        "subject_terms": [{"term": term, "range": number} for term, number in terms],
        "worker": COMPUTER,
        "cross_references": [card.number] if card.number else [],
    }
    return replace(card, id=None, revision=0, number="", descriptors=(), codes={}, fields=fields)


def _sentences(text: str) -> list[str]:
    found: list[str] = []
    for piece in _SENTENCE_BREAK.split(_DATELINE.sub("", text)):
        sentence = " ".join(piece.split())
        if found and _ENDS_IN_ABBREVIATION.search(found[-1]):
            found[-1] += " " + sentence
        elif sentence:
            found.append(sentence)
    return found


def _names(sentences: list[str]) -> Iterator[tuple[str, int]]:
    """Organizations, then people, each with its range."""
    given_names: dict[str, str] = {}
    text = " ".join(sentences)
    for run in _capitalized_runs(sentences):
        bare = [word.rstrip(".") for word in run]
        after_title = max((place + 1 for place, word in enumerate(bare[:-1]) if word in _TITLES), default=0)
        if not after_title and len(run) > 1 and _BODIES.intersection(bare):
            yield " ".join(run), _ORGANIZATION
            continue
        end = bare.index("of", after_title) if "of" in bare[after_title:] else len(run)
        name = [word for word in run[after_title:end] if not _CALENDAR.fullmatch(word)]
        if name and (after_title or _is_person(name, text)):
            *given, surname = name
            given_names[surname] = max(given_names.get(surname, ""), " ".join(given), key=len)
    for surname, fullest in given_names.items():
        yield f"{surname}, {fullest}".rstrip(", "), _QUOTED if _is_quoted(surname, sentences) else _MENTIONED


def _capitalized_runs(sentences: list[str]) -> Iterator[list[str]]:
    """Without possessive endings, or a leading word that is no part of a name."""
    for sentence in sentences:
        for match in _CAPITALS.finditer(sentence):
            run = [re.sub(r"['’]s?$", "", word) for word in match[0].split()]
            while run and (fold(run[0]) in STOP_WORDS or _CALENDAR.fullmatch(run[0])):
                run.pop(0)
            yield run


def _is_person(name: list[str], text: str) -> bool:
    """Without a title or an initial, two capitals are as likely a place, unless the person speaks or acts."""
    has_acronym = any(word.isupper() and len(word) > 2 for word in name)
    if not 2 <= len(name) <= 3 or has_acronym or (_PLACES | _BODIES).intersection(name):
        return False
    has_initial = any(word.endswith(".") for word in name)
    acts = rf"\b{re.escape(name[-1])},? (?:{_SAYS}|who\b)|(?:{_SAYS}|by) {re.escape(name[0])}\b"
    return has_initial or re.search(acts, text) is not None


def _is_quoted(surname: str, sentences: list[str]) -> bool:
    name = rf"\b{re.escape(surname)}\b"
    speaks = re.compile(rf"{name}[^.\"“]{{0,60}}\b{_SAYS}|{_SAYS} [^\"“]{{0,30}}{name}")
    return any(re.search(r"[\"“”]", sentence) and speaks.search(sentence) for sentence in sentences)


def _best_phrases(headline: str, sentences: list[str], name_stems: set[str]) -> list[tuple[str, int]]:
    """Each with its range. One that mostly repeats a better one is left out."""
    scores = _phrase_scores(headline, sentences, name_stems)
    chosen: dict[str, set[str]] = {}
    for phrase in sorted(scores, key=scores.__getitem__, reverse=True):
        stems = set(content_stems(phrase))
        if all(len(stems & other) * 2 <= min(len(stems), len(other)) for other in chosen.values()):
            chosen[phrase] = stems
            if len(chosen) == len(_RANGE_BY_RANK):
                break
    return list(zip(chosen, _RANGE_BY_RANK, strict=False))


def _phrase_scores(headline: str, sentences: list[str], name_stems: set[str]) -> dict[str, float]:
    """Phrases are weighed by how often their words recur, above all in the headline and the lead."""
    weight = Counter(stem for sentence in sentences for stem in content_stems(sentence))
    for stem in {*content_stems(headline), *content_stems(sentences[0])}:
        weight[stem] = 2 * weight[stem] + 2
    scores: dict[str, float] = {}
    for phrase in _phrases(sentences):
        stems = content_stems(phrase)
        needed_beside_names = 2 if len(stems) > 3 else 1
        if len(stems) > 1 and len(set(stems) - name_stems) >= needed_beside_names:
            scores[phrase] = sum(weight[stem] for stem in stems) / len(stems) ** 0.5
    return scores


def _phrases(sentences: list[str]) -> Iterator[str]:
    """Runs of content words within a clause."""
    for sentence in sentences:
        for clause in re.split(r"[^\w\s'’-]", sentence):
            for is_content, run in groupby(clause.split(), _is_content_word):
                if is_content:
                    yield " ".join(list(run)[-_LONGEST_PHRASE:])


def _is_content_word(word: str) -> bool:
    return word[0].isalpha() and not (
        fold(word) in _EMPTY_WORDS or word in _TITLES or _CALENDAR.fullmatch(word)
    )
