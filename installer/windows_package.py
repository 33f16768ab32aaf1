"""Compiles the per-user Windows installer around a frozen program."""

import os
import shutil
from pathlib import Path

from environment import ROOT
from resources import __version__
from steps import run

# Windows ignores letter case, so the two cannot be Notchcard and notchcard.
WINDOWED, CONSOLE = "Notchcard", "notchcard-cli"


def removal_lines(program: Path) -> list[str]:
    """Names each installed file, so that uninstalling leaves whatever else is in the folder."""
    lines = []
    for path in sorted(program.rglob("*"), reverse=True):
        name = "\\".join(path.relative_to(program).parts).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"')
    return lines


def pack(program: Path, work: Path, destination: Path) -> Path:
    # NSIS does not put itself on the PATH.
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    compiler = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if not compiler:
        raise SystemExit(f"The program is in {program}. To make its installer, install NSIS and build again.")
    (removals := work / "removals.nsh").write_text(
        "\n".join(removal_lines(program)) + "\n", encoding="utf-8-sig"
    )
    setup = destination / f"Notchcard-{__version__}-setup.exe"
    values = {
        "VERSION": __version__,
        "FILES": program / "*",
        "WINDOWED": f"{WINDOWED}.exe",
        "CONSOLE": f"{CONSOLE}.exe",
        "REMOVALS": removals,
        "ICON": work / "notchcard.ico",
        "SETUP": setup,
    }
    definitions = [f"-D{name}={value}" for name, value in values.items()]
    run(compiler, "-V2", "-WX", *definitions, ROOT / "installer" / "notchcard.nsi")
    return setup
