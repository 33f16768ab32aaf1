"""Reverses a step as a new step, keeping whatever was done since."""

from dataclasses import replace

from database import progress
from database.cards.record import Record, State
from database.errors import CatalogueError
from database.storage import history
from database.storage.change import CARD, DOCUMENT, TERM, Change
from database.storage.history import Alteration
from database.storage.merging import merge
from database.text import count_of, series
from database.thesaurus import rules
from database.thesaurus.term import LINKS, RETIRED, Term


class ChangedSince(CatalogueError):
    """Undoing the whole step would overwrite later work. The rest of it can still be undone."""


def reverse(change: Change, revision: int, keep_later: bool = False) -> None:
    altered = history.alterations(change.connection, revision)
    cards, terms = ([one for one in altered if one.subject == subject] for subject in (CARD, TERM))
    clashing: list[tuple[str, Alteration]] = []
    going = _reverse_terms(change, terms, clashing)
    change.records(int(one.key) for one in cards)
    for one in progress.counted("Undoing", cards, 500):
        _reverse_card(change, one, clashing)
    for one in altered:
        if one.subject == DOCUMENT:
            state, clashed = _undone(one, change.document(one.key))
            change.put_document(one.key, state or {})
            clashing += [(f"the {one.key}", one)] * clashed
    if clashing and not keep_later:
        raise ChangedSince(_describe(change, clashing))
    _retire_unneeded(change, going)
    _require_sound(change, [int(one.key) for one in terms])


def _undone(one: Alteration, now: State | None) -> tuple[State | None, bool]:
    """The state to go back to, and whether later work stands in the way. Later work wins."""
    after = now if one.next_revision is None else one.found_next
    if now in (after, one.before):
        return one.before, False
    if one.before is None or after is None or now is None:
        return now, True
    state, clashes = merge(after, now, one.before)
    return state, bool(clashes)


def _reverse_card(change: Change, one: Alteration, clashing: list[tuple[str, Alteration]]) -> None:
    card_id = int(one.key)
    record = change.record(card_id)
    state, clashed = _undone(one, record.state() if record else None)
    if clashed:
        clashing.append((f"card {record.card(change.vocabulary).caption}" if record else "a card", one))
    if state is None:
        change.remove_record(card_id)
    else:
        change.put_record(Record.from_state(card_id, state))


def _reverse_terms(
    change: Change, terms: list[Alteration], clashing: list[tuple[str, Alteration]]
) -> dict[int, Alteration]:
    """Returns the terms that the step brought in; whether they can go depends on the cards."""
    going = {}
    for one in progress.counted("Undoing", terms, 500):
        term = change.vocabulary[int(one.key)]
        if one.before is None or one.before["status"] == RETIRED:
            going[term.id] = one
            continue
        state, clashed = _undone(one, term.state())
        change.put_term(Term.from_state(term.id, term.code, state or term.state()))
        clashing += [(f"“{term.name}”", one)] * clashed
    return going


def _retire_unneeded(change: Change, going: dict[int, Alteration]) -> None:
    """A term stays if it has since been put on a card, edited, or referred to from another term."""
    vocabulary = change.vocabulary
    staying = (
        {term_id for record in change.cards_using(going) for term_id in record.descriptors}
        if going
        else set()
    )
    for term_id, one in going.items():
        term = vocabulary[term_id]
        if one.next_revision is not None and one.found_next != term.state() and not term.is_retired:
            after = Term.from_state(term_id, None, one.found_next or term.state())
            staying |= {term_id, *term.use, *set(term.links) - set(after.links)}
        if any(other not in going for other in vocabulary.narrower(term_id) + vocabulary.used_for(term_id)):
            staying.add(term_id)
    leaving = going.keys() - staying
    bereft = {other for term_id in leaving for other in vocabulary.referrers(term_id)} - leaving
    for term_id in leaving:
        change.put_term(Term(term_id, vocabulary[term_id].name, RETIRED))
    for term_id in bereft:
        term = change.vocabulary[term_id]
        kept = {link: tuple(other for other in getattr(term, link) if other not in leaving) for link in LINKS}
        change.edit_term(term_id, **kept)
    for term_id in going.keys() & staying:
        change.put_term(replace(change.vocabulary[term_id], standard="", reference_only=False))


def _require_sound(change: Change, term_ids: list[int]) -> None:
    vocabulary = change.vocabulary
    faults = [fault for term_id in term_ids for fault in rules.faults(vocabulary, vocabulary[term_id])]
    if faults:
        raise CatalogueError(f"Later thesaurus changes stand in the way. If this were undone: {faults[0]}")
    # Cards that have since been given a descriptor that is now a lead-in follow it.
    if lead_ins := [term_id for term_id in term_ids if vocabulary[term_id].is_lead_in]:
        for record in change.cards_using(lead_ins):
            change.put_record(record)


def _describe(change: Change, clashing: list[tuple[str, Alteration]]) -> str:
    names = [name for name, _ in clashing[:3]] + [count_of(len(clashing) - 3, "other")] * (len(clashing) > 3)
    first = clashing[0][1]
    step = history.earlier_states(change.connection, first.subject, first.key)[-1][0]
    return (
        f"Undoing this would overwrite later changes to {series(names)} ({step.who}, {step.when_in_words})."
    )
