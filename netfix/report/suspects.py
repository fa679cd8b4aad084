"""The suspects in words: the series that would each be enough alone."""

from collections.abc import Sequence
from typing import NamedTuple

from netfix.base.text import counted
from netfix.model.results import Suspect
from netfix.report.amounts import amount
from netfix.report.changes import move
from netfix.report.hints import only_these_option
from netfix.report.names import model_name, name
from netfix.report.naming import Namer
from netfix.report.wording import step

NONE_IS_ENOUGH = "No one limit or series is enough alone: more than one thing must give."
_MOST_PATTERNS = 3


class SuspectRow(NamedTuple):
    name: str
    changes: str
    remark: str


def heading(suspects: Sequence[Suspect]) -> str:
    if not any(suspect.tried for suspect in suspects):
        return "Only one of these could be enough alone" if len(suspects) > 1 else "Only this could be enough alone"
    return "Any one of these would be enough alone" if len(suspects) > 1 else "This would be enough alone"


def rows(suspects: Sequence[Suspect], namer: Namer) -> list[SuspectRow]:
    first_rule = next((suspect for suspect in suspects if suspect.rule and suspect.tried), None)
    found = []
    for suspect in suspects:
        count = counted(suspect.count, "change") if suspect.count is not None else "not tried"
        remarks = [_largest(suspect, namer)]
        if suspect.rule:
            remarks.append("a rule, so look at its coefficients" if suspect is first_rule else "a rule")
        found.append(SuspectRow(_name(suspect, namer), name(count), "; ".join(filter(None, remarks))))
    return found


def _name(suspect: Suspect, namer: Namer) -> str:
    """One change that has no running key is best told by its own name."""
    change = suspect.largest
    if change and (spelt := namer.by_terms(change)):
        return spelt if suspect.count == 1 else f"{spelt} and the like"
    if change and suspect.count == 1 and namer.key(change) is None:
        return namer.one(change)
    return name(namer.short(suspect.name))


def _largest(suspect: Suspect, namer: Namer) -> str:
    if (change := suspect.largest) is None:
        return ""
    size = name(f"by {amount(step(change))}") if suspect.rule and not change.old else move(change)
    if suspect.count == 1:
        when = namer.when([change])
        return f"{when}, {size}" if when else size
    return f"most {namer.when([change]) or f'at {namer.one(change)}'}, {size}"


def command(suspects: Sequence[Suspect]) -> tuple[str, str] | None:
    """A lead, and the options that repair with the first suspect alone. None if they would be too many."""
    first = suspects[0]
    patterns = first.patterns
    if len(patterns) > _MOST_PATTERNS and first.largest and first.count == 1:
        patterns = [model_name(first.largest) or ""]
    if len(patterns) > _MOST_PATTERNS:
        return None
    verb = "take" if first.tried else "try"
    return f"To {verb} {'the first' if len(suspects) > 1 else 'it'}:", only_these_option(patterns)
