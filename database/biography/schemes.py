"""The two schemes, group and occupation, as descriptor hierarchies with their symbols."""

from dataclasses import dataclass

from database.errors import BadValue
from database.storage.change import Change
from database.storage.mirror import Mirror
from database.thesaurus import editing, rules
from database.thesaurus.term import Term
from resources import read_json

GROUP, OCCUPATION = "group", "occupation"
ALL_OCCUPATIONS, WHOLE_COUNTRY = "+", "D"
_DOCUMENT = "biography schemes"


@dataclass(frozen=True)
class Category:
    scheme: str
    symbol: str
    broader: str
    name: str
    lead_ins: tuple[str, ...]

    @property
    def key(self) -> str:
        return f"{self.scheme} {self.symbol}"

    @property
    def ancestors(self) -> list["Category"]:
        """Nearest first."""
        parent = SCHEMES[self.scheme].get(self.broader)
        return [parent, *parent.ancestors] if parent else []


SCHEMES = {
    scheme: {
        row[0]: Category(scheme, row[0], row[1], row[2], tuple(row[3]))
        for row in read_json("biography_schemes.json")[scheme]
    }
    for scheme in (GROUP, OCCUPATION)
}
CATEGORIES = [category for scheme in SCHEMES.values() for category in scheme.values()]


def category_for(scheme: str, symbol: str) -> Category:
    # The paper strikes its zeros through.
    if found := SCHEMES[scheme].get(symbol.upper().replace("Ø", "0")):
        return found
    raise BadValue(f"“{symbol}” is not a symbol in the {scheme} scheme.")


def term_of(mirror: Mirror, category: Category) -> Term | None:
    """Its descriptor in this catalogue, even if that has since been renamed or merged."""
    vocabulary = mirror.vocabulary
    term = vocabulary.get(mirror.document(_DOCUMENT).get(category.key, 0))
    term = term if term and not term.is_retired else vocabulary.named(category.name)
    return vocabulary.postable(term)[0] if term else None


def has_schemes(mirror: Mirror) -> bool:
    return bool(mirror.document(_DOCUMENT))


def add_schemes(change: Change) -> None:
    """Once only. They use no code until they are on a card, and a term of the same name is taken as it is."""
    if change.document(_DOCUMENT):
        return
    ids: dict[str, int] = {}
    for category in CATEGORIES:
        note = f"Symbol {category.symbol} in the {category.scheme} scheme for biographical works."
        term = change.vocabulary.named(category.name) or change.add_term(category.name, reference_only=True)
        term = change.vocabulary.postable(term)[0]
        ids[category.key] = change.edit_term(term.id, scope_note=term.scope_note or note).id
        for parent in (change.vocabulary[ids[one.key]] for one in category.ancestors[:1]):
            if not rules.cannot_be_broader(change.vocabulary, term, parent) and parent.id not in term.related:
                editing.add_broader(change, term.id, parent.id)
        for name in category.lead_ins:
            if not change.vocabulary.named(name):
                editing.make_lead_in(change, change.add_term(name, reference_only=True).id, [term.id])
    change.put_document(_DOCUMENT, ids)
