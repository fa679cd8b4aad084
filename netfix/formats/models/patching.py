"""Puts a repair into the text of an LP or MPS file, and changes nothing else."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from netfix.base.bounds import LOWER, SIDES, UPPER, bound_of, is_upper, lower_of, owner_of, upper_of
from netfix.base.errors import InputError, SelfCheckError
from netfix.base.exact import Amount, Number, format_number, size_of
from netfix.base.text import counted, quoted
from netfix.formats.models import lp_syntax
from netfix.formats.models.draft import UNSAID
from netfix.formats.models.mps_syntax import (
    FIELDS,
    NUMBER_WIDTH,
    WORD,
    fixed_fields,
    fixed_line,
    is_fixed,
    limit_side,
    plain_fields,
    without_comment,
)
from netfix.formats.models.numbers import ENDLESS, as_decimal, rounded, shortest
from netfix.formats.models.packing import packed
from netfix.formats.source import LINE_END, Source, Splice
from netfix.model.model import Model, NewBounds, WrittenModel

# Rounding equalities into narrow fields may break the constraints by this much in all: half the usual tolerance.
_ROUNDING_ALLOWED = 5e-7


@dataclass(eq=False)
class _TextDocument:
    source: Source
    packing: str
    # Reads a file's content as this one was read.
    read: Callable[[bytes], Model]
    # Where each bound is stated.
    spots: Sequence[int]

    @cached_property
    def line_end(self) -> str:
        return found[0] if (found := LINE_END.search(self.source.text)) else "\n"

    def _written(self, model: Model, bounds: NewBounds, splices: Iterable[Splice], warnings: list[str]) -> WrittenModel:
        """The new content, once it has read back as the model with these bounds."""
        for bound, value in bounds.items():
            if size_of(value) >= ENDLESS:
                name = quoted(model.names[owner_of(bound)])
                message = f"the repaired bound of {name} is so large that solvers would drop it"
                raise model.place(bound).refusal(message, "use larger units, or take the repair from --json")
        data = self.source.spliced(splices).to_bytes()
        try:
            found = self.read(data)
        except InputError as error:
            raise SelfCheckError(f"the repaired file does not read back: {error.faults[0].message}") from error
        if _statements(found) != _statements(model.edited(bounds)):
            raise SelfCheckError("the repaired file does not read back as the repaired model")
        return WrittenModel([packed(data, self.packing)], found, warnings)


def _statements(model: Model) -> tuple[object, ...]:
    columns = model.columns.lower, model.columns.upper, model.columns.cost, *model.terms
    return list(model.names), list(model.whole), [column.tolist() for column in columns]


def _outward(model: Model, bound: int) -> int:
    """The direction in which rounding only loosens a bound; an equality has none."""
    if owner_of(bound) in model.equalities:
        return 0
    return 1 if is_upper(bound) else -1


def _as_decimals(model: Model, bounds: NewBounds) -> dict[int, Number]:
    return {bound: as_decimal(value, _outward(model, bound)) for bound, value in bounds.items()}


@dataclass(eq=False)
class LpDocument(_TextDocument):
    # By constraint: the constant among its terms.
    constants: Mapping[int, Number]
    # Where a bound can be added, and whether a Bounds section is open there.
    bounds_end: int
    has_bounds: bool
    syntax: lp_syntax.Syntax

    def patch(self, model: Model, bounds: NewBounds) -> WrittenModel:
        bounds, text = _as_decimals(model, bounds), self.syntax.without_comments(self.source.text)
        splices: set[Splice] = set()
        added = []
        for bound, value in sorted(bounds.items()):
            number = format_number(value + self.constants.get(owner_of(bound) - model.variables, 0))
            if self.spots[bound] == UNSAID:
                added.append(f" {model.names[owner_of(bound)]} {'<=' if is_upper(bound) else '>='} {number}")
            elif old := lp_syntax.VALUE.match(text, self.spots[bound]):
                sign = "+" if old[0][0] == "+" and number[0] != "-" else ""
                splices.add((*old.span(), sign + number))
        if added:
            lines = [*added, ""] if self.has_bounds else ["Bounds", *added, ""]
            if text[self.bounds_end - 1] not in "\r\n":
                lines.insert(0, "")
            splices.add((self.bounds_end, self.bounds_end, self.line_end.join(lines)))
        return self._written(model, bounds, splices, [])


@dataclass(eq=False)
class MpsDocument(_TextDocument):
    # As the reader found them.
    kinds: Sequence[str]
    entries: Mapping[str, Mapping[int, tuple[Amount, int]]]
    headers: Mapping[str, int]
    sets: Mapping[str, str]
    split: Callable[[str], list[str]]

    @property
    def needs_columns(self) -> bool:
        """Whether its fields can only be told apart by their columns."""
        return self.split is fixed_fields

    def patch(self, model: Model, bounds: NewBounds) -> WrittenModel:
        wanted = _as_decimals(model, bounds)
        edits = _MpsEdits(self, model, self.needs_columns or is_fixed(self.source.text, strictly=True))
        if edits.is_fixed:
            edits.spare_equalities(wanted)
        for quantity in sorted({owner_of(bound) for bound in wanted}):
            (edits.variable if quantity < model.variables else edits.constraint)(quantity, wanted)
        written = self._written(model, edits.stated, edits.splices(), edits.warnings(wanted))
        # The repair's values meet the equalities as they were before the last digits were cut.
        return written if edits.stated == wanted else written._replace(model=model.edited(wanted))


class _MpsEdits:
    """Gathers the numbers to replace and the lines to add."""

    def __init__(self, document: MpsDocument, model: Model, is_fixed: bool) -> None:
        self.document, self.model, self.is_fixed = document, model, is_fixed
        # The bounds as the file will state them.
        self.stated: dict[int, Number] = {}
        # By line: the new number for each row, or under None for a bound.
        self.replaced: dict[int, dict[str | None, str]] = {}
        self.added: dict[str, list[str]] = {"RHS": [], "BOUNDS": []}
        self.may_round_equalities = True
        self.is_too_long = False

    def spare_equalities(self, wanted: NewBounds) -> None:
        """Lets equalities keep all their digits if rounding them would break the model."""
        model = self.model
        errors = {owner_of(bound): size_of(self._fitted(value, 0) - value) for bound, value in wanted.items()}
        errors = {quantity: error for quantity, error in errors.items() if error and quantity in model.equalities}
        total = sum(error for quantity, error in errors.items() if quantity >= model.variables)
        if errors and min(errors) < model.variables:
            terms = zip(model.terms.variables.tolist(), model.terms.coefficients.tolist(), strict=True)
            total += sum(
                size_of(coefficient) * errors[variable] for variable, coefficient in terms if variable in errors
            )
        self.may_round_equalities = total <= _ROUNDING_ALLOWED
        if self.document.needs_columns and not self.may_round_equalities:
            quantity = max(errors, key=errors.__getitem__)
            message = f"the repaired {quoted(model.names[quantity])} needs more digits than fixed MPS has room for"
            raise model.place(lower_of(quantity)).refusal(message, "write the repair to a file that ends in .lp")

    def variable(self, quantity: int, wanted: NewBounds) -> None:
        for bound in (lower_of(quantity), upper_of(quantity)):
            if bound not in wanted:
                continue
            self.stated[bound] = value = self._fitted(wanted[bound], _outward(self.model, bound))
            if (line := self.document.spots[bound]) == UNSAID:
                self._add("BOUNDS", "UP" if is_upper(bound) else "LO", self.model.names[quantity], value)
            else:
                self.replaced[line] = {None: self._text(value)}

    def constraint(self, quantity: int, wanted: NewBounds) -> None:
        """A range is stated as one end and a width, so both may have to follow."""
        number = quantity - self.model.variables
        name = self.model.names[quantity]
        entries = self.document.entries
        old = self.model.columns.lower[quantity], self.model.columns.upper[quantity]
        new = [cast(Number, wanted.get(bound_of(quantity, side), old[side])) for side in SIDES]
        width, range_line = entries["RANGES"].get(number, (0, UNSAID))
        side = limit_side(self.document.kinds[number], width)
        other = LOWER if side == UPPER else UPPER
        if new[side] != old[side]:
            new[side] = self._fitted(new[side], _outward(self.model, bound_of(quantity, side)))
            if number in entries["RHS"]:
                self.replaced.setdefault(entries["RHS"][number][1], {})[name] = self._text(new[side])
            else:
                self._add("RHS", "", name, new[side])
        if quantity in self.model.equalities:
            new[other] = new[side]
        elif width and not isinstance(width, float) and new[UPPER] - new[LOWER] != size_of(width):
            sign = 1 if width > 0 else -1
            size = size_of(self._fitted(sign * (new[UPPER] - new[LOWER]), sign))
            new[other] = new[side] + (-size if side == UPPER else size)
            self.replaced.setdefault(range_line, {})[name] = self._text(sign * size)
        self.stated |= {bound_of(quantity, at): new[at] for at in SIDES if new[at] != old[at]}

    def splices(self) -> list[Splice]:
        source, headers, line_end = self.document.source, self.document.headers, self.document.line_end
        starts, splices = source.line_starts, []
        for line, numbers in self.replaced.items():
            old = source.text[starts[line - 1] : starts[line]].rstrip("\r\n")
            splices.append((starts[line - 1], starts[line - 1] + len(old), self._line(old, numbers)))
        before: dict[int, list[str]] = {}
        for section, later in (("RHS", ("RANGES", "BOUNDS", "ENDATA")), ("BOUNDS", ("ENDATA",))):
            if not self.added[section]:
                continue
            if section in headers:
                before.setdefault(min(line for line in headers.values() if line > headers[section]), [])[:0] = (
                    self.added[section]
                )
            else:
                line = min(headers[other] for other in later if other in headers)
                before.setdefault(line, []).extend([section, *self.added[section]])
        return splices + [
            (starts[line - 1], starts[line - 1], line_end.join([*lines, ""])) for line, lines in before.items()
        ]

    def warnings(self, wanted: NewBounds) -> list[str]:
        found = []
        if count := len({owner_of(bound) for bound, value in self.stated.items() if wanted.get(bound) != value}):
            changes = counted(count, "change")
            found.append(f"fixed MPS has room for {NUMBER_WIDTH} characters, so {changes} had to be rounded")
        if self.is_too_long:
            found.append("some numbers need more room than fixed MPS has, so read the file as free MPS")
        return found

    def _fitted(self, value: Number, direction: int) -> Number:
        """The value, rounded as far as its field demands."""
        if not self.is_fixed or not (direction or self.may_round_equalities):
            return value
        shorter = (rounded(value, direction, digits) for digits in range(NUMBER_WIDTH, 0, -1))
        return next(each for each in shorter if len(shortest(each)) <= NUMBER_WIDTH)

    def _text(self, value: Number) -> str:
        text = format_number(value)
        if self.is_fixed and len(text) > NUMBER_WIDTH:
            text = shortest(value)
            self.is_too_long |= len(text) > NUMBER_WIDTH
        return text

    def _add(self, section: str, kind: str, name: str, value: Number) -> None:
        fields = [kind, self.document.sets.get(section, "RHS" if section == "RHS" else "BND"), name, self._text(value)]
        self.added[section].append(fixed_line(fields))

    def _line(self, line: str, numbers: Mapping[str | None, str]) -> str:
        """A line with new numbers. In fixed MPS the other fields stay in their columns."""
        if self.is_fixed:
            spans = [(start, end) for start, end in FIELDS if without_comment(line)[start:end].strip()]
            fields = fixed_fields(line)
        else:
            words = list((WORD if self.document.split is plain_fields else re.compile(r"\S+")).finditer(line))
            spans, fields = [word.span() for word in words], [word[0] for word in words]
        for at in range(len(fields) - 1, 0, -2):
            if (text := numbers.get(None if None in numbers and at == len(fields) - 1 else fields[at - 1])) is None:
                continue
            start, end = spans[at]
            if self.is_fixed:
                is_right_aligned = line[start] == " " and line[end - 1 : end].strip()
                text = text.rjust(end - start) if is_right_aligned else text.ljust(len(line[start:end]))
            line = line[:start] + text + line[end:]
        return line
