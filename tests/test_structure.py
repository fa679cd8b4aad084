"""Imports point one way."""

import ast

from tests.conftest import ROOT

MAY_IMPORT = {
    "engines": set(),
    "formats": set(),
    "proof": set(),
    "report": set(),
    "solve": {"engines", "proof"},
    "api": {"formats", "proof", "report", "solve"},
    "cli": {"api", "formats", "proof", "report", "solve"},
    "__init__": {"api"},
    "__main__": {"cli"},
}
SOLVERS = {"networkx", "ortools", "pylmcf", "scipy"}
SOURCES = sorted(path.relative_to(ROOT / "netfix") for path in (ROOT / "netfix").rglob("*.py"))


def test_layers():
    for path in SOURCES:
        layer, nodes = (
            path.parts[0].removesuffix(".py"),
            list(ast.walk(ast.parse((ROOT / "netfix" / path).read_text()))),
        )
        modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
        modules += [
            f"{node.module}.{alias.name}" for node in nodes if isinstance(node, ast.ImportFrom) for alias in node.names
        ]
        layers = {module.split(".")[1] for module in modules if module.startswith("netfix.")} & MAY_IMPORT.keys()
        assert layers <= MAY_IMPORT.get(layer, set()) | {layer}, path
        assert layer == "engines" or not SOLVERS & {module.split(".")[0] for module in modules}, path
