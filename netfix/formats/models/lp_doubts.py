"""Points out what an LP file may state otherwise than its writer meant, or than other solvers read it."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import filterfalse

from netfix.base.bounds import UPPER
from netfix.base.errors import Fault
from netfix.base.text import listed, quoted
from netfix.formats.models import lp_syntax as lp
from netfix.formats.models.draft import Draft
from netfix.formats.models.lp_faults import LpText
from netfix.formats.models.stated import StatedModel, repeated_terms

# A name that looks like arithmetic, which the format does not have.
_ARITHMETIC = re.compile(r"\([^)]*|[^(\[/]*/[0-9.]+|[^(\[]*[\u2212\u2013\u2264\u2265].*")


def doubts_about(text: LpText, draft: Draft, unused: Sequence[str], with_constant: Collection[int]) -> Iterator[Fault]:
    """`unused` are the variables in no constraint; `with_constant`, the constraints with a number for a term."""
    variables = draft.variables

    def at_variable(name: str, message: str, hint: str) -> Fault:
        return text.place(variables.first_spots[variables.numbers[name]]).fault(f"{quoted(name)} {message}", hint)

    if name := _like_arithmetic(variables.numbers, text.syntax):
        hint = "if it is arithmetic, multiply it out, and put spaces round the numbers and the signs + - <= >="
        yield at_variable(name, "was read as the name of a variable", hint)
    if pair := _misspelt(variables.numbers, unused):
        message = f"is in no constraint, and was read as another variable than {quoted(pair[1])}"
        yield at_variable(pair[0], message, "spell them alike, and put only spaces between the names of a list")
    if with_constant:
        place = text.place(draft.constraints.first_spots[min(with_constant)])
        message = "a number without a variable stands among the terms, and was added to their sum"
        yield place.fault(message, "HiGHS would leave it out; move it over to the limit")


def doubts_about_bounds(text: LpText, draft: Draft, freed: Sequence[tuple[str, int]]) -> Iterator[Fault]:
    """Bounds that some writers use to say that there is no lower one. `freed` lost an upper bound to `free`."""
    for name, at in freed[:1]:
        message = f"{quoted(name)} is declared free after its upper bound, which was dropped"
        yield text.place(at).fault(message, "CBC would keep it; for that, write -inf <= before the name instead")
    variables = draft.variables
    if (variable := variables.first_below_unsaid_zero()) is not None:
        message = f"{quoted(variables.names[variable])} has a negative upper bound, and its lower bound was taken as 0"
        hint = "if it has none, as OR-Tools means by this, write -inf <= before the name"
        yield text.place(variables.spots[UPPER][variable]).fault(message, hint)


def doubts_about_namesakes(
    text: LpText, draft: Draft, stated: StatedModel, repeated: Collection[int]
) -> Iterator[Fault]:
    """Gurobi lets variables share a name, and writes no variable twice in a sum, a list or the bounds."""
    shared = sorted({*repeated, *(int(stated.term_variables[term]) for term, _ in repeated_terms(stated))})
    if shared:
        names = listed([quoted(draft.variables.names[variable]) for variable in shared], 3)
        message = f"Gurobi seems to have written several variables under one name, which were read as one: {names}"
        hint = "give each variable its own name, or pass the model itself to netfix.repair"
        yield text.place(draft.variables.first_spots[shared[0]]).fault(message, hint)


def _like_arithmetic(names: Collection[str], syntax: lp.Syntax) -> str | None:
    """The first name that looks like a sum, a product or a share."""
    plain = lp.syntax(False).name
    suspects = (name for name in names if name[0] == "(" or "/" in name or not name.isascii())
    if found := next(filter(_ARITHMETIC.fullmatch, suspects), None):
        return found
    if syntax.name is plain:
        # A sign has cut a name such as x(a-b) in two.
        return next((name for name in names if "(" in name and ")" not in name), None)
    unusual = filterfalse(plain.fullmatch, names)
    return next((name for name in unusual if all(part in names for part in plain.findall(name))), None)


def _misspelt(names: Collection[str], unused: Sequence[str]) -> tuple[str, str] | None:
    """An unused name and a used one that differ only in case, or by the commas of a list."""
    if not unused:
        return None
    used = {name.casefold(): name for name in sorted({*names} - {*unused})}
    for name in unused:
        for meant in (name, *re.split("[,;]", name)[:1]):
            if meant.casefold() in used:
                return name, used[meant.casefold()]
    return None
