"""What a catalogue holds besides cards, as JSON has it: the thesaurus with its codes, and the documents."""

import re
from typing import Any

from sqlalchemy import Connection, select

from database import progress
from database.errors import BadValue, CatalogueError
from database.exchange import desk_records
from database.model import code_lists, own_fields, rules
from database.model.category_codes import category_code
from database.model.codes import read_code
from database.model.kinds import KINDS
from database.model.term import DESCRIPTOR, LEAD_IN, LINKS, RETIRED, Term
from database.model.term_file import TermFile
from database.model.vocabulary import Vocabulary
from database.reference_desk.saved_searches import SAVED
from database.storage import tables
from database.storage.change import PRINT_QUEUE, Change
from database.storage.rows import read_document, read_terms
from database.text import series
from database.thesaurus import categories
from database.thesaurus.loading import Loader, edition_document

# Even a few cards need these to be understood.
_FOR_CARDS = (own_fields.DOCUMENT, code_lists.DOCUMENT)
# These name no term by its id, so they mean the same in a catalogue that has other terms.
_PORTABLE = (*_FOR_CARDS, categories.DOCUMENT, "settings", "dismissed candidates", SAVED)
_TEXTS = ("name", "scope_note", "standard", "uri")


def of_catalogue(
    connection: Connection, whole: bool
) -> tuple[Vocabulary, list[dict[str, Any]], dict[str, Any]]:
    """The vocabulary, then its terms and the documents as they are written."""
    terms = sorted(read_terms(connection), key=lambda term: term.id)
    names = connection.scalars(select(tables.documents.c.name)).all() if whole else _FOR_CARDS
    documents = {name: read_document(connection, name) for name in sorted(names) if name != PRINT_QUEUE}
    if whole:
        documents = dict(sorted((documents | desk_records.exported(connection)).items()))
    documents.get("settings", {}).pop("sample", None)
    written = [{"id": term.id, "code": term.code_text or None} | term.state() for term in terms if whole]
    return Vocabulary(terms), written, {name: content for name, content in documents.items() if content}


def checked(content: dict[str, Any]) -> dict[str, Any]:
    """Refuses what would leave a catalogue unsound, as a file that was edited by hand might."""
    part = "thesaurus"
    try:
        terms = [_term(**one) for one in progress.counted("Reading terms", content.get("terms", []), 2000)]
        codes = [term.code for term in terms if term.code is not None]
        _require(len({term.id for term in terms}) == len(terms), "Two terms have one id.")
        _require(len(set(codes)) == len(codes), "Two terms have one code.")
        known = {term.id for term in terms}
        _require(
            all(known.issuperset(term.links) for term in terms), "A term refers to one that is not there."
        )
        vocabulary = Vocabulary(terms)
        for term in progress.counted("Checking terms", terms, 2000):
            for fault in rules.faults(vocabulary, term):
                raise BadValue(fault)
        part, documents = "documents", content.get("documents", {})
        for part, document in documents.items():
            _check_document(part, document, known)
    except (BadValue, TypeError, LookupError, AttributeError, ValueError) as error:
        reason = error if isinstance(error, BadValue) else "It does not have the form that Notchcard writes."
        raise CatalogueError(f"The part “{part}” of the JSON is damaged. {reason}") from None
    return {
        "terms": terms,
        "documents": {name: one for name, one in documents.items() if name != PRINT_QUEUE},
    }


def _require(condition: object, reason: str = "A value is of the wrong sort.") -> None:
    if not condition:
        raise BadValue(reason)


def _term(id: Any, code: Any = None, **state: Any) -> Term:
    term = Term.from_state(id, read_code(code) if code else None, state)
    _require(all(type(one) is int and 0 < one < 2**31 for one in (term.id, *term.links)))
    _require(
        all(isinstance(getattr(term, name), str) for name in _TEXTS) and isinstance(term.reference_only, bool)
    )
    _require(all(isinstance(getattr(term, name), tuple) for name in (*LINKS, "categories")))
    _require(term.status in (DESCRIPTOR, LEAD_IN, RETIRED) and rules.checked_name(term.name) == term.name)
    _require(all(category_code(one) == one for one in term.categories))
    return term


def _check_document(name: str, document: Any, term_ids: set[int]) -> None:
    _require(isinstance(document, dict))
    for key, value in document.items():
        if name == own_fields.DOCUMENT:
            kind, _, label = key.partition("/")
            _require(isinstance(value.get("choices", []), list))
            own_fields.with_field({}, KINDS[kind], label, value["type"], value.get("choices", []))
        elif name == code_lists.DOCUMENT:
            _require(key in code_lists.TITLES and all(isinstance(words, str) for words in value.values()))
        elif name == categories.DOCUMENT:
            _require(re.fullmatch(r"([0-9]{2})+", key) and isinstance(value, str))
        elif name == "settings":
            _require(isinstance(value, {"library": str, "day_first": bool}.get(key, object)))
        elif name in desk_records.NAMES:
            _require(desk_records.is_sound(name, key, value))
        elif name == SAVED:
            _require(isinstance(value, str))
        elif name.startswith(edition_document("")):
            _require(int(key) in term_ids and isinstance(value["name"], str))


def take_in(change: Change, contents: dict[str, Any]) -> list[str]:
    """An empty catalogue becomes the file's, ids and all. In any other, what is there already stands."""
    terms: dict[int, Term] = {term.id: term for term in contents["terms"]}
    ours = list(change.vocabulary.every_term())
    # Undoing this very import leaves its terms behind, retired.
    same_ids = all(t.id in terms and (terms[t.id].name, terms[t.id].code) == (t.name, t.code) for t in ours)
    remarks = []
    if same_ids and all(term.is_retired for term in ours):
        for term in progress.counted("Loading terms", terms.values(), 2000):
            change.put_term(term)
    elif any(term != change.vocabulary.get(term.id) for term in terms.values()):
        loaded = Loader(change, _term_file(terms), "").run()
        remarks = loaded.conflicts + loaded.remarks
    same_ids = all((here := change.vocabulary.get(t.id)) and here.name == t.name for t in terms.values())
    left_out, differing = [], []
    for name, document in contents["documents"].items():
        if name in desk_records.NAMES:  # They wait for the cards.
            continue
        if not (same_ids or name in _PORTABLE):
            left_out.append(f"“{name}”")
            continue
        held = change.document(name)
        merged = document | held
        if name == code_lists.DOCUMENT:
            merged = {key: document.get(key, {}) | held.get(key, {}) for key in merged}
        elif any(merged[key] != value for key, value in document.items()):
            differing.append(f"“{name}”")
        change.put_document(name, merged)
    if differing:
        remarks.append(
            f"Where this catalogue's {series(differing)} differ from the file's, they stay as they are."
        )
    if left_out:
        remarks.append(
            f"Only an empty catalogue can take the file's {series(left_out)}, so this one did not."
        )
    return remarks


def _term_file(terms: dict[int, Term]) -> TermFile:
    file = TermFile()
    for term in terms.values():
        # A retired term's code belongs to the other catalogue's code list, not to this one's.
        if not term.is_retired:
            entry = file.entry(term.name)
            entry.code, entry.reference_only, entry.categories = (
                term.code_text,
                not term.is_ours,
                set(term.categories),
            )
            for name in _TEXTS[1:]:
                setattr(entry, name, getattr(term, name))
            for link in LINKS:
                setattr(entry, link, {file.key(terms[other].name) for other in getattr(term, link)})
    return file
