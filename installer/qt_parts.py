"""Leaves out the parts of Qt that Notchcard does not use."""

import re
from collections.abc import Callable, Iterable
from pathlib import PurePath

# As PyInstaller lists a file: its place in the build, its source (or a link's target), and its type.
Entry = tuple[str, str, str]

_PLUGINS_KEPT = re.compile(
    r"platforms/(lib)?q(xcb|wayland|windows|cocoa|offscreen)\b"
    r"|(imageformats|iconengines)/(lib)?q(svg|svgicon|ico|icns|jpeg)\b"
    r"|platforminputcontexts/lib(compose|ibus)"
    r"|(platformthemes|printsupport|styles|wayland-decoration-client)/"
    r"|wayland-shell-integration/libxdg-shell"
)
_QT_LIBRARY = re.compile(r"(?:^|/)(?:lib)?Qt6?([A-Z]\w+)(?:\.so[.\d]*$|\.dll$|\.framework/|$)")


def _library(place: str) -> str | None:
    found = _QT_LIBRARY.search(PurePath(place).as_posix())
    return found[1] if found else None


def _is_unused(place: str) -> bool:
    path = PurePath(place).as_posix()
    if not path.startswith("PySide6/"):
        return False
    if "/plugins/" in path:
        return not _PLUGINS_KEPT.match(path.partition("/plugins/")[2])
    # The program is in English, and draws nothing with OpenGL.
    return "/translations/" in path or path.endswith("opengl32sw.dll")


def trimmed(entries: Iterable[Entry], linked_by: Callable[[str], Iterable[str]]) -> list[Entry]:
    """Drops the unused plugins, then each Qt library that nothing left is linked to."""
    kept = [entry for entry in entries if not _is_unused(entry[0])]
    binaries = [(_library(place), source) for place, source, kind in kept if kind in ("BINARY", "EXTENSION")]
    needed: set[str | None] = set()
    reached: set[str | None] = {None}
    while reached:
        needed |= reached
        links = (name for library, source in binaries if library in reached for name in linked_by(source))
        reached = set(map(_library, links)) - needed
    return [entry for entry in kept if _library(entry[0]) in needed]
