"""The steps of a build for Linux or macOS, in order. build.py runs this inside the build's own environment."""

import shutil
import sys
from importlib import metadata

import contents
import icons
import linux_package
import mac_package
import trial
from desktop_app import licences
from environment import ROOT
from steps import DIST, WORK, emptied, run, weight


def main() -> None:
    emptied(DIST)
    # PyInstaller's starter is part of what is shipped.
    shipped = [*licences.components(), licences.described(metadata.distribution("pyinstaller"))]
    contents.write_licences(shipped, emptied(WORK), WORK)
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
        linux_package.strip_symbols(program)
        shutil.copy(WORK / contents.LICENCES, program)
    print("== Trying what was built", flush=True)
    trial.try_out(program)
    print("== Packing", flush=True)
    pack = mac_package.pack if sys.platform == "darwin" else linux_package.pack
    package = pack(program, WORK, DIST)
    print(f"Made {package} ({weight(package)}). It installs {weight(program)}.")


if __name__ == "__main__":
    main()
