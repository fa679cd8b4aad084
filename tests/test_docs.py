"""The README and the manual work as printed."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import netfix
from netfix.cli.commands import main
from netfix.formats.tables.keys import ALIASES
from tests.conftest import ROOT

PAGES = {path: path.read_text() for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]}


def blocks(*languages):
    return [
        pytest.param(language, body, id=f"{path.stem}-{language}")
        for path, text in PAGES.items()
        for language, body in re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
        # .ci/run covers the set-up commands.
        if language in languages and not body.startswith("make ")
    ]


@pytest.mark.parametrize(("language", "body"), blocks("sh", "console"))
def test_commands(tmp_path, language, body):
    if body.startswith("parallel") and not shutil.which("parallel"):
        pytest.skip("needs GNU parallel")
    shutil.copytree(ROOT / "samples", tmp_path / "samples")
    script = body if language == "sh" else "\n".join(re.findall(r"^\$ (.*)", body, re.MULTILINE))
    settings = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "COLUMNS": "80"}
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", script], cwd=tmp_path, env=settings, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert language == "sh" or done.stdout == re.sub(r"^\$ .*\n", "", body, flags=re.MULTILINE)


@pytest.mark.parametrize(("language", "body"), blocks("yaml", "csv", "gml"))
def test_networks(write, language, body):
    assert netfix.repair(write(f"net.{language}", body)).status == "repaired"


@pytest.mark.parametrize(("language", "body"), blocks("python"))
def test_python(language, body):
    names = {}
    exec(body, names)
    assert names["result"].status == "repaired"


def test_the_table_of_objectives():
    rows = re.findall(
        r"^\| (\w+) \|.*?\|.*?\|" + r" (\d+) \|" * 4 + "$", PAGES[ROOT / "docs/objectives.md"], re.MULTILINE
    )
    for column, objective in enumerate(("total", "minimax", "fair", "fewest"), 1):
        result = netfix.repair(ROOT / "samples/water.yaml", objective=objective)
        found = {change.node: change.old - change.new for change in result.changes} | {"Penalty": result.penalty}
        assert {row[0]: int(row[column]) for row in rows if row[column] != "0"} == found


def test_every_command_option_and_header_is_documented():
    for name, command in main.commands.items():
        options = [flag for parameter in command.params for flag in parameter.opts if flag.startswith("-")]
        assert [word for word in (f"netfix {name}", *options) if word not in PAGES[ROOT / "docs/commands.md"]] == []
    assert set(ALIASES) <= set(re.findall(r"\w+", PAGES[ROOT / "docs/formats/tables.md"].lower()))


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target, heading in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
            assert (path.parent / target).exists()
            assert not heading or f"# {heading.replace('-', ' ')}\n" in (
                path.parent / target
            ).read_text().lower().replace("-", " ")
