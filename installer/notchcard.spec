# PyInstaller's recipe. Run installer/build.py, which first writes the icons and licences that this reads.
import sys
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files

sys.path.insert(0, SPECPATH)
import contents
import mac_package
import qt_parts
import windows_package
from desktop_app.licences import FROZEN_LIST
from environment import ROOT
from steps import WORK

data = [(str(source), str(Path(place).parent)) for place, source in contents.own_files().items()]
data.append((str(WORK / FROZEN_LIST), "resources"))
if sys.platform == "darwin":
    data.append((str(WORK / contents.LICENCES), "."))
for library in contents.library_packages():
    data += collect_data_files(library, excludes=["**/*.pyi", "**/*.pyx", "**/*.pxd", "**/*.c", "**/tests"])

analysis = Analysis(
    [str(ROOT / "installer" / "entry.py")],
    pathex=[str(ROOT)],
    datas=data,
    hiddenimports=contents.own_modules() + contents.libraries() + contents.library_modules(),
    excludes=contents.unused_modules(),
)
if sys.platform == "linux":
    # The system's own copies match its drivers, fonts and printers, and get its security updates.
    analysis.exclude_system_libraries()
# direct_url.json would tell every user where the source was on the builder's disk.
found = [entry for entry in analysis.binaries + analysis.datas if not entry[0].endswith("direct_url.json")]
files = qt_parts.trimmed(found, lambda path: [name for name, _ in get_imports(path)])

archive = PYZ(analysis.pure)
icon = {"win32": str(WORK / "notchcard.ico"), "darwin": str(WORK / "notchcard.icns")}.get(sys.platform)
# Each starter, and whether it has a console. A windowed program on Windows cannot print, so it gets a twin.
starters = {"notchcard": sys.platform == "linux"}
if sys.platform == "win32":
    starters = {windows_package.WINDOWED: False, windows_package.CONSOLE: True}
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in starters.items()
]
folder = COLLECT(*programs, files, name="notchcard", upx=False)
if sys.platform == "darwin":
    BUNDLE(folder, name="Notchcard.app", icon=icon, bundle_identifier=mac_package.IDENTIFIER, info_plist=mac_package.INFO)
