"""Recognises folders where SQLite's write-ahead log is unsafe."""

import ctypes
import os
import re
import subprocess
import sys
from pathlib import Path

MOUNTS = Path("/proc/self/mounts")
_REMOTE_DRIVE = 4
_NETWORK = re.compile(r"nfs\d?|cifs|smb\w*|afs|afpfs|9p|ncpfs|(web)?davfs?|vboxsf|.*(sshfs|rclone|gvfs\S*)")
_SYNCED = re.compile(
    r"(dropbox|onedrive|google ?drive|my drive|icloud ?drive|mobile documents|cloudstorage|nextcloud"
    r"|owncloud|box sync|pclouddrive|synologydrive)($|[ (-].*)"
)


def shared_place(path: Path) -> str:
    """Says so if the file is on a network share or in a synced folder. Blank otherwise."""
    if any(_SYNCED.fullmatch(folder.name.casefold()) for folder in path.parents):
        return "a synced folder"
    return "a network share" if _is_on_network(path) else ""


def _is_on_network(path: Path) -> bool:
    if sys.platform == "win32":
        return (
            path.drive.startswith("\\\\")
            or ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _REMOTE_DRIVE
        )
    systems = _file_systems()
    nearest = next((systems[folder] for folder in path.parents if folder in systems), "")
    return _NETWORK.fullmatch(nearest) is not None


def _file_systems() -> dict[Path, str]:
    """The type of each, by where it is mounted."""
    try:
        if sys.platform == "linux":
            lines = MOUNTS.read_text(errors="surrogateescape").splitlines()
            return {Path(_unescaped(line.split(" ")[1])): line.split(" ")[2] for line in lines}
        listing = subprocess.run(["/sbin/mount"], capture_output=True, check=False).stdout
    except OSError:
        return {}
    return {Path(place): system for place, system in re.findall(r" on (/.*) \((\w+)", os.fsdecode(listing))}


def _unescaped(place: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), place)
