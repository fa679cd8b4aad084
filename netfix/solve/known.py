"""What a run knows before its end, in one line: for progress, and for an error that ends the run."""

from netfix.base.errors import InputError
from netfix.base.exact import format_roughly, size_of
from netfix.base.text import counted, listed, visible
from netfix.model.results import Bottleneck, Findings

_MOST_NAMES = 3


def known_so_far(result: Findings) -> str:
    """The check's verdict and its first conflict."""
    if result.status == "feasible":
        return _verdict(result)
    first, count = result.bottlenecks[0], len(result.bottlenecks)
    which = "it is" if count == 1 else "the first is"
    where = visible(listed(_names(first) if result.is_model else first.nodes, _MOST_NAMES))
    return f"{_verdict(result)}, with {counted(count, 'bottleneck')}; {which} at {where}"


def with_verdict(error: InputError, result: Findings) -> InputError:
    """A refusal to repair, such as for a cost without a floor, must not hide that the input is infeasible."""
    first, *others = error.faults
    return InputError(first._replace(message=f"{_verdict(result)}; in seeking a repair, {first.message}"), *others)


def _verdict(result: Findings) -> str:
    what = "model" if result.is_model else "network"
    if result.status == "feasible":
        return f"the {what} is feasible"
    if result.shortfall_at_least == 0:
        return "HiGHS found the model infeasible in whole numbers"
    if result.shortfall_at_least is not None:
        return f"the {what} is infeasible, at least {format_roughly(result.shortfall_at_least)} short"
    return f"the {what} is infeasible, {format_roughly(result.shortfall)} short"


def _names(conflict: Bottleneck) -> list[str]:
    """Of its bounds, those that count for most first."""
    terms = sorted(conflict.bounds, key=lambda term: -size_of(term.value) * (term.weight or 1))
    return list(dict.fromkeys(term.label or term.constraint or term.variable or "" for term in terms))
