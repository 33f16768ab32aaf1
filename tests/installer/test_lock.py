"""The lock file is what everything installs from, so it must not fall behind pyproject.toml."""

import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from environment import ROOT


def test_the_lock_has_every_dependency_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    packages = tomllib.loads((ROOT / "uv.lock").read_text(encoding="utf-8"))["package"]
    (ours,) = (package for package in packages if package["name"] == "notchcard")
    lines = project["dependencies"] + [
        line for extra in project["optional-dependencies"].values() for line in extra
    ]
    wanted = [Requirement(line) for line in lines if not line.startswith("notchcard")]
    assert {canonicalize_name(one.name) for one in wanted} == {
        one["name"] for one in ours["metadata"]["requires-dist"]
    }
    for one in wanted:
        versions = [
            package["version"] for package in packages if package["name"] == canonicalize_name(one.name)
        ]
        assert all(version in one.specifier for version in versions), one
