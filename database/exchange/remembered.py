"""The choices made for one file, kept on this computer for the next file like it."""

import hashlib
from dataclasses import replace

from database import preferences
from database.exchange.common.headings import heading_key
from database.exchange.common.sheet import ImportOptions, Sheet
from database.model.kinds import KINDS

_NAME, _MOST = "import mappings", 50
# Their headings mean the same in every file, whichever of them one file happens to use.
_STANDARD = {
    "marc": "marc",
    "marcxml": "marc",
    "mrk": "marc",
    "ris": "ris",
    "bibtex": "bibtex",
    "json": "json",
}


def _likeness(sheet: Sheet) -> str:
    keys = "\n".join(sorted(map(heading_key, sheet.headings)))
    return _STANDARD.get(sheet.format) or hashlib.sha256(keys.encode()).hexdigest()[:20]


def _all() -> dict[str, object]:
    held = preferences.recall(_NAME)
    return held if isinstance(held, dict) else {}


def remember(sheet: Sheet, options: ImportOptions) -> None:
    held = _all()
    held.pop(likeness := _likeness(sheet), None)
    # Records in a standard format say what kind they are.
    kind = None if sheet.format in _STANDARD else options.kind
    if kind or options.mapping or options.descriptor_separator:
        mapping = {heading_key(heading): name for heading, name in options.mapping.items()}
        held[likeness] = {"kind": kind, "mapping": mapping, "separator": options.descriptor_separator}
    preferences.try_to_remember(_NAME, dict(list(held.items())[-_MOST:]))


def recalled(sheet: Sheet, options: ImportOptions) -> ImportOptions:
    """`options`, with what was chosen for the last file like this one."""
    held = _all().get(_likeness(sheet))
    if not isinstance(held, dict) or not isinstance(mapping := held.get("mapping"), dict):
        return options
    return replace(
        options,
        kind=held["kind"] if str(held.get("kind")) in KINDS else None,
        mapping={h: str(mapping[heading_key(h)]) for h in sheet.headings if heading_key(h) in mapping},
        descriptor_separator=str(held.get("separator") or "") or None,
    )
