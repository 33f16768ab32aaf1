"""Local terms beside a standard thesaurus: those that it lacks, and what they could become."""

from dataclasses import dataclass

from database import progress
from database.catalogue import Catalogue
from database.model.completion import near_matches
from database.model.term import Term
from database.model.vocabulary import Vocabulary
from database.thesaurus.loading import edition_document

_KEPT = "local terms kept"


@dataclass(frozen=True)
class Unmatched:
    term: Term
    # Each offer is one descriptor of the standard, or a combination.
    offers: tuple[tuple[Term, ...], ...]
    # True when the standard itself says USE for this name.
    prescribed: bool = False


def standards(vocabulary: Vocabulary) -> list[str]:
    return sorted({term.standard for term in vocabulary.in_use()} - {""})


def unmatched(catalogue: Catalogue) -> list[Unmatched]:
    """Those with something to adopt come first."""
    vocabulary, kept = catalogue.thesaurus.vocabulary, catalogue.cache.document(_KEPT)
    if not standards(vocabulary):
        return []
    found = []
    ours = vocabulary.filed(
        t.id for t in vocabulary.in_use() if t.is_descriptor and t.is_ours and str(t.id) not in kept
    )
    for term in progress.counted("Looking for near matches", ours, 20):
        if term.reference_only and not term.standard:
            continue  # The biographical schemes are a standard of their own.
        if not term.standard:
            near = [one for one in near_matches(vocabulary, term.name, 6, least=78) if one.standard]
            offers = dict.fromkeys(tuple(vocabulary.postable(one)) for one in near)
            found.append(Unmatched(term, tuple(offer for offer in offers if term not in offer)[:3]))
        elif (
            use := catalogue.cache.document(edition_document(term.standard)).get(str(term.id), {}).get("use")
        ):
            targets = [one for target in vocabulary.filed(use) for one in vocabulary.postable(target)]
            if all(one.is_descriptor and one is not term for one in targets):
                found.append(Unmatched(term, (tuple(targets),), prescribed=True))
    return sorted(found, key=lambda one: (not one.prescribed, not one.offers))


def adopt(catalogue: Catalogue, term: Term, offer: tuple[Term, ...]) -> None:
    if len(offer) == 1:
        catalogue.thesaurus.merge(term.name, offer[0].name)
    else:
        catalogue.thesaurus.refer(term.name, [one.name for one in offer])


def keep(catalogue: Catalogue, term: Term) -> None:
    with catalogue.journal.change(f"Keep “{term.name}” as our own term") as change:
        change.put_document(_KEPT, change.document(_KEPT) | {str(term.id): True})
