"""Reads the CPLEX LP format, a statement at a time. Long runs of plain statements go to `lp_runs`."""

import re
from functools import partial

from netfix.base.bounds import LOWER, SIDES, UPPER
from netfix.base.errors import Fault, InputError
from netfix.base.exact import UNLIMITED, Amount, Number
from netfix.base.text import quoted
from netfix.formats.models import lp_syntax as lp
from netfix.formats.models.draft import UNSAID, Draft, Quantities
from netfix.formats.models.lp_doubts import doubts_about, doubts_about_bounds
from netfix.formats.models.lp_faults import LpText, called
from netfix.formats.models.lp_runs import Runs
from netfix.formats.models.names import writer_of
from netfix.formats.models.numbers import read_bound, read_number
from netfix.formats.models.refusals import (
    cut_off,
    later,
    not_linear,
    note_on_rest,
    require_possible,
    several_objectives,
)
from netfix.formats.source import Source
from netfix.formats.tables.quick import is_worthwhile

_UNSUPPORTED = {"sem": "semi-continuous variables", "sos": "SOS constraints", "gen": "general constraints"}
_UNSUPPORTED |= {"pwl": "piecewise-linear objectives", "use": "user cuts", "sce": "scenarios"}
_NO_NAMES = frozenset({"inf", "Inf", "INF", "infinity", "Infinity", "nan", "NaN"})
_CBC_OBJECTIVE = "OBJROW"
# Where `5 <= x + y` ends, if no second limit follows: at a line end that no sign or relation bridges.
_BREAK = re.compile(r"([^-+\s])[ \t]*+[\r\n]\s*+(?=[^-+])")
_STATEMENT = re.compile(rf"[<>=]\s*{lp.VALUE.pattern}|\s(?i:free)[ \t\r]*$", re.MULTILINE)
_SIGN_FOLLOWS = re.compile(r"[ \t]*[-+]")


def read_lp(source: Source) -> "LpReader":
    """Some libraries write names such as 2nd or a-b, and keep them apart by spaces, unless the file was edited."""
    if writer_of(source.text) not in ("Gurobi", "PuLP", "linopy"):
        return LpReader(source, is_spaced=False).read()
    try:
        return LpReader(source, is_spaced=True).read()
    except InputError as error:
        try:
            return LpReader(source, is_spaced=False).read()
        except InputError as other:
            raise later(other, error) from None


class LpReader(LpText):
    """Each method that reads takes the offset to start from, and returns the one at which it stopped."""

    def __init__(self, source: Source, is_spaced: bool) -> None:
        super().__init__(source, is_spaced)
        self.draft = Draft()
        self.doubts: list[Fault] = []
        self.notes: list[str] = []
        # The constant among a constraint's terms, which was moved over to its limits.
        self.constants: dict[int, Number] = {}
        # Where a bound can be added, and whether a Bounds section is open there.
        self.bounds_end, self.has_bounds = 0, False
        # Variables that first appear after the constraints.
        self.unused: list[str] = []
        # Variables that stand twice in the objective or in a list, or have a bound stated twice.
        self.repeated: set[int] = set()
        self._runs = Runs(self.text, self.syntax, self.draft, is_worthwhile(self.text), self.unused)
        self._signed_codes: dict[str, int] = {}
        self._values: dict[str, Amount] = {}
        self._unnamed: list[int] = []
        self._objective_name = ""
        # Where `free` took away an upper bound.
        self._freed: list[tuple[str, int]] = []

    def read(self) -> "LpReader":
        at = self._skip(0)
        opening = lp.KEYWORD.match(self.text, at)
        if opening and opening.lastgroup in ("minimise", "maximise"):
            self.draft.maximise = opening.lastgroup == "maximise"
            at = self._objective(opening.end())
        elif not opening or opening.lastgroup != "constraints":
            message = f"an LP file starts with Minimize or Maximize, not with {self._shown(at)}"
            raise self.place(at).refusal(message, "export the model again as a CPLEX LP file")
        self.bounds_end = at
        while (keyword := lp.KEYWORD.match(self.text, at)) and keyword.lastgroup != "end":
            at = self._section(keyword)
        if not keyword:
            raise cut_off(self.place(len(self.text.rstrip()) - 1), "End")
        if (at := self._skip(keyword.end())) < len(self.text):
            self._pass_over(at)
        self._finish()
        return self

    def _pass_over(self, at: int) -> None:
        """Text after End is left out, unless it looks like more of the model."""
        if _STATEMENT.search(self.text, at) or lp.KEYWORD.match(self.text, at):
            raise self.place(at).refusal(f"{self._shown(at)} follows End", "move it before End, or delete it")
        self.notes.append(note_on_rest(self.place(at), "End"))

    def _section(self, keyword: re.Match[str]) -> int:
        section, at = keyword.lastgroup, self._skip(keyword.end())
        if section in ("minimise", "maximise"):
            raise self.place(keyword.start()).refusal("the model has a second objective", "keep one")
        read = {"constraints": self._constraint, "bounds": self._bound}.get(section or "")
        while at < len(self.text) and not self._starts_section(at, is_list=not read):
            if section == "unsupported":
                raise not_linear(self.place(at), _UNSUPPORTED[keyword[0][:3].lower()], self._shown(at))
            at = read(at) if read else self._whole(at, section == "binary")
        if read:
            self.bounds_end, self.has_bounds = at, section == "bounds"
        return at

    def _starts_section(self, at: int, is_list: bool = False) -> bool:
        """Whether a keyword stands here, and not a variable that is spelt like one."""
        if not (keyword := lp.KEYWORD.match(self.text, at)):
            return False
        if is_list:
            return keyword[0] not in self.draft.variables.numbers or self.text[at - 1] in "\r\n"
        return keyword.lastgroup in ("constraints", "bounds") or not _SIGN_FOLLOWS.match(self.text, keyword.end())

    def _objective(self, at: int) -> int:
        if self.text[self._skip(at) :][:15].lower() == "multi-objective":
            raise several_objectives(self.place(at))
        starts = (match.end() for match in lp.LINE_START.finditer(self.text, at))
        end = next((start for start in starts if self._ends_objective(start)), len(self.text))
        if label := self.syntax.label.match(self.text, self._skip(at), end):
            self._objective_name, at = label[1], label.end()
        at = self._runs.costs(self._skip(at), end, self._add_costs)
        variables, codes, self.draft.cost_constant = self._terms(at, end, "the objective")
        self._add_costs(variables, codes)
        return end

    def _add_costs(self, variables: list[int], codes: list[int]) -> None:
        costs = self.draft.costs
        for variable, code in zip(variables, codes, strict=True):
            if variable in costs:
                self.repeated.add(variable)
                costs[variable] = self.draft.table.code_of_sum(costs[variable], code)
            else:
                costs[variable] = code

    def _ends_objective(self, at: int) -> bool:
        before = self.text[max(at - 200, 0) : at].rstrip()
        return self._starts_section(at) and not before.endswith(("+", "-"))

    def _constraint(self, start: int) -> int:
        if (end := self._runs.constraints(start)) > start:
            return end
        text, constraints = self.text, self.draft.constraints
        if label := self.syntax.label.match(text, start):
            name, at = label[1], label.end()
        else:
            # No label has a space, so this cannot clash before the constraint gets its name.
            name, at = f"number {len(constraints) + 1}", start
            self._unnamed.append(len(constraints))
        number = constraints.add(name, start)
        constraints.state(number, LOWER, -UNLIMITED, UNSAID)
        if first_limit := lp.FIRST_LIMIT.match(text, at):
            at = first_limit.end()
        end = self._end_of(self.syntax.terms, at)
        if first_limit and (line_break := _BREAK.search(text, self._skip(at), end)):
            end = line_break.end(1)
        variables, codes, constant = self._terms(at, end, name)
        self.draft.add_terms([number] * len(codes), variables, codes)
        end = self._limits(number, first_limit, end)
        if constant:
            self.constants[number] = constant
            for side in SIDES:
                constraints.state(number, side, constraints.bound(number, side) - constant, constraints.spots[side][-1])
        return self._skip(end)

    def _limits(self, number: int, first_limit: re.Match[str] | None, at: int) -> int:
        """States the limit that came before a constraint's terms, and reads the one after them."""
        text, constraints = self.text, self.draft.constraints
        limit, name = lp.LIMIT.match(text, at), constraints.names[number]
        if first_limit:
            self._state(constraints, number, first_limit[2], first_limit[1], first_limit.start(1), True)
            self._require_range(first_limit[2], limit[1] if limit else None, constraints.first_spots[number])
        if not limit:
            if not first_limit or text[at : at + 1] in ("<", ">", "="):
                raise self._no_limit(at, name)
            return at
        self._state(constraints, number, limit[1], limit[2], limit.start(2))
        end = limit.end()
        if not (text[end : end + 1] in "\r\n" or self.syntax.label.match(text, end) or lp.KEYWORD.match(text, end)):
            raise self._after_limit(end, name)
        return end

    def _terms(self, start: int, end: int, owner: str) -> tuple[list[int], list[int], Number]:
        """The variables, the codes of their coefficients, and the sum of the constants."""
        numbers, signed_codes = self.draft.variables.numbers, self._signed_codes
        variables, codes = [], []
        constant: Number = 0
        for term in self.syntax.term.finditer(self.text, start, end):
            lead, name, stray = term.groups()
            if name is None:
                if stray:
                    raise self._stray(term.start(3), owner)
                if lead.strip():
                    constant += self._constant(term, start, owner)
                continue
            if (code := signed_codes.get(lead if term.start() > start else f"+{lead}")) is None:
                code = self._code(term, start, owner)
            if (variable := numbers.get(name)) is None:
                variable = self._new_variable(name, term.start(2))
            variables.append(variable)
            codes.append(code)
        return variables, codes, constant

    def _code(self, term: re.Match[str], start: int, owner: str) -> int:
        """The code of a coefficient that has not been seen in this spelling."""
        lead, at = term[1] if term.start() > start else f"+{term[1]}", self._skip(term.start())
        digits = lead.lstrip("+- \t\r\n\f\v\xa0")
        signs = lead[: len(lead) - len(digits)]
        if not signs.strip():
            raise self._no_sign(at, start, owner)
        size = read_number(digits.strip(), lambda: self.place(at)) if digits.strip() else 1
        self._signed_codes[lead] = code = self.draft.table.code(-size if signs.count("-") % 2 else size)
        return code

    def _constant(self, term: re.Match[str], start: int, owner: str) -> Number:
        if term[1].rstrip()[-1] not in "+-":
            return self.draft.table.finite(self._code(term, start, owner))
        place = self.place(term.start() + len(term[1].rstrip()) - 1)
        if term.end() == len(self.text):
            raise cut_off(place, "End")
        raise place.refusal(f"in {called(owner)}, no term follows a sign", "add the term, or delete the sign")

    def _new_variable(self, name: str, at: int) -> int:
        if name in _NO_NAMES:
            raise self.place(at).refusal(f"{name} stands where a variable or a coefficient must", "write a number")
        return self.draft.variables.add(name, at)

    def _variable(self, name: str, at: int) -> int:
        """The variable that a bound or a list of whole variables names."""
        if (variable := self.draft.variables.numbers.get(name)) is not None:
            return variable
        self.unused.append(name)
        return self._new_variable(name, at)

    def _bound(self, at: int) -> int:
        if (end := self._runs.bounds(at)) > at:
            return self._skip(end)
        match = self.syntax.bound.match(self.text, at)
        if not match or not (match[1] or match[4] or match[6]):
            raise self._no_bound(at)
        first_value, first_relation, name, relation, value, free = match.groups()
        variables, variable = self.draft.variables, self._variable(name, match.start(3))
        was_stated = [side for side in SIDES if variables.is_stated(variable, side)]
        if first_value:
            self._state(variables, variable, first_relation, first_value, at, True)
            self._require_range(first_relation, relation, at)
        if value:
            self._state(variables, variable, relation, value, match.start(5))
        elif free:
            self._free(name, at)
        if any(variables.spots[side][variable] >= at for side in was_stated):
            self.repeated.add(variable)
        return match.end()

    def _free(self, name: str, at: int) -> None:
        """CBC writes `x <= 5` and then `x Free` for a variable that lacks only its lower bound."""
        variables = self.draft.variables
        variable = variables.numbers[name]
        variables.state(variable, LOWER, -UNLIMITED, at)
        if variables.bound(variable, UPPER) != UNLIMITED:
            if self._objective_name == _CBC_OBJECTIVE:
                return
            self._freed.append((name, at))
        variables.state(variable, UPPER, UNLIMITED, at)

    def _whole(self, at: int, is_binary: bool) -> int:
        declare = partial(self._declare_whole, is_binary=is_binary)
        if (end := self._runs.known_names(at, declare)) > at:
            return self._skip(end)
        if not (name := self.syntax.name.match(self.text, at)):
            hint = "list only names under General and Binary, and put Bounds before bounds"
            raise self.place(at).refusal(f"{self._shown(at)} is not the name of a variable", hint)
        if name[0] not in self.draft.variables.numbers and self.text[at - 1] in "\r\n":
            message = f"{quoted(name[0])} is no section, and no constraint or bound has such a variable"
            self.doubts.append(self.place(at).fault(message, "check its spelling"))
        declare([self._variable(name[0], at)])
        return self._skip(name.end())

    def _declare_whole(self, variables: list[int], is_binary: bool) -> None:
        for variable in variables:
            if variable in self.draft.whole:
                self.repeated.add(variable)
            self.draft.whole.add(variable)
        if is_binary:
            self.draft.binary.update(variables)

    def _state(self, kind: Quantities, number: int, relation: str, text: str, at: int, is_first: bool = False) -> None:
        if (value := self._values.get(text)) is None:
            value = self._values[text] = read_bound("".join(text.split()), lambda: self.place(at))
        for side in lp.sides_of(relation, is_first):
            require_possible(value, side, text, lambda: self.place(at))
            kind.state(number, side, value, at)

    def _require_range(self, first: str, second: str | None, at: int) -> None:
        if second and {*lp.sides_of(first, True)} & {*lp.sides_of(second, False)}:
            raise self.place(at).refusal(f"{first} and {second} do not make a range", "write it as in 2 <= x <= 5")

    def _finish(self) -> None:
        variables, names = self.draft.variables, self.draft.constraints.names
        for variable in self.draft.binary:
            if variables.bound(variable, LOWER) < 0:
                variables.state(variable, LOWER, 0, UNSAID)
            if variables.bound(variable, UPPER) > 1:
                variables.state(variable, UPPER, 1, UNSAID)
        labels = set(names) if self._unnamed else set()
        for number in self._unnamed:
            names[number] = f"R{number + 1}"
            while names[number] in labels:
                names[number] += "_"
        self.doubts += doubts_about(self, self.draft, self.unused, self.constants)
        self.doubts += doubts_about_bounds(self, self.draft, self._freed)
