"""Runs every check, setting up first if need be:  python3 installer/check.py [PYTEST ARGS]"""

import os
import subprocess
import sys

import environment
import system_packages


def main() -> int:
    tools = environment.prepared("check").parent
    system_packages.install(system_packages.missing_for_qt(), "run its tests")
    checks = (
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["lint-imports"],
        ["pytest", "-q", "-n", "auto", "--maxprocesses", "4", *sys.argv[1:]],
    )
    failed = []
    for name, *arguments in checks:
        print("==", name, *arguments, flush=True)
        screenless = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
        if subprocess.run(
            [str(tools / name), *arguments], cwd=environment.ROOT, env=screenless, check=False
        ).returncode:
            failed.append(name)
    if failed:
        print("Failed:", ", ".join(failed), file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
