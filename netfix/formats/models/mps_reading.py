"""Reads the MPS format, fixed or free."""

from collections.abc import Callable, Container, Iterator

from netfix.base.bounds import LOWER, UPPER
from netfix.base.errors import Fault, InputError, Place
from netfix.base.exact import UNLIMITED, Amount
from netfix.base.text import quoted
from netfix.formats.models.draft import UNSAID, Draft
from netfix.formats.models.mps_syntax import (
    BOUND_TYPES,
    FIELDS,
    fixed_fields,
    is_fixed,
    limit_side,
    lines_of,
    plain_fields,
)
from netfix.formats.models.numbers import read_bound, read_number
from netfix.formats.models.refusals import (
    cut_off,
    impossible_bound,
    later,
    not_linear,
    note_on_rest,
    repeated_name,
    require_possible,
    several_objectives,
)
from netfix.formats.source import Source

_UNSUPPORTED = dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms")
_UNSUPPORTED |= {"SOS": "SOS constraints", "SETS": "SOS constraints", "INDICATORS": "indicator constraints"}
_UNSUPPORTED |= {"CSECTION": "cones", "GENCONS": "general constraints", "PWLOBJ": "piecewise-linear objectives"}
_UNSUPPORTED |= {"USERCUTS": "user cuts", "SCENARIOS": "scenarios"}
_SECTIONS = "NAME, OBJSENSE, ROWS, COLUMNS, RHS, RANGES, BOUNDS and ENDATA"
# What a row's name stands for, if not for a constraint.
_OBJECTIVE, _FREE_ROW = -1, -2


def read_mps(source: Source) -> "MpsReader":
    """Reads fields between spaces, or else by their columns.

    Names may hold a no-break space. Fixed MPS also allows a plain one, a blank for a repeated name, and comments.
    """
    try:
        return MpsReader(source, str.split).read()
    except InputError as first:
        error = first
    for split, may_help in ((plain_fields, not source.text.isascii()), (fixed_fields, is_fixed(source.text))):
        if not may_help:
            continue
        try:
            return MpsReader(source, split).read()
        except InputError as other:
            error = later(error, other)
    raise error


class MpsReader:
    """Has a method for the lines of each section."""

    def __init__(self, source: Source, split: Callable[[str], list[str]]) -> None:
        self.source, self.split, self.draft = source, split, Draft()
        self.doubts: list[Fault] = []
        self.notes: list[str] = []
        # L, G or E for each constraint.
        self.kinds: list[str] = []
        # The value and the line of the entries under RHS and RANGES, by constraint.
        self.entries: dict[str, dict[int, tuple[Amount, int]]] = {"RHS": {}, "RANGES": {}}
        # The line of each section's header, and the name of its first set.
        self.headers: dict[str, int] = {}
        self.sets: dict[str, str] = {}
        self._latest_sets: dict[str, str] = {}
        self._rows: dict[str, int] = {}
        self._row_lines: dict[str, int] = {}
        self._codes: dict[str, int] = {}
        self._values: dict[str, Amount] = {}
        self._line, self._section, self._objective = 0, "", ""
        self._column, self._variable, self._is_whole = "", 0, False
        self._column_rows: set[int] = set()

    def read(self) -> "MpsReader":
        readers = {"ROWS": self._row, "LAZYCONS": self._row, "COLUMNS": self._entries, "BOUNDS": self._bound}
        readers |= {"RHS": self._limits, "RANGES": self._limits, "OBJSENSE": self._sense, "OBJNAME": self._name}
        read, split, lines = self._misplaced, self.split, enumerate(lines_of(self.source.text), 1)
        for self._line, line in lines:
            if line[:1] in " \t":
                if fields := split(line):
                    read(fields)
            elif line[0] == "*":
                self.draft.maximise |= line.startswith("*SENSE:Max")
            elif fields := line.split():
                if not self._is_header(fields, readers):
                    read(fields)
                elif self._section == "ENDATA":
                    break
                else:
                    read = readers.get(self._section, self._misplaced)
                    if self._section.startswith("OBJ") and fields[1:]:
                        read(fields[1:])
        else:
            raise cut_off(self._place(), "ENDATA")
        self._pass_over(lines, {*readers, *_UNSUPPORTED})
        self._finish()
        return self

    def _pass_over(self, lines: Iterator[tuple[int, str]], sections: Container[str]) -> None:
        """Solvers stop at ENDATA, and some files have remarks or hints for a search after it."""
        rest = [(number, line) for number, line in lines if line.strip().strip("\x1a") and line[0] != "*"]
        if rest:
            self.notes.append(note_on_rest(Place(line=rest[0][0]), "ENDATA"))
        for self._line, line in rest:
            first, *others = line.split()
            is_entry = self._line == rest[0][0] and line[0] in " \t" and any(map(self._is_named, others))
            if is_entry or first in sections:
                message = f"{quoted(line.strip(), 40)} follows ENDATA, and was left out"
                self._doubt(message, "if it is part of the model, move it before ENDATA")

    def _is_named(self, name: str) -> bool:
        return name in self._rows or name in self.draft.variables.numbers

    def _is_header(self, fields: list[str], known: Container[str]) -> bool:
        """Opens the section if so. Free MPS lets data start in the first column too."""
        word = fields[0].upper()
        takes_argument = word in _UNSUPPORTED or (word in ("OBJSENSE", "OBJNAME") and not self._rows)
        takes_more = word == "CSECTION" or (word == "NAME" and not self._rows)
        # Gurobi says how lazy the constraints are.
        is_lazy = word == "LAZYCONS" and fields[1:] in (["1"], ["2"], ["3"])
        if len(fields) > (2 if takes_argument or is_lazy else 1) and not takes_more:
            return False
        if self._section.startswith("OBJ") and word.startswith(("MIN", "MAX")):
            return False
        if word not in known and word not in _UNSUPPORTED and word not in ("NAME", "ENDATA"):
            raise self._cut_off_or(f"{quoted(fields[0])} is not a section of an MPS file", f"these are {_SECTIONS}")
        self._section = word
        self.headers.setdefault(word, self._line)
        return True

    def _misplaced(self, fields: list[str]) -> None:
        if self._section in _UNSUPPORTED:
            raise not_linear(self._place(), _UNSUPPORTED[self._section], f"{self._section} {quoted(' '.join(fields))}")
        hint = f"start a section in the first column; the sections are {_SECTIONS}"
        raise self._refusal(f"{quoted(' '.join(fields), 40)} is in no section of an MPS file", hint)

    def _sense(self, fields: list[str]) -> None:
        if len(fields) > 1 or not fields[0].upper().startswith(("MIN", "MAX")):
            raise self._refusal(f"OBJSENSE is {quoted(' '.join(fields))}", "write MIN or MAX")
        self.draft.maximise = fields[0].upper().startswith("MAX")

    def _name(self, fields: list[str]) -> None:
        self._objective = fields[0]

    def _row(self, fields: list[str]) -> None:
        if fields[2:3] == ["$"]:
            del fields[2:]
        if fields[0] == "N" and len(fields) == 6:
            # Gurobi gives each of them a priority, a weight and two tolerances.
            raise several_objectives(self._place())
        if len(fields) != 2 or (kind := fields[0].upper()) not in ("N", "L", "G", "E"):
            raise self._cut_off_or(f"{quoted(' '.join(fields))} is not a row", "write N, L, G or E, and then one name")
        if (name := fields[1]) in self._rows:
            raise repeated_name(self._place(), "row", name, Place(line=self._row_lines[name]))
        self._row_lines[name] = self._line
        if kind == "N":
            self._objective = self._objective or name
            self._rows[name] = _OBJECTIVE if name == self._objective else _FREE_ROW
        else:
            self._rows[name] = self.draft.constraints.add(name, self._line)
            self.kinds.append(kind)

    def _entries(self, fields: list[str]) -> None:
        draft = self.draft
        if len(fields) > 3 and fields[3][0] == "$" and fields[3] not in self._rows:
            # A comment, such as GLPK puts after an empty column.
            del fields[3:]
        if len(fields) in (2, 4) and "'MARKER'" not in fields and self._continues_column():
            fields.insert(0, self._column)
        if len(fields) not in (3, 5) or fields[1] == "'MARKER'":
            return self._marker(fields)
        if fields[0] != self._column:
            self._start_column(fields[0])
        for at in range(1, len(fields), 2):
            if (row := self._rows.get(fields[at])) is None:
                raise self._unknown("row", fields[at], "ROWS")
            if (code := self._codes.get(text := fields[at + 1])) is None:
                code = self._codes[text] = draft.table.code(read_number(text, self._place))
            if row in self._column_rows and row != _FREE_ROW:
                message = f"column {quoted(fields[0])} has a second entry in row {quoted(fields[at])}"
                raise self._refusal(message, "keep one, or give each column its own name")
            self._column_rows.add(row)
            if row >= 0:
                draft.term_constraints.append(row)
                draft.term_variables.append(self._variable)
                draft.term_codes.append(code)
            elif row == _OBJECTIVE:
                draft.costs[self._variable] = code
        return None

    def _continues_column(self) -> bool:
        """Whether this is fixed MPS with the column's name left blank, which repeats the one before."""
        if self.split is not fixed_fields or not self._column:
            return False
        start = self.source.line_starts[self._line - 1]
        return self.source.text[start : start + FIELDS[1][1]].isspace()

    def _start_column(self, name: str) -> None:
        variables = self.draft.variables
        if name in variables.numbers:
            raise repeated_name(
                self._place(), "column", name, Place(line=variables.first_spots[variables.numbers[name]])
            )
        self._column, self._variable, self._column_rows = name, variables.add(name, self._line), set()
        if self._is_whole:
            self.draft.whole.add(self._variable)

    def _marker(self, fields: list[str]) -> None:
        if "'MARKER'" in fields and fields[-1].startswith("'SOS"):
            raise not_linear(self._place(), "SOS constraints", quoted(" ".join(fields)))
        if fields[-2:] not in (["'MARKER'", "'INTORG'"], ["'MARKER'", "'INTEND'"]):
            hint = "write a column, and then a row and a number once or twice; a name in free MPS has no spaces"
            raise self._cut_off_or(f"{quoted(' '.join(fields))} is not an entry of COLUMNS", hint)
        self._is_whole = fields[-1] == "'INTORG'"

    def _limits(self, fields: list[str]) -> None:
        """A line of RHS or RANGES."""
        if not 2 <= len(fields) <= 5:
            hint = "write the set's name, and then a row and a number once or twice"
            raise self._cut_off_or(f"{quoted(' '.join(fields))} is not an entry of {self._section}", hint)
        entries, is_first_set = self.entries[self._section], self._is_first_set(fields[0] if len(fields) % 2 else "")
        for at in range(len(fields) % 2, len(fields), 2):
            if (row := self._rows.get(fields[at])) is None:
                raise self._unknown("row", fields[at], "ROWS")
            if row in entries and is_first_set and row != _FREE_ROW:
                message = f"row {quoted(fields[at])} already has an entry in {self._section}, on line {entries[row][1]}"
                raise self._refusal(message, "keep one")
            value = self._value(fields[at + 1]) if row >= 0 else read_number(fields[at + 1], self._place)
            entries.setdefault(row, (value, self._line))

    def _bound(self, fields: list[str]) -> None:
        kind, variables = fields[0].upper(), self.draft.variables
        if kind in ("SC", "SI"):
            raise not_linear(self._place(), "semi-continuous variables", quoted(" ".join(fields)))
        sides = BOUND_TYPES.get(kind, ())
        if not sides or not (3 if "value" in sides else 2) <= len(fields) <= 4:
            hint = f"write a type ({', '.join(BOUND_TYPES)}), the set's name, a column and a number"
            raise self._cut_off_or(f"{quoted(' '.join(fields))} is not a bound", hint)
        set_name, name = fields[1:3] if self._has_set(fields, "value" in sides) else ("", fields[1])
        self._is_first_set(set_name)
        if (variable := variables.numbers.get(name)) is None:
            raise self._unknown("column", name, "COLUMNS")
        stated = [(side, new) for side, new in enumerate(sides) if new is not None]
        if any(variables.is_stated(variable, side) for side, _ in stated):
            message = f"column {quoted(name)} already has this bound, so the line was left out"
            return self._doubt(message, "solvers differ on which one counts; keep one")
        for side, new in stated:
            value = self._value(fields[-1]) if isinstance(new, str) else new
            require_possible(value, side, fields[-1], self._place)
            variables.state(variable, side, value, self._line)
        if kind in ("BV", "LI", "UI"):
            self.draft.whole.add(variable)
        if kind == "BV":
            self.draft.binary.add(variable)
        return None

    def _has_set(self, fields: list[str], needs_value: bool) -> bool:
        if len(fields) != 3 or needs_value:
            return len(fields) == 4
        # Three fields may also be a type, a column and a needless number.
        return fields[2] in self.draft.variables.numbers or fields[1] not in self.draft.variables.numbers

    def _is_first_set(self, name: str) -> bool:
        # A blank name repeats the one before.
        name = self._latest_sets[self._section] = name or self._latest_sets.get(self._section, "")
        if (first := self.sets.setdefault(self._section, name)) != name:
            message = f"{self._section} has another set besides {quoted(first)}, and all were read as one"
            self._doubt(message, "some solvers read only the first; keep one")
        return first == name

    def _finish(self) -> None:
        variables = self.draft.variables
        for number, kind in enumerate(self.kinds):
            self._state_limits(number, kind)
        constant = self.entries["RHS"].get(_OBJECTIVE, (0, 0))[0]
        self.draft.cost_constant = 0 if isinstance(constant, float) else -constant
        for variable in self.draft.whole:
            # By the format's custom, a whole variable with no bound at all is binary.
            if not (variables.is_stated(variable, LOWER) or variables.is_stated(variable, UPPER)):
                variables.state(variable, UPPER, 1, UNSAID)
        if (negative := variables.first_below_unsaid_zero()) is not None:
            self._line, name = variables.spots[UPPER][negative], variables.names[negative]
            message = f"column {quoted(name)} has a negative upper bound, and its lower bound was taken as 0"
            self._doubt(message, "some solvers drop that bound instead; add an MI line if you mean that")
        if free_rows := [name for name, row in self._rows.items() if row == _FREE_ROW]:
            self.notes.append(f"Further rows of type N, such as {quoted(free_rows[0])}, limit nothing and are unused.")

    def _state_limits(self, number: int, kind: str) -> None:
        limit, line = self.entries["RHS"].get(number, (0, UNSAID))
        width, range_line = self.entries["RANGES"].get(number, (0 if kind == "E" else UNLIMITED, line))
        side = limit_side(kind, width)
        if isinstance(limit, float):
            impossible_side = LOWER if limit > 0 else UPPER
            if side == impossible_side or not isinstance(width, float):
                raise impossible_bound(Place(self.source.name, line), impossible_side, str(limit))
        size = max(width, -width)
        other_side, step = (LOWER, -size) if side == UPPER else (UPPER, size)
        self.draft.constraints.state(number, side, limit, line)
        self.draft.constraints.state(number, other_side, step if isinstance(step, float) else limit + step, range_line)

    def _value(self, text: str) -> Amount:
        if (value := self._values.get(text)) is None:
            value = self._values[text] = read_bound(text, self._place)
        return value

    def _place(self) -> Place:
        return Place(self.source.name, self._line)

    def _refusal(self, message: str, hint: str) -> InputError:
        return self._place().refusal(message, hint)

    def _doubt(self, message: str, hint: str) -> None:
        """Each kind of doubt is raised once."""
        if all(doubt.hint != hint for doubt in self.doubts):
            self.doubts.append(self._place().fault(message, hint))

    def _unknown(self, kind: str, name: str, section: str) -> InputError:
        return self._cut_off_or(f"{section} has no {kind} {quoted(name)}", "check its spelling, or add it there")

    def _cut_off_or(self, message: str, hint: str) -> InputError:
        """A fault on the last line is most likely that the file was cut off there."""
        is_last = self._line >= self.source.line_at(len(self.source.text.rstrip()) - 1)
        return cut_off(self._place(), "ENDATA") if is_last else self._refusal(message, hint)
