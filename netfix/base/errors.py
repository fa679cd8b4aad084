"""Everything that can stop a run, in words for the user."""

import errno
import os
import shlex
import sys
from importlib.util import find_spec
from typing import NamedTuple

from netfix.base.text import visible

MOST_FAULTS = 20
# The libraries of each extra, as in pyproject.toml. Each is imported under the name that installs it.
EXTRAS = {
    "fast": ["gmpy2>=2.2", "highspy>=1.16.1", "numpy>=2.0", "ortools>=9.12.4544", "pylmcf>=1.3"],
    "excel": ["openpyxl>=3.1.2,<4"],
}
_SIGNS_OF_NO_MEMORY = ["can't start new thread", "failed to map segment", "bad_alloc", "Cannot allocate memory"]
_SIGNS_OF_NO_MEMORY += ["without exception set", "without setting an exception", "can't allocate lock"]


class NetfixError(Exception):
    """netfix could not give an answer."""


class Place(NamedTuple):
    """Where something is stated: a line of a file, a cell of a sheet, or an item of a Python object."""

    file: str | None = None
    line: int | None = None
    sheet: str | None = None
    cell: str | None = None
    item: str | None = None

    def __str__(self) -> str:
        if self.sheet is not None:
            return visible(f"{self.file}:{self.sheet}" + (f"!{self.cell}" if self.cell else ""))
        return visible(self.item or self.file or "netfix") + (f":{self.line}" if self.line else "")

    def fault(self, message: str, hint: str) -> "Fault":
        if self.sheet is None and self.item is None:
            return Fault(message, hint, self.file, self.line)
        return Fault(message, hint, str(self))

    def refusal(self, message: str, hint: str) -> "InputError":
        return InputError(self.fault(message, hint))


class Fault(NamedTuple):
    """One thing wrong or doubtful in the input: its place, the fault and the remedy."""

    message: str
    hint: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return f"{Place(self.file, self.line)}: {self.message}\n  hint: {self.hint}"

    def as_warning(self) -> str:
        return f"{Place(self.file, self.line)}: {self.message}; {self.hint}"


class InputError(NetfixError, ValueError):
    """The input or the options are wrong."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:MOST_FAULTS]]
        if len(self.faults) > MOST_FAULTS:
            lines.append(f"There are more errors; these are the first {MOST_FAULTS}.")
        return "\n".join(lines)


def refusal(message: str, hint: str, file: str | None = None, line: int | None = None) -> InputError:
    return InputError(Fault(message, hint, file, line))


def missing_libraries(extra: str) -> list[str]:
    """The names of the extra's libraries that are not installed. It imports none of them."""
    names = [requirement.partition(">")[0] for requirement in EXTRAS[extra]]
    return [name for name in names if not find_spec(name)]


def install_hint(extra: str) -> str:
    """The hint `run COMMAND`, where the command adds an extra to the Python that is running.

    It names the extra's libraries and not netfix: there may be no clone, and netfix is not on PyPI.
    """
    python = sys.executable or "python"
    if os.name == "posix":
        python = shlex.quote(python)
    elif " " in python:
        python = f'"{python}"'
    libraries = " ".join(f'"{requirement}"' for requirement in EXTRAS[extra])
    if find_spec("pip"):
        return f"run {python} -m pip install {libraries}"
    # uv makes environments that have no pip.
    from shutil import which

    installer = f"uv pip install --python {python}" if which("uv") else f"pip --python {python} install"
    return f"run {installer} {libraries}"


class Faults:
    """Collects faults, so that a user can mend a file in one pass."""

    def __init__(self) -> None:
        self.found: list[Fault] = []

    def add(self, message: str, hint: str, file: str | None, line: int | None = None) -> None:
        self.add_at(Place(file, line), message, hint)

    def add_at(self, place: Place, message: str, hint: str) -> None:
        self.found.append(place.fault(message, hint))
        if len(self.found) > 25 * MOST_FAULTS:
            self.raise_any()

    def raise_any(self) -> None:
        if self.found:
            distinct = dict.fromkeys(self.found)
            raise InputError(*sorted(distinct, key=_reading_order))


def _reading_order(fault: Fault) -> tuple[str, int]:
    """Faults in cells and items have no line, and stay in the order in which they were found."""
    return (fault.file or "", fault.line) if fault.line else ("", 0)


class SelfCheckError(NetfixError):
    """An answer failed netfix's own checks, so it is withheld."""

    def __str__(self) -> str:
        fault = f"internal check failed: {self.args[0]}"
        return str(Fault(fault, "this is a bug in netfix; please report it with the input file"))


class TimeLimitError(NetfixError):
    """The time limit passed before there was an answer."""


def blame(error: BaseException, file: str | None = None) -> str:
    """The message for any exception. What the machine lacks is no bug in netfix."""
    if isinstance(error, NetfixError):
        return str(error)
    cause: BaseException | None = error
    while cause:
        is_full = isinstance(cause, OSError) and cause.errno == errno.ENOMEM
        if is_full or isinstance(cause, MemoryError) or any(sign in str(cause) for sign in _SIGNS_OF_NO_MEMORY):
            return str(Fault("there is not enough memory for this network", "free some, or split the network", file))
        cause = cause.__cause__ or cause.__context__
    if isinstance(error, OSError) and error.strerror:
        return str(Fault(f"the system reports: {error.strerror}", "check the free space and the system's limits", file))
    if isinstance(error, ImportError):
        return str(Fault(f"a library failed to load: {visible(error)[:300]}", "install netfix again", file))
    return str(SelfCheckError(visible(repr(error))))
