"""The last words of a refusal that is about the layout of tables."""

from netfix.base.errors import InputError

_MAP = "; or draft a map of the layout with netfix map"
_SOLVER = "; or read the workbook's Solver model with --solver"


def or_a_map(hint: str) -> str:
    return hint + _MAP


def is_about_layout(error: InputError) -> bool:
    return any(fault.hint.endswith((_MAP, _SOLVER)) for fault in error.faults)


def pointing_to_solver(error: InputError) -> InputError:
    """The same refusal, for a workbook that holds a model."""
    return InputError(*(fault._replace(hint=fault.hint.replace(_MAP, _SOLVER)) for fault in error.faults))
