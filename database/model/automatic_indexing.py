"""Proposes a clipping's synopsis and subject terms from its full text, as the manual's worker 0."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from database.errors import BadValue
from database.model.card import Card
from database.model.coded_fields import RANGES
from database.text import STOP_WORDS, content_stems, fold
from resources import read_json

COMPUTER = "Computer"
_MAJOR, _SECONDARY, _INCIDENTAL, _ORGANIZATION, _QUOTED, _MENTIONED = range(1, len(RANGES))
_WORDS = read_json("news_words.json")
_ABBREVIATIONS = "|".join(_WORDS["abbreviations"])
_TITLES, _BODIES, _PLACES = (set(_WORDS[name]) for name in ("titles", "bodies", "places"))
_CALENDAR = re.compile(
    r"(Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day|January|February|March|April|May|June|July|August|(Septem|Octo|Novem|Decem)ber"
)
_IDLE = STOP_WORDS | set(_WORDS["idle"])
_SAYS = r"(?:said|says|added|told|asked|explained|wrote|replied)"
_CAPITALS = re.compile(
    rf"(?:(?:{_ABBREVIATIONS}|[A-Z])\.|[A-Z][\w’'-]*)(?: (?:of )?(?:(?:{_ABBREVIATIONS}|[A-Z])\.|[A-Z][\w’'-]*))*"
)
_DATELINE = re.compile(r"^\s*[A-Z][A-Z .,]{2,30}(?:\([A-Z]+\))?\s*(?:—|–|--)\s*")


def _sentences(text: str) -> list[str]:
    found: list[str] = []
    for piece in re.split(
        r"(?<=[.!?])\s+(?=[\"“]?[A-Z])|(?<=[.!?][\"”])\s+(?=[\"“]?[A-Z])|\n\s*\n", _DATELINE.sub("", text)
    ):
        if found and re.search(rf"\b(?:{_ABBREVIATIONS}|[A-Z])\.$", found[-1]):
            found[-1] += " " + " ".join(piece.split())
        elif piece.strip():
            found.append(" ".join(piece.split()))
    return found


def _names(sentences: list[str]) -> Iterator[tuple[str, int]]:
    people: dict[str, str] = {}
    text = " ".join(sentences)
    for match in (match for sentence in sentences for match in _CAPITALS.finditer(sentence)):
        parts = [re.sub(r"['’]s?$", "", part) for part in match[0].split()]
        while parts and (fold(parts[0]) in STOP_WORDS or _CALENDAR.fullmatch(parts[0])):
            parts.pop(0)
        bare = [part.rstrip(".") for part in parts]
        titled = max((place + 1 for place, part in enumerate(bare[:-1]) if part in _TITLES), default=0)
        if not titled and len(parts) > 1 and _BODIES.intersection(bare):
            yield " ".join(parts), _ORGANIZATION
            continue
        name = parts[titled : titled + [*bare[titled:], "of"].index("of")]
        name = [part for part in name if not _CALENDAR.fullmatch(part)]
        plausible = (
            2 <= len(name) <= 3
            and not (_PLACES | _BODIES).intersection(name)
            and not any(p.isupper() and len(p) > 2 for p in name)
        )
        # Without a title or an initial, two capitals are as likely a place, unless the person speaks or acts.
        acts = name and re.search(
            rf"\b{re.escape(name[-1])},? (?:{_SAYS}|who\b)|(?:{_SAYS}|by) {re.escape(name[0])}\b", text
        )
        if name and (titled or (plausible and (acts or any(part.endswith(".") for part in name)))):
            people[name[-1]] = max(people.get(name[-1], ""), " ".join(name[:-1]), key=len)
    for surname, given in people.items():
        speaks = re.compile(
            rf"\b{re.escape(surname)}\b[^.\"“]{{0,60}}\b{_SAYS}|{_SAYS} [^\"“]{{0,30}}\b{re.escape(surname)}\b"
        )
        quoted = any(re.search(r"[\"“”]", sentence) and speaks.search(sentence) for sentence in sentences)
        yield f"{surname}, {given}".rstrip(", "), _QUOTED if quoted else _MENTIONED


def _phrases(headline: str, sentences: list[str], taken: set[str]) -> Iterator[tuple[str, int]]:
    """Runs of content words, weighed by how often their words recur, above all in the headline and the lead."""
    weight = Counter(stem for sentence in sentences for stem in content_stems(sentence))
    for stem in {*content_stems(headline), *content_stems(sentences[0])}:
        weight[stem] = 2 * weight[stem] + 2
    scores: dict[str, float] = {}
    for clause in (part for sentence in sentences for part in re.split(r"[^\w\s'’-]", sentence)):
        run: list[str] = []
        for word in [*clause.split(), "of"]:
            if (
                fold(word) not in _IDLE
                and word[0].isalpha()
                and word not in _TITLES
                and not _CALENDAR.fullmatch(word)
            ):
                run.append(word)
                continue
            own = content_stems(phrase := " ".join(run[-5:]))
            if len(own) > 1 and len(set(own) - taken) > (len(own) > 3):
                scores.setdefault(phrase, sum(weight[stem] for stem in own) / len(own) ** 0.5)
            run = []
    covered: list[set[str]] = []
    for phrase in sorted(scores, key=scores.__getitem__, reverse=True):
        stems = set(content_stems(phrase))
        if len(covered) < 8 and all(
            len(stems & other) * 2 <= min(len(stems), len(other)) for other in covered
        ):
            covered.append(stems)
            yield phrase, _MAJOR if len(covered) <= 2 else _SECONDARY if len(covered) <= 5 else _INCIDENTAL


def indexed_by_computer(card: Card) -> Card:
    """The same article as a new record of worker 0, with a cross reference to this one."""
    sentences = _sentences(card.shown("full_text"))
    if not sentences:
        raise BadValue("Automatic indexing needs the article's full text. Paste it under “More fields”.")
    names = list(dict.fromkeys(_names(sentences)))
    terms = [
        *_phrases(card.title, sentences, {stem for name, _ in names for stem in content_stems(name)}),
        *sorted(names, key=lambda n: n[1]),
    ]
    personal = ("indexed_on", "finished_on", "times", "cross_references")
    fields = {name: value for name, value in card.fields.items() if name not in personal} | {
        "synopsis": " ".join(sentences[: 1 if len(sentences[0]) > 100 else 2]),
        "subject_terms": [{"term": term, "range": number} for term, number in terms],
        "worker": COMPUTER,
        "cross_references": [card.number] * bool(card.number),
    }
    return replace(card, id=None, revision=0, number="", descriptors=(), codes={}, fields=fields)
