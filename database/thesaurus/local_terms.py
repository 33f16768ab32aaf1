"""`catalogue.local_terms`: our terms that a standard thesaurus lacks, and what they could become."""

from dataclasses import dataclass

from database import progress
from database.model.completion import near_matches
from database.model.scope import standards
from database.model.term import Term
from database.storage.journal import Journal
from database.thesaurus.loading import edition_document
from database.thesaurus.thesaurus import Thesaurus

_KEPT = "local terms kept"


@dataclass(frozen=True)
class Unmatched:
    """One of our descriptors that is none in the standard, and what could take its place."""

    term: Term
    # Each offer is one descriptor of the standard, or a combination.
    offers: tuple[tuple[Term, ...], ...]
    # True when the standard itself says USE for this name.
    prescribed: bool = False


class LocalTerms:
    """The library's own descriptors, as they stand to a standard thesaurus."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._cache = journal.cache
        self._thesaurus = Thesaurus(journal)

    def unmatched(self) -> list[Unmatched]:
        """Those with something to adopt come first."""
        vocabulary = self._cache.vocabulary
        kept = self._cache.document(_KEPT)
        if not standards(vocabulary):
            return []
        found = []
        ours = vocabulary.filed(
            term.id
            for term in vocabulary.in_use()
            if term.is_descriptor and term.is_ours and str(term.id) not in kept
        )
        for term in progress.counted("Looking for near matches", ours, 20):
            if term.standard:
                if targets := self._prescribed(term):
                    found.append(Unmatched(term, (targets,), prescribed=True))
            elif not term.reference_only:  # The biographical schemes are a standard of their own.
                found.append(Unmatched(term, self._near_offers(term)))
        return sorted(found, key=lambda one: (not one.prescribed, not one.offers))

    def adopt(self, term: Term, offer: tuple[Term, ...]) -> None:
        if len(offer) == 1:
            self._thesaurus.merge(term.name, offer[0].name)
        else:
            self._thesaurus.refer(term.name, [one.name for one in offer])

    def keep(self, term: Term) -> None:
        with self._journal.change(f"Keep “{term.name}” as our own term") as change:
            change.put_document(_KEPT, change.document(_KEPT) | {str(term.id): True})

    def _prescribed(self, term: Term) -> tuple[Term, ...]:
        """What the standard says to use for this term, if that can be done here."""
        vocabulary = self._cache.vocabulary
        edition = self._cache.document(edition_document(term.standard))
        use = edition.get(str(term.id), {}).get("use", ())
        targets = tuple(one for target in vocabulary.filed(use) for one in vocabulary.postable(target))
        return targets if all(one.is_descriptor and one is not term for one in targets) else ()

    def _near_offers(self, term: Term) -> tuple[tuple[Term, ...], ...]:
        vocabulary = self._cache.vocabulary
        near = [one for one in near_matches(vocabulary, term.name, 6, least=78) if one.standard]
        offers = dict.fromkeys(tuple(vocabulary.postable(one)) for one in near)
        return tuple(offer for offer in offers if term not in offer)[:3]
