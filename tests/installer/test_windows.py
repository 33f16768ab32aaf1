"""The parts of the Windows build that need no Wine."""

import hashlib
import io
import json
import shutil
import subprocess
import tarfile
import zipfile

import pytest
import zstandard

from windows import conda_forge, interpreter, linking, wheels, wine

LOCKED = """\
colorama==0.4.6 ; sys_platform == 'win32' \\
    --hash=sha256:aa \\
    --hash=sha256:bb
    # via click
jeepney==0.9.0 ; sys_platform == 'linux' \\
    --hash=sha256:cc
lark==1.3.1 \\
    --hash=sha256:dd
zipp==3.23.0 ; python_full_version < '3.12' \\
    --hash=sha256:ee
"""


def test_the_locks_markers_are_read_as_windows_would():
    assert [line.split() for line in wheels.as_on_windows(LOCKED, "3.13").splitlines()] == [
        ["colorama==0.4.6", "--hash=sha256:aa", "--hash=sha256:bb"],
        ["lark==1.3.1", "--hash=sha256:dd"],
    ]


def test_a_python_zip_tells_its_version_or_is_refused(tmp_path):
    for name, members in (
        ("right.zip", ["python312._pth", "python312.dll", "LICENSE.txt"]),
        ("wrong.zip", ["README"]),
    ):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            for member in members:
                archive.writestr(member, "Its terms")
    (licence,) = interpreter.from_zip(tmp_path / "right.zip", tmp_path)
    assert (interpreter.version_in(tmp_path), licence.text) == ("3.12", "Its terms")
    with pytest.raises(SystemExit, match="embeddable package"):
        interpreter.from_zip(tmp_path / "wrong.zip", tmp_path)


def test_a_conda_package_is_read_only_if_it_has_its_hash(tmp_path, monkeypatch):
    def packed(files):
        with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
            for name, content in files.items():
                (member := tarfile.TarInfo(name)).size = len(content)
                archive.addfile(member, io.BytesIO(content))
        return zstandard.compress(buffer.getvalue())

    index = json.dumps({"name": "part", "version": "1.0", "license": "MIT"}).encode()
    with zipfile.ZipFile(path := tmp_path / "part-1.0-0.conda", "w") as archive:
        archive.writestr("pkg-part-1.0-0.tar.zst", packed({"Library/bin/part.dll": b"code"}))
        archive.writestr(
            "info-part-1.0-0.tar.zst", packed({"info/index.json": index, "info/licenses/A": b"Terms"})
        )
    monkeypatch.setattr(conda_forge, "CHANNEL", tmp_path.as_uri())
    monkeypatch.setattr(conda_forge, "DOWNLOADS", tmp_path / "downloads")
    found = conda_forge.package(path.stem, hashlib.sha256(path.read_bytes()).hexdigest())
    assert (found.files, found.licence.text) == ({"Library/bin/part.dll": b"code"}, "Terms")
    with pytest.raises(SystemExit, match="hash"):
        conda_forge.package(path.stem, "0" * 64)
    with pytest.raises(SystemExit, match="Cannot fetch other"):
        conda_forge.package("other", "0" * 64)


@pytest.mark.skipif(not shutil.which(wine.COMPILER), reason="MinGW is not installed")
def test_a_dll_must_be_where_windows_would_look(tmp_path):
    def compiled(target, code, *linked):
        target.parent.mkdir(parents=True, exist_ok=True)
        (source := tmp_path / "code.c").write_text(code)
        subprocess.run([wine.COMPILER, "-shared", "-o", target, source, *linked], check=True)
        return target

    program = tmp_path / "program"
    helper = compiled(program / "lib/other/helper.dll", "int help(void) { return 1; }")
    compiled(program / "lib/one/one.pyd", "int help(void); int work(void) { return help(); }", helper)
    assert linking.missing(program) == ["lib/one/one.pyd needs helper.dll"]
    (program / "lib/one.libs").mkdir()
    shutil.copy(helper, program / "lib/one.libs")
    assert linking.missing(program) == []
