"""Max-flow and min-cost flow on integer vectors. Only this package imports solver libraries."""

from importlib.util import find_spec

INSTALL_FAST = 'run pip install ".[fast]" in the netfix folder'


def fast_installed() -> bool:
    return all(find_spec(name) for name in ("numpy", "ortools", "pylmcf"))
