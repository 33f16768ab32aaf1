"""Code lists, the sample catalogue's data and icons."""

import json
from importlib.resources import files
from typing import Any

__version__ = "0.2.0"


def read_json(name: str) -> Any:
    return json.loads(files(__name__).joinpath(name).read_text(encoding="utf-8"))
