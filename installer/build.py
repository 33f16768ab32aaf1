"""Builds the self-contained program, tries it, and packs it for this system:  python3 installer/build.py"""

import argparse
import shutil
import subprocess
import sys

import environment
import system_packages


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    # An environment apart from run.py's, so that no checking tool can find its way into the build.
    python = environment.prepared("build", ".venv-build")
    if sys.platform == "linux":
        tools = {"objdump": "binutils", "xvfb-run": "xvfb", "xauth": "xauth"}
        lacking = [package for tool, package in tools.items() if not shutil.which(tool)]
        system_packages.install(system_packages.missing_for_qt() + lacking, "build and try its program")
    return subprocess.run([python, environment.ROOT / "installer" / "release.py"], check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
