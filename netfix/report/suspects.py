"""The suspects in words: the series that would each be enough alone."""

from collections.abc import Sequence
from typing import NamedTuple

from netfix.base.text import counted
from netfix.model.goal import to_paste
from netfix.model.results import Findings, Suspect
from netfix.report.amounts import amount, figure
from netfix.report.changes import move
from netfix.report.names import for_keys, model_name, name, unbroken
from netfix.report.naming import Namer
from netfix.report.wording import step

NONE_IS_ENOUGH = "No one limit or series is enough alone: more than one thing must give."
_IN_SUMS, _IN_RULES_AND_SUMS = "A wrong coefficient would look the same.", "Check coefficients too, above all a rule's."
_MOST_PATTERNS = 3


class SuspectRow(NamedTuple):
    name: str
    changes: str
    remark: str


def to_tell(result: Findings) -> list[Suspect] | None:
    """That there is none goes without saying where no repair is permitted, or none is needed."""
    return result.suspects if result.suspects or result.status == "repaired" else None


def heading(suspects: Sequence[Suspect]) -> str:
    if not any(suspect.tried for suspect in suspects):
        return "Only these could be enough alone" if len(suspects) > 1 else "Only this could be enough alone"
    return "Any one of these would be enough alone" if len(suspects) > 1 else "This would be enough alone"


def rows(suspects: Sequence[Suspect], namer: Namer, explains: bool = True) -> list[SuspectRow]:
    """With `explains`, the first rule says what that means."""
    found = []
    for suspect in suspects:
        count = counted(suspect.count, "change") if suspect.count is not None else "not tried"
        remarks = [_largest(suspect, namer)]
        if is_rule(suspect):
            remarks.append("a rule, so look at its coefficients" if explains else unbroken("a rule"))
            explains = False
        found.append(SuspectRow(_name(suspect, namer), unbroken(count), "; ".join(filter(None, remarks))))
    return found


def advice(suspects: Sequence[Suspect], namer: Namer, is_explained: bool) -> str:
    """What their rows and the command leave unsaid; may be empty. `is_explained`: a row says what a rule means."""
    words = ["The first need not be the cause."] if len(suspects) > 1 else []
    has_rule = any(map(is_rule, suspects)) and not is_explained
    if any(each.largest and not is_rule(each) and len(namer.coefficients(each.largest)) > 1 for each in suspects):
        words.append(_IN_RULES_AND_SUMS if has_rule else _IN_SUMS)
    elif has_rule:
        words.append("For a rule, look at its coefficients.")
    return " ".join(words)


def is_rule(suspect: Suspect) -> bool:
    """Whether to say so. Where the largest change is of a number, that number is the first thing to look at."""
    return suspect.rule and not (suspect.largest and suspect.largest.old)


def _name(suspect: Suspect, namer: Namer) -> str:
    change = suspect.largest
    if change and (spelt := namer.by_terms(change)):
        return spelt if namer.is_alone(change) else f"{spelt} and the like"
    if change and suspect.count == 1 and namer.is_alone(change):
        return namer.one(change)
    return name(namer.short(suspect.name))


def _largest(suspect: Suspect, namer: Namer) -> str:
    if (change := suspect.largest) is None:
        return ""
    old, new = figure(change.old), figure(change.new)
    if is_rule(suspect):
        size = f"by {amount(step(change))}"
    else:
        size = move(change, namer) if old.lstrip("~") == new.lstrip("~") else f"from {old} to {new}"
    if suspect.count == 1 and (namer.is_alone(change) or namer.by_terms(change)):
        return unbroken(size)
    where = for_keys(f"{namer.keys_under(suspect.name, change)} {namer.when([change])}".strip())
    where = where if suspect.count == 1 else f"most {where}"
    return f"{unbroken(where)}, {unbroken(size)}"


def command(suspects: Sequence[Suspect], in_python: bool) -> tuple[str, str] | None:
    """A lead, and the options that repair with the first suspect alone. None if they would be too many."""
    first = suspects[0]
    patterns = first.patterns
    if len(patterns) > _MOST_PATTERNS and first.largest and first.count == 1:
        patterns = [model_name(first.largest) or ""]
    if len(patterns) > _MOST_PATTERNS:
        return None
    verb = "take" if first.tried else "try"
    return f"To {verb} {'the first' if len(suspects) > 1 else 'it'}:", to_paste(in_python, ["*"], patterns)
