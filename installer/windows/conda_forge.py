"""Fetches conda-forge's builds for Windows, each checked by its hash."""

import hashlib
import io
import json
import tarfile
import urllib.request
import zipfile
from dataclasses import dataclass
from pathlib import Path

import zstandard

from desktop_app.licences import NOT_PLAIN_TEXT, Component
from steps import DOWNLOADS

CHANNEL = "https://conda.anaconda.org/conda-forge/win-64"


@dataclass(frozen=True)
class Package:
    """A package's files by their paths, and its licence."""

    files: dict[str, bytes]
    licence: Component


def package(name: str, digest: str) -> Package:
    with zipfile.ZipFile(_fetched(f"{name}.conda", digest)) as archive:
        files, about = (_unpacked(archive.read(f"{part}-{name}.tar.zst")) for part in ("pkg", "info"))
    index = json.loads(about["info/index.json"])
    texts = [
        text.decode(errors="replace")
        for path, text in sorted(about.items())
        if path.startswith("info/licenses/") and not path.lower().endswith(NOT_PLAIN_TEXT)
    ]
    # SQLite has no licence file, since it is in the public domain.
    terms = "\n\n".join(texts) or f"Its terms are at https://spdx.org/licenses/{index['license']}.html"
    return Package(files, Component(index["name"], index["version"], index["license"], terms))


def _fetched(name: str, digest: str) -> Path:
    path = DOWNLOADS / name
    if path.exists() and hashlib.sha256(path.read_bytes()).hexdigest() == digest:
        return path
    try:
        with urllib.request.urlopen(f"{CHANNEL}/{name}", timeout=60) as reply:
            content = reply.read()
    except OSError as error:
        raise SystemExit(f"Cannot fetch {name} from conda-forge: {error}.") from None
    if hashlib.sha256(content).hexdigest() != digest:
        raise SystemExit(f"The build stopped, because {name} does not have the hash that it is pinned to.")
    DOWNLOADS.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def _unpacked(compressed: bytes) -> dict[str, bytes]:
    stream = zstandard.ZstdDecompressor().stream_reader(io.BytesIO(compressed))
    with tarfile.open(fileobj=stream, mode="r|") as archive:
        return {
            member.name: file.read()
            for member in archive
            if member.isfile() and (file := archive.extractfile(member))
        }
