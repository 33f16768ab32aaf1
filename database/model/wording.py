"""A query in plain words, for the head of a bibliography."""

import re
from dataclasses import replace

from database.model.fields import read_years, show_years
from database.model.kinds import KINDS, kind_named
from database.model.query import PEOPLE, AllOf, AnyOf, AtLeast, Descriptor, Limit, Not, Query
from database.model.query_names import term_for
from database.model.vocabulary import Vocabulary
from database.text import series


def in_plain_words(query: Query, vocabulary: Vocabulary) -> str:
    """For example: Films on “opera” and “music”, but not “dancing”, dated 1960–1965."""
    parts = query.parts if isinstance(query, AllOf) else (query,)
    kind = next((part for part in parts if isinstance(part, Limit) and part.name == "kind"), None)
    limits = [_phrase(part, vocabulary) for part in parts if isinstance(part, Limit) and part is not kind]
    unwanted = [_phrase(part.part, vocabulary, nested=True) for part in parts if isinstance(part, Not)]
    subjects = [part for part in parts if not isinstance(part, Limit | Not)]
    opening = kind_named(kind.value).plural if kind else "Everything"
    if subjects:
        opening += " on " + series([_phrase(part, vocabulary, nested=len(subjects) > 1) for part in subjects])
    elif parts in ((), (kind,)):
        opening += " in the catalogue"
    clauses = [opening, *limits]
    if unwanted:
        clauses.append(f"but not {series(unwanted, 'or')}")
    return ", ".join(clauses)


def limit_in_words(limit: Limit) -> str:
    if limit.name == "kind":
        return f"among {kind_named(limit.value).plural.lower()}"
    if limit.name == "year":
        return f"dated {show_years(*read_years(limit.value))}"
    if limit.name == "text":
        return f"mentioning “{limit.value.replace('*', '…')}”"
    if limit.name in PEOPLE:
        return f"in which {limit.value} is {limit.name}"
    fields = (field for kind in KINDS.values() if (field := kind.field(limit.name)))
    label = next((field.label.lower() for field in fields), limit.name.replace("_", " "))
    if bound := re.fullmatch(r"([<>])\s*([\d.]+)", limit.value):
        side = "under" if bound[1] == "<" else "over"
        unit = " minutes" if limit.name == "length" else ""
        return f"with {label} {side} {bound[2]}{unit}"
    return f"with {label} “{limit.value}”"


def respelled(query: Query, vocabulary: Vocabulary, as_codes: bool) -> Query:
    """A kept query has codes, which outlive a renaming; one that is shown has names."""
    match query:
        case Descriptor():
            term = vocabulary.find(query.name)
            if term is None or term.is_retired:
                return query
            return replace(query, name=term.code_text if as_codes and term.code_text else term.name)
        case Not(part):
            return Not(respelled(part, vocabulary, as_codes))
        case Limit():
            return query
    return replace(query, parts=tuple(respelled(part, vocabulary, as_codes) for part in query.parts))


def _phrase(query: Query, vocabulary: Vocabulary, nested: bool = False) -> str:
    match query:
        case Descriptor():
            terms = vocabulary.postable(term_for(vocabulary, query))
            return " with ".join(f"“{term.name}”" for term in terms)
        case Not(part):
            return f"not {_phrase(part, vocabulary, nested=True)}"
        case Limit():
            return limit_in_words(query)
    parts = [_phrase(part, vocabulary, nested=True) for part in query.parts]
    match query:
        case AtLeast(count):
            text = f"at least {count} of {series(parts)}"
        case AnyOf():
            text = series(parts, "or")
        case AllOf():
            text = series(parts)
    return f"({text})" if nested and len(parts) > 1 else text
