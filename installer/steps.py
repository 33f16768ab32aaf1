"""Where a build works, and how it runs other programs."""

import subprocess
from pathlib import Path

from environment import ROOT

WORK, DIST = ROOT / "build" / "frozen", ROOT / "dist" / "frozen"


def run(*command: str | Path) -> None:
    try:
        status = subprocess.run(command, check=False).returncode
    except OSError as error:
        raise SystemExit(
            f"The build needs {command[0]}, which cannot be started: {error.strerror}."
        ) from None
    if status:
        raise SystemExit(f"The build stopped, because this failed: {' '.join(map(str, command))}")
