import shlex
import sys
import tomllib
from pathlib import Path

import pytest

from netfix.base import errors

DECLARED = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]["optional-dependencies"]


@pytest.mark.parametrize("extra", ["fast", "excel"])
@pytest.mark.parametrize(
    ("has_pip", "has_uv", "start"),
    [
        (True, True, ["/my tools/python", "-m", "pip", "install"]),
        (False, True, ["uv", "pip", "install", "--python", "/my tools/python"]),
        (False, False, ["pip", "--python", "/my tools/python", "install"]),
    ],
)
def test_the_install_hint_names_this_python_and_the_declared_libraries(monkeypatch, extra, has_pip, has_uv, start):
    monkeypatch.setattr(sys, "executable", "/my tools/python")
    monkeypatch.setattr(errors, "find_spec", lambda name: has_pip)
    monkeypatch.setattr("shutil.which", lambda name: has_uv)
    assert shlex.split(errors.install_hint(extra)) == ["run", *start, *DECLARED[extra]]
