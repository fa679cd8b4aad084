"""Imports point one way, and what is meant to stand in one place does."""

import ast
from collections import defaultdict
from functools import cache

from tests.conftest import ROOT

BELOW = {"base", "model"}
MAY_IMPORT = {
    "base": set(),
    "model": {"base"},
    "engines": {"base"},
    "formats": BELOW,
    "proof": BELOW,
    "report": BELOW,
    "solve": {*BELOW, "engines", "proof"},
    "api": {*BELOW, "formats", "proof", "report", "solve"},
    "cli": {*BELOW, "api", "formats", "report"},
    "__init__": {*BELOW, "api"},
    "__main__": {"cli"},
}
ONLY_IN = dict.fromkeys(("networkx", "ortools", "pylmcf", "scipy", "highspy"), "engines/")
ONLY_IN |= dict.fromkeys(("signal", "ctypes", "subprocess", "resource"), "base/system.py")
ONLY_IN |= {"click": "cli/", "yaml": "formats/yaml/", "openpyxl": "formats/workbook/"}


@cache
def statements():
    """Every import and class in the package, with its file."""
    return [
        (path.relative_to(ROOT / "netfix").as_posix(), node)
        for path in sorted((ROOT / "netfix").rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Import | ast.ImportFrom | ast.ClassDef)
    ]


def imports():
    for path, node in statements():
        if not isinstance(node, ast.ClassDef):
            for alias in node.names:
                module = f"{node.module}.{alias.name}" if isinstance(node, ast.ImportFrom) else alias.name
                yield path, module.split(".")


def test_a_class_name_has_one_meaning():
    homes = defaultdict(list)
    for path, node in statements():
        if isinstance(node, ast.ClassDef):
            homes[node.name.lstrip("_")].append(path)
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_layers():
    for path, module in imports():
        layer = path.split("/")[0].removesuffix(".py")
        assert module[0] != "netfix" or module[1] in {*MAY_IMPORT[layer], layer, "__version__"}, (path, module)


def test_libraries_have_one_importer():
    for path, module in imports():
        assert path.startswith(ONLY_IN.get(module[0], "")), (path, module)


def test_explaining_is_apart_from_repairing():
    for path, module in imports():
        if path.startswith("solve/flows/explain/"):
            assert module[2:4] not in (["flows", "objectives"], ["flows", "repair"]), path
        if path.startswith("solve/flows/objectives/"):
            assert module[2:4] != ["flows", "explain"], path
