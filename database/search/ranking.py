"""Ranks cards against a sentence: BM25 over stems, word pairs, and feedback from the best hits."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise

from pyroaring import AbstractBitMap, BitMap

from database import progress
from database.search.stem_index import Profile, StemIndex

# BM25's usual constants, and RM3 feedback's.
_K1, _B = 1.6, 0.75
_FEEDBACK_CARDS, _FEEDBACK_STEMS, _FEEDBACK_SHARE = 8, 20, 0.4
_PAIR_SHARE, _PHRASE_SHARE = 0.15, 0.5
# Only this many cards are read and scored in full; the postings alone choose them.
_READ, _POSTINGS_BUDGET = 300, 40_000
_SAMPLE = 200

Ranked = list[tuple[Profile, float]]


def _candidates(
    index: StemIndex, weights: Mapping[str, float], among: AbstractBitMap, most: int
) -> list[int]:
    """The cards with most of the rare stems. Common stems only add to cards that rarer ones have found."""
    rough: defaultdict[int, float] = defaultdict(float)
    found, spent = BitMap(), 0
    for stem in sorted(weights, key=lambda stem: (len(index.anywhere(stem)), stem)):
        cards = index.anywhere(stem) & among
        if spent + len(cards) > _POSTINGS_BUDGET:
            cards = cards & found if len(found) >= most else (cards & found) | cards[-most:]
        spent += len(cards)
        found |= cards
        worth = weights[stem] * index.rarity(stem)
        for card_id in cards:
            rough[card_id] += worth
    return heapq.nlargest(most, rough, rough.__getitem__)


def _usual_length(index: StemIndex) -> float:
    sample = index.profiles(index.cards[:: max(1, len(index.cards) // _SAMPLE)])
    return max(1.0, sum(profile.length for profile in sample) / max(1, len(sample)))


def scored(
    index: StemIndex, stems: list[str], weights: Mapping[str, float], among: AbstractBitMap, most: int = _READ
) -> Ranked:
    """Best first. `stems` is the question in order, for its pairs; `weights` says what each stem counts."""
    index.look_up(weights)
    progress.report("Ranking")
    usual, worth = (
        _usual_length(index),
        {stem: weight * index.rarity(stem) for stem, weight in weights.items()},
    )
    pairs = {pair: _PAIR_SHARE * (worth[pair[0]] + worth[pair[1]]) for pair in pairwise(stems)}
    asked, ranked = set(stems), []
    for profile in index.profiles(_candidates(index, weights, among, most)):
        damping = _K1 * (1 - _B + _B * profile.length / usual)
        score = sum(
            w * held / (held + damping) for stem, w in worth.items() if (held := profile.stems.get(stem))
        )
        score += sum(
            w * held / (held + damping) for pair, w in pairs.items() if (held := profile.pairs.get(pair))
        )
        # Words that stand in one subject term belong together, whatever their order.
        together = (
            sum(worth[stem] for stem in shared) * weight / (weight + _K1)
            for phrase, weight in profile.phrases
            if len(shared := asked & phrase) > 1
        )
        ranked.append((profile, score + _PHRASE_SHARE * max(together, default=0)))
    return sorted((pair for pair in ranked if pair[1]), key=lambda pair: (-pair[1], pair[0].record.id))


def rank(index: StemIndex, stems: list[str], among: AbstractBitMap, most: int = _READ) -> Ranked:
    """Every card listed has at least one of the stems; feedback only changes their order."""
    weights = {stem: math.sqrt(times) for stem, times in Counter(stems).items()}
    first = scored(index, stems, weights, among, most)
    # Among a few cards there is nothing to learn.
    if len(first) <= _FEEDBACK_CARDS:
        return first
    model: defaultdict[str, float] = defaultdict(float)
    for profile, score in first[:_FEEDBACK_CARDS]:
        for stem, held in profile.stems.items():
            model[stem] += (score / first[0][1]) ** 4 * held / max(1, profile.length)
    likely = heapq.nlargest(3 * _FEEDBACK_STEMS, model, model.__getitem__)
    index.look_up(likely)
    telling = heapq.nlargest(_FEEDBACK_STEMS, likely, lambda stem: model[stem] * index.rarity(stem))
    share = (
        _FEEDBACK_SHARE / (1 - _FEEDBACK_SHARE) * sum(weights.values()) / sum(model[stem] for stem in telling)
    )
    for stem in telling:
        weights[stem] = weights.get(stem, 0) + share * model[stem]
    return scored(index, stems, weights, BitMap(profile.record.id for profile, _ in first), most)
