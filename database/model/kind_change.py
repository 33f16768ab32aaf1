"""What becomes of a card's values when it changes kind: those without a field are kept, under their labels."""

from collections.abc import Mapping

from database.model.card import with_extra
from database.model.kinds import Kind
from database.model.own_fields import PREFIX


def label_of(name: str, former: Kind, kinds: Mapping[str, Kind]) -> str:
    field = former.field(name)
    return field.label if field else _labels(name, kinds)[0]


def with_extras(extras: Mapping[str, str], texts: Mapping[str, str]) -> dict[str, str]:
    """The card's extras, with these texts under their labels."""
    kept = dict(extras)
    for label, text in texts.items():
        kept = with_extra(kept, label, text)
    return kept


def headings_for(kind: Kind, extras: Mapping[str, str], kinds: Mapping[str, Kind]) -> dict[str, str]:
    """For each field of the kind whose value is kept among the extras: its heading there."""
    found: dict[str, str] = {}
    for field in kind.specific_fields:
        for label in (field.label, *_labels(field.name, kinds)):
            if label in extras and label not in found.values():
                found[field.name] = label
                break
    return found


def _labels(name: str, kinds: Mapping[str, Kind]) -> list[str]:
    """What the kinds call the field of this name."""
    found = [field.label for kind in kinds.values() if (field := kind.field(name))]
    return found or [name.removeprefix(PREFIX)]
