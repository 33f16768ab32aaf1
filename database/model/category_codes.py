"""Subject categories. A code is two figures for each tier: 01 is a field, 0103 a group in it, and so on."""

import re
from collections.abc import Mapping

from database.errors import BadValue
from resources import read_json

_SUPPLIED: dict[str, str] = read_json("cosati_fields.json")


def category_code(typed: str) -> str:
    """Takes 1, 01 03, 1.3 and 01030000 too."""
    tiers = re.split(r"[\s./-]+", typed.strip())
    code = "".join(tier.zfill(len(tier) + len(tier) % 2) for tier in tiers)
    if not re.fullmatch(r"(?!00)([0-9]{2}){1,6}", code):
        raise BadValue(
            f"“{typed}” is not a category code. Write two figures for each tier, as in 01 or 0103."
        )
    while code.endswith("00"):
        code = code[:-2]
    return code


def named(document: Mapping[str, str]) -> dict[str, str]:
    """The supplied fields with the library's changes, in order. A blank name in the document removes one."""
    return {code: name for code, name in sorted((_SUPPLIED | dict(document)).items()) if name}
