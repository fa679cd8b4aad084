"""What modelling libraries do to names when they write a file."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

_PYOMO_CONSTRAINT = re.compile(r"(?:c_[elu]|r_[lu])_(.+)_")
_PULP_TUPLE = re.compile(r"(.+?)_?\((.*(?:'|,_).*)\)")
_LINOPY_NUMBER = re.compile(r"(.+[)\]])#\d+")
_ANY_LINOPY_NUMBER = re.compile(r".+#\d+")
_NUMBERED = re.compile(r"(?:[cr]_[elu]_)?(?:_?[cr]|x|v|row|col|con|var)_?\d+(?:\(\d+\))?_?", re.IGNORECASE)
# Variables that stand for a constant, each with its value and the constraint that may hold it there.
CONSTANTS = {"ONE_VAR_CONSTANT": (1, "c_e_ONE_VAR_CONSTANT"), "__dummy": (0, "_dummy"), "Constant": (1, "")}
_OPENING_COMMENTS = re.compile(r"(?:\s*+[\\*][^\r\n]*+)*+")
# How each library opens its files. PuLP's sign is the least distinct, so it comes last.
_SIGNS = {
    "Pyomo": r"^\\?\* Source:? +Pyomo",
    "Gurobi": r"for model browsing|\* Signature: 0x",
    "HiGHS": r"written by HiGHS",
    "GLPK": r"^\\?\* Problem:",
    "linopy": r"^(?:min|max)(?:\r?\n){2}obj:\r?\n",
    "PuLP": r"^\*SENSE:|^\\\* .*\*\\\s+M(?:in|ax)imize|\A\\\* ",
}
_HOW_TO_NAME = {
    "Pyomo": "write it with io_options={'symbolic_solver_labels': True}",
    "PuLP": "name each constraint, as in problem += x <= 5, 'capacity', and do not write with rename=True",
    "Gurobi": "give name= to addVars and addConstrs, with no spaces or colons in the names or their keys",
    "linopy": "write it with to_file(path, explicit_coordinate_names=True)",
    "GLPK": "write it with --wfreemps or --wlp, since fixed MPS has room for only 8 characters",
    "HiGHS": "give name= to addVariable and addConstr",
}
_HOW_TO_NAME_ANYWHERE = (
    "name them in the model, with no spaces or colons, and export the names "
    "(symbolic_solver_labels in Pyomo, explicit_coordinate_names in linopy)"
)


def label_of(name: str) -> str | None:
    """The name without what Pyomo, PuLP or linopy added to it, or None if they added nothing."""
    if name.endswith("_") and (match := _PYOMO_CONSTRAINT.fullmatch(name)):
        return match[1]
    if "#" in name and (match := _LINOPY_NUMBER.fullmatch(name)):
        return match[1]
    if "_(" in name and name.endswith(")") and len(name) < 1000 and (match := _PULP_TUPLE.fullmatch(name)):
        keys = (key.strip("'\"") for key in match[2].rstrip(",").split(",_"))
        return f"{match[1]}({','.join(keys)})"
    return None


def labels_of(names: Sequence[str]) -> Callable[[int], str | None]:
    """Gives a quantity's label. If every name ends in # and a number, linopy added that even to those without keys."""
    if all(map(_ANY_LINOPY_NUMBER.fullmatch, names)):
        return lambda quantity: names[quantity].rpartition("#")[0]
    return lambda quantity: label_of(names[quantity])


def scaffolding(
    variables: Sequence[str], constraints: Sequence[str], is_fixed_at: Callable[[int, int], bool]
) -> list[int]:
    """The quantities that a library adds in order to write a constant."""
    found = []
    for name in CONSTANTS.keys() & variables:
        variable = variables.index(name)
        value, holder = CONSTANTS[name]
        if holder in constraints:
            found += [variable, len(variables) + constraints.index(holder)]
        elif is_fixed_at(variable, value):
            found.append(variable)
    return found


def distinct_names(names: Iterable[str]) -> list[str]:
    """The names, with a number after each that has come before."""
    names = list(names)
    taken, seen = set(names), Counter[str]()
    if len(taken) == len(names):
        return names
    for at, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            while f"{name}#{seen[name]}" in taken:
                seen[name] += 1
            names[at] = f"{name}#{seen[name]}"
            taken.add(names[at])
    return names


def note_on_names(variables: Sequence[str], constraints: Sequence[str], writer: str | None) -> list[str]:
    """How to export names, if they are mere numbers."""
    kinds = {"constraints": constraints, "variables": variables}
    numbered = {kind: names for kind, names in kinds.items() if _are_numbered(names)}
    if not numbered:
        return []
    advice = f"in {writer}, {_HOW_TO_NAME[writer]}" if writer else _HOW_TO_NAME_ANYWHERE
    examples = ", ".join(next(filter(_NUMBERED.fullmatch, names)) for names in numbered.values())
    return [f"The {' and '.join(numbered)} have numbers for names ({examples}). To see your own, {advice}."]


def _are_numbered(names: Sequence[str]) -> bool:
    sample = names[:: len(names) // 200 + 1]
    return 2 * sum(bool(_NUMBERED.fullmatch(name)) for name in sample) > len(sample)


def writer_of(text: str) -> str | None:
    """The library that wrote a file, if the file's first lines show it. Comments may have been added above them."""
    comments = _OPENING_COMMENTS.match(text)
    opening = text[: (comments.end() if comments else 0) + 1000]
    return next((writer for writer, sign in _SIGNS.items() if re.search(sign, opening, re.MULTILINE)), None)
