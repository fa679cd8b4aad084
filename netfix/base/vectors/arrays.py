"""numpy, imported on first use, since a small run does not need it and a plain install does not have it."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, cast

from netfix.base.vectors.kinds import Vector


class _LazyNumpy:
    def __getattr__(self, name: str) -> object:
        setattr(self, name, found := getattr(import_module("numpy"), name))
        return found


if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
else:
    np = _LazyNumpy()

__all__ = ["as_vector", "np", "numpy_installed"]


@cache
def numpy_installed() -> bool:
    try:
        return bool(import_module("numpy"))
    except ImportError:
        return False


def as_vector(array: "NDArray[np.generic]") -> Vector:
    """An array under the type that it shares with plain vectors."""
    return cast(Vector, array)
