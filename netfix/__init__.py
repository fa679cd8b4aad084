"""Explain why a model or a flow network is infeasible, and repair its bounds at the least penalty.

The names in `__all__` are the public interface. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from netfix.api import Result, check, load, repair, verify
    from netfix.base.errors import InputError, NetfixError
    from netfix.model.network import Network
    from netfix.model.results import Verdict

__version__ = "0.3.0"
__all__ = ["InputError", "NetfixError", "Network", "Result", "Verdict", "check", "load", "repair", "verify"]

_HOMES = {
    "InputError": "base.errors",
    "NetfixError": "base.errors",
    "Network": "model.network",
    "Verdict": "model.results",
}


def __getattr__(name: str) -> object:
    # Imported on first use, so that `netfix --help` loads no solver.
    if name not in __all__:
        raise AttributeError(f"module 'netfix' has no attribute {name!r}")
    return getattr(import_module(f"netfix.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
