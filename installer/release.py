"""The steps of a build, in order. build.py runs this inside the build's own environment."""

import json
import shutil
import sys
from dataclasses import asdict
from importlib import metadata
from pathlib import Path

import contents
import icons
import linux_package
import mac_package
import trial
import windows_package
from desktop_app import licences
from environment import ROOT
from steps import DIST, WORK, run


def write_licences(folder: Path) -> None:
    """Once for About, and once to be read without starting the program."""
    # PyInstaller's starter is part of what is shipped.
    shipped = [*licences.components(), licences.described(metadata.distribution("pyinstaller"))]
    shipped.sort(key=lambda one: one.name.casefold())
    (folder / licences.FROZEN_LIST).write_text(json.dumps(list(map(asdict, shipped))), encoding="utf-8")
    text = "".join(f"{'=' * 78}\n{one.name} {one.version}\n{'=' * 78}\n\n{one.text}\n\n" for one in shipped)
    (folder / contents.LICENCES).write_text(text, encoding="utf-8")


def main() -> None:
    # Nothing from an earlier build may be mistaken for this one's result.
    for folder in (WORK, DIST):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
    write_licences(WORK)
    icons.write_all(WORK)
    print("== Freezing", flush=True)
    spec = ROOT / "installer" / "notchcard.spec"
    run(
        sys.executable,
        "-m",
        "PyInstaller",
        "-y",
        "--log-level=WARN",
        "--workpath",
        WORK,
        "--distpath",
        DIST,
        spec,
    )
    program = DIST / ("Notchcard.app" if sys.platform == "darwin" else "notchcard")
    if sys.platform != "darwin":
        shutil.copy(WORK / contents.LICENCES, program)
    print("== Trying what was built", flush=True)
    trial.try_out(program)
    print("== Packing", flush=True)
    pack = {"win32": windows_package.pack, "darwin": mac_package.pack}.get(sys.platform, linux_package.pack)
    package = pack(program, WORK, DIST)
    print(f"Made {package} ({package.stat().st_size / 1e6:.0f} MB).")


if __name__ == "__main__":
    main()
