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
from netfix.formats.tables.vocabulary import ALIASES
from tests.conftest import ROOT, needs_fast

PAGES = {path: path.read_text() for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]}


# On these pages each block goes on from the one before.
WALK_THROUGHS = ("guide", "since", "finding-a-mistake")
# tests/libraries runs this page.
RECIPES = "libraries"
# A command after "$ ", with any further lines after "> " while a quote is open.
COMMAND = re.compile(r"^\$ ((?:[^'\n]|'[^']*')*)\n", re.MULTILINE)


def blocks_of(text, languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    # .ci/run covers the set-up commands.
    return [(language, body) for language, body in found if language in languages and not body.startswith("make ")]


def blocks(*languages):
    return [
        pytest.param(language, body, id=f"{path.stem}-{language}", marks=[needs_fast] if "fewest" in body else [])
        for path, text in PAGES.items()
        if path.stem not in (*WALK_THROUGHS, RECIPES)
        for language, body in blocks_of(text, languages)
    ]


def shell(script, folder):
    settings = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    settings |= {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "COLUMNS": "80"}
    settings |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    for role in ("AUTHOR", "COMMITTER"):
        settings |= {f"GIT_{role}_NAME": "test", f"GIT_{role}_EMAIL": "test@example.com"}
    return subprocess.run(
        ["bash", "-eo", "pipefail", "-c", script], cwd=folder, env=settings, capture_output=True, text=True
    )


def run_block(language, body, folder):
    """Every command of a script succeeds. A console session prints what it shows, and may find a plan infeasible."""
    if language == "sh":
        done = shell(body, folder)
        assert done.returncode == 0, done.stderr
        return
    commands = [command.replace("\n> ", "\n") for command in COMMAND.findall(body)]
    done = shell("\n".join(f"{command} || [ $? = 1 ]" for command in commands), folder)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    assert done.stdout == COMMAND.sub("", body)


@pytest.mark.parametrize(("language", "body"), blocks("sh", "console"))
def test_commands(tmp_path, language, body):
    if body.startswith("parallel") and not shutil.which("parallel"):
        pytest.skip("needs GNU parallel")
    shutil.copytree(ROOT / "samples", tmp_path / "samples")
    run_block(language, body, tmp_path)


@pytest.mark.parametrize("page", WALK_THROUGHS)
def test_walk_throughs(tmp_path, page):
    text = PAGES[ROOT / f"docs/{page}.md"]
    if "git init" in text and not shutil.which("git"):
        pytest.skip("needs git")
    for language, body in blocks_of(text, ("sh", "console", "python")):
        if language == "python":
            # Its first line names the file to save it in.
            (tmp_path / body.split()[1]).write_text(body)
        else:
            run_block(language, body, tmp_path)


@pytest.mark.parametrize(("language", "body"), blocks("yaml", "csv", "gml"))
def test_networks(write, language, body):
    assert netfix.repair(write(f"net.{language}", body)).status == "repaired"


@pytest.mark.parametrize(("language", "body"), blocks("python"))
def test_python(language, body):
    names = {}
    exec(body, names)
    assert names["result"].status == "repaired"


def test_the_readme_shows_the_suspects_of_the_walk_through():
    ((_, shown),) = blocks_of(PAGES[ROOT / "README.md"], ("text",))
    assert shown in PAGES[ROOT / "docs/finding-a-mistake.md"]


@needs_fast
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
        for target, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            linked = path.parent / target if target else path
            assert linked.exists()
            if heading:
                titles = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.MULTILINE)
                assert heading in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles], path
