"""Every check of the proof is tripped by a forged result, and the results behind the forgeries are true."""

import ast
import importlib
import inspect
import pkgutil
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest

import netfix.proof
from netfix.base.errors import SelfCheckError
from netfix.proof.claims import DisprovedError
from tests.proof import forgeries
from tests.proof.forging import Honest

PROOF = Path(netfix.proof.__file__).parent
MODULES = {
    each.name: importlib.import_module(f"{forgeries.__name__}.{each.name}")
    for each in pkgutil.iter_modules(forgeries.__path__)
}
FORGERIES = [(f"{name}: {each.name}", each) for name, module in MODULES.items() for each in module.FORGERIES]
FITS = [pair for module in MODULES.values() for pair in vars(module).get("FITS", ())]
HONEST = {
    value: f"{name}.{key}"
    for name, module in MODULES.items()
    for key, value in vars(module).items()
    if isinstance(value, Honest)
}


class Call(NamedTuple):
    """A line of a file, and the function that it calls. Raising an error calls "raise"."""

    file: Path
    line: int
    callee: str


def checks_in(source):
    """Each `raise`, and each call of a function named require..., with what it calls."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Raise) and node.exc:
            yield node, "raise"
        elif isinstance(node, ast.Call):
            callee = ast.unparse(node.func).rpartition(".")[2]
            if callee.lstrip("_").startswith("require"):
                yield node, callee


@cache
def outcome(forgery):
    """The proof's objection, and the calls that were under way when it was raised."""
    calls = set()

    def record(error, *arguments):
        frame, callee = inspect.currentframe().f_back, "raise"
        while frame:
            calls.add(Call(Path(frame.f_code.co_filename), frame.f_lineno, callee))
            frame, callee = frame.f_back, frame.f_code.co_name
        Exception.__init__(error, *arguments)

    with mock.patch.object(DisprovedError, "__init__", record), mock.patch.object(SelfCheckError, "__init__", record):
        return forgery.attempt(), calls


def unforged(file, source, calls):
    for node, callee in checks_in(source):
        if not any(Call(file, line, callee) in calls for line in range(node.lineno, node.end_lineno + 1)):
            yield f"{file}:{node.lineno}: {ast.unparse(node)}"


def assert_claims(honest, verdict):
    assert verdict, verdict.reason
    for lines, expected in ((verdict.proved, honest.proves), (verdict.not_proved, honest.leaves_open)):
        assert len(lines) == len(expected), lines
        for line, words in zip(lines, expected, strict=True):
            assert words in f"{line}."
            # A claim that holds only for some whole values must say so, and no other may.
            assert line.startswith("with these") == words.startswith("with these")


@pytest.mark.parametrize("honest", HONEST, ids=HONEST.values())
def test_a_true_result_is_proved_and_no_more_is_claimed(honest):
    assert_claims(honest, honest.verdict())


@pytest.mark.parametrize(("honest", "text"), FITS, ids=range(len(FITS)))
def test_a_true_repaired_file_fits(honest, text):
    assert honest.misfit(text) is None


@pytest.mark.parametrize("forgery", [each for _, each in FORGERIES], ids=[name for name, _ in FORGERIES])
def test_a_forgery_trips_its_check(forgery):
    objection, _ = outcome(forgery)
    condition, _, words = forgery.trips.partition(": ")
    assert objection, "the false result passes"
    assert objection.startswith(f"{condition}: ") and words in objection, objection


def test_every_check_has_a_forgery():
    calls = set().union(*(outcome(forgery)[1] for _, forgery in FORGERIES))
    missing = [line for file in sorted(PROOF.rglob("*.py")) for line in unforged(file, file.read_text(), calls)]
    if missing:
        lines = "No forgery trips these checks. Add one, or delete a check that none can reach.", *missing
        pytest.fail("\n".join([*lines, "", f"{forgeries.__file__}:", forgeries.__doc__]), pytrace=False)


def test_a_check_is_not_covered_by_a_failure_in_its_arguments():
    file, source = Path("new.py"), "require(\n    holds(), 'a', 'b'\n)\nraise DisprovedError('a', 'c')"
    assert len(list(unforged(file, source, {Call(file, 2, "holds")}))) == 2
    assert not list(unforged(file, source, {Call(file, 1, "require"), Call(file, 4, "raise")}))
