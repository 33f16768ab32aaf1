"""What the macOS app bundle says of itself, and the disk image that carries it."""

import platform
from pathlib import Path

from resources import __version__
from steps import run

IDENTIFIER = "notchcard.Notchcard"
_CATALOGUE = f"{IDENTIFIER}.catalogue"
INFO = {
    "CFBundleShortVersionString": __version__,
    "CFBundleVersion": __version__,
    "NSHighResolutionCapable": True,
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "Notchcard catalogue",
            "CFBundleTypeRole": "Editor",
            "CFBundleTypeIconFile": "notchcard.icns",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_CATALOGUE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _CATALOGUE,
            "UTTypeDescription": "Notchcard catalogue",
            "UTTypeConformsTo": ["public.data"],
            "UTTypeTagSpecification": {"public.filename-extension": ["notchcard"]},
        }
    ],
}


def pack(program: Path, work: Path, destination: Path) -> Path:
    volume, image = work / "volume", destination / f"Notchcard-{__version__}-{platform.machine()}.dmg"
    run("ditto", program, volume / program.name)
    (volume / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-volname", "Notchcard", "-srcfolder", volume, "-format", "UDZO", image)
    return image
