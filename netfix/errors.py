"""Everything that can stop a run, in words for the user."""

from typing import NamedTuple

from netfix.text import visible

MOST_FAULTS = 20


class NetfixError(Exception):
    """netfix could not give an answer."""


class Fault(NamedTuple):
    """One thing wrong with the input: its place, the fault and the remedy."""

    message: str
    hint: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = f"{visible(self.file or 'netfix')}{f':{self.line}' if self.line else ''}"
        return f"{place}: {self.message}\n  hint: {self.hint}"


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


class Faults:
    """Collects faults, so that a user can mend a file in one pass."""

    def __init__(self) -> None:
        self.found: list[Fault] = []

    def add(self, message: str, hint: str, file: str | None, line: int | None = None) -> None:
        self.found.append(Fault(message, hint, file, line))
        if len(self.found) > 25 * MOST_FAULTS:
            self.raise_any()

    def raise_any(self) -> None:
        if self.found:
            distinct = dict.fromkeys(self.found)
            raise InputError(*sorted(distinct, key=lambda fault: (fault.file or "", fault.line or 0)))


class SelfCheckError(NetfixError):
    """An answer failed netfix's own checks, so it is withheld."""

    def __str__(self) -> str:
        fault = f"internal check failed: {self.args[0]}"
        return str(Fault(fault, "this is a bug in netfix; please report it with the input file"))


class TimeLimitError(NetfixError):
    """The time limit passed before there was an answer."""
