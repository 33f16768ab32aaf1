"""Recognises folders where SQLite's write-ahead log is unsafe."""

import re
from pathlib import Path

_NETWORK = re.compile(r"nfs\d?|cifs|smb\w*|afs|afpfs|9p|ncpfs|(web)?davfs?|vboxsf|.*(sshfs|rclone|gvfs\S*)")
_SYNCED = re.compile(
    r"(dropbox|onedrive|google ?drive|my drive|icloud ?drive|mobile documents|cloudstorage|nextcloud"
    r"|owncloud|box sync|pclouddrive|synologydrive)($|[ (-].*)"
)


def shared_place(path: Path) -> str:
    """ "a network share" or "a synced folder" if the file is in one, else blank."""
    if any(_SYNCED.fullmatch(folder.name.casefold()) for folder in path.parents):
        return "a synced folder"
    return "a network share" if str(path).startswith("\\\\") or _on_network_mount(path) else ""


def _on_network_mount(path: Path) -> bool:
    import psutil

    try:
        mounts = [
            mount for mount in psutil.disk_partitions(all=True) if path.is_relative_to(mount.mountpoint)
        ]
    except OSError:
        return False
    nearest = max(reversed(mounts), key=lambda mount: len(mount.mountpoint), default=None)
    return nearest is not None and bool(
        _NETWORK.fullmatch(nearest.fstype) or "remote" in nearest.opts.split(",")
    )
