import os
import sys

import pytest

from installer import system_packages


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lacks these libraries")
def test_a_user_who_cannot_be_asked_gets_the_one_line(monkeypatch):
    monkeypatch.setitem(system_packages.QT_LIBRARIES, "libabsent.so.9", "libabsent9")
    monkeypatch.setattr(system_packages.shutil, "which", lambda name: name if name == "apt-get" else None)
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    missing = system_packages.missing_for_qt()
    assert "libabsent9" in missing
    assert "libegl1" not in missing
    with pytest.raises(SystemExit, match=r"sudo sh -c '.*apt-get install .*libabsent9.*'"):
        system_packages.install(missing, "open its window")
