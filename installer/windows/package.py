"""Compiles the per-user Windows installer around the program."""

from pathlib import Path

from resources import __version__
from steps import run

# Windows ignores letter case, so the two cannot be Notchcard and notchcard.
WINDOWED, CONSOLE = "Notchcard", "notchcard-cli"
LISTING = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Notchcard"


def removal_lines(program: Path) -> list[str]:
    """Names each installed file, so that uninstalling leaves whatever else is in the folder."""
    lines = []
    for path in sorted(program.rglob("*"), reverse=True):
        name = "\\".join(path.relative_to(program).parts).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"')
    return lines


def pack(program: Path, work: Path, destination: Path, version: str = __version__) -> Path:
    (removals := work / "removals.nsh").write_text(
        "\n".join(removal_lines(program)) + "\n", encoding="utf-8-sig"
    )
    setup = destination / f"Notchcard-{version}-setup.exe"
    values = {
        "VERSION": version,
        "FILES": program / "*",
        "WINDOWED": f"{WINDOWED}.exe",
        "CONSOLE": f"{CONSOLE}.exe",
        "REMOVALS": removals,
        "ICON": work / "notchcard.ico",
        "SETUP": setup,
    }
    definitions = [f"-D{name}={value}" for name, value in values.items()]
    run("makensis", "-V2", "-WX", *definitions, Path(__file__).with_name("notchcard.nsi"))
    return setup
