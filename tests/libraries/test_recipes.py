"""Each library's recipe works as printed, and what it gives can be verified, saved and shown."""

import re

import pytest

import netfix
from tests.conftest import ROOT
from tests.libraries.conftest import calliope_of

PAGE = (ROOT / "docs/formats/libraries.md").read_text()
RECIPES = dict(re.findall(r"^#+ ([^\n]+)\n[^`]*```python\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE))
CALLIOPE = {"Calliope": "0.7", "Calliope 0.6": "0.6"}


def test_every_recipe_is_found():
    assert len(RECIPES) == PAGE.count("```python")


@pytest.mark.parametrize("heading", RECIPES, ids=lambda heading: re.sub(r"\W", "_", heading))
def test_recipe(heading):
    pytest.importorskip(re.match(r"\w+ (\w+)", RECIPES[heading])[1])
    if heading in CALLIOPE:
        calliope_of(CALLIOPE[heading])
    names = {}
    exec(RECIPES[heading], names)
    result = names["result"]
    assert result.status == "repaired"
    result.save("repaired.lp")
    assert netfix.check("repaired.lp").status == "feasible"
    if heading != "cvxpy":
        assert not re.search(r"netfix-\w{8}|model\.(lp|mps|rew)|\bline \d", result.report() + result.to_json())
