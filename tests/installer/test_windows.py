"""The parts of the Windows build that need no Wine."""

import shutil
import subprocess
import zipfile

import pytest

from windows import downloads, linking, wine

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
    assert [line.split() for line in downloads.as_on_windows(LOCKED, "3.13").splitlines()] == [
        ["colorama==0.4.6", "--hash=sha256:aa", "--hash=sha256:bb"],
        ["lark==1.3.1", "--hash=sha256:dd"],
    ]


def test_a_python_zip_tells_its_version_or_is_refused(tmp_path):
    for name, member in (("right.zip", "python312._pth"), ("wrong.zip", "README")):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr(member, "")
    assert downloads.unpack_python(tmp_path / "right.zip", tmp_path) == "3.12"
    with pytest.raises(SystemExit, match="embeddable package"):
        downloads.unpack_python(tmp_path / "wrong.zip", tmp_path)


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
