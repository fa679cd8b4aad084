"""Max-flow and min-cost flow on integer vectors. Only this package imports solver libraries."""

from importlib.util import find_spec

from netfix.base.errors import install_hint

INSTALL_FAST = install_hint("fast")


def fast_installed() -> bool:
    return all(find_spec(name) for name in ("numpy", "ortools", "pylmcf"))
