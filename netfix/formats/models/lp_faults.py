"""Says what is wrong at a place in an LP file."""

import re

from netfix.base.errors import InputError, Place
from netfix.base.text import quoted
from netfix.formats.models import lp_syntax as lp
from netfix.formats.models.refusals import cut_off, not_linear
from netfix.formats.source import Source

_SECTION_NAMES = "the sections are Minimize or Maximize, Subject To, Bounds, General, Binary and End"
_SPACED_LABEL = re.compile(r"(\w+(?: \w+)+) ?:")
# What people bring from other languages, and what the format has in its place.
_HABITS = (
    (r"(?<!\S)(?:#|//|/\*)", "start a comment with \\"),
    (r"[\u2212\u2013\u2264\u2265]", "type the signs as - <= and >="),
    (r";\s*$", "leave out the ; at the end of the line"),
)


class LpText:
    """The text without its comments. `owner` is the name of a constraint, "number 3" or "the objective"."""

    def __init__(self, source: Source, is_spaced: bool) -> None:
        self.syntax = lp.syntax(is_spaced)
        self.source, self.text = source, self.syntax.without_comments(source.text)

    def _skip(self, at: int) -> int:
        return self._end_of(lp.SPACE, at)

    def _end_of(self, pattern: re.Pattern[str], at: int) -> int:
        match = pattern.match(self.text, at)
        return match.end() if match else at

    def place(self, at: int) -> Place:
        return Place(self.source.name, self.source.line_at(max(min(at, len(self.text) - 1), 0)))

    def _refusal(self, at: int, message: str, hint: str) -> InputError:
        """The error, with a better hint if its line shows a habit from another language."""
        line_start = max(self.text.rfind("\n", 0, at), self.text.rfind("\r", 0, at)) + 1
        line = self.text[line_start : self._end_of(lp.REST_OF_LINE, at)]
        return self.place(at).refusal(message, next((own for sign, own in _HABITS if re.search(sign, line)), hint))

    def _shown(self, at: int) -> str:
        return quoted(self.text[at : self._end_of(lp.REST_OF_LINE, at)].strip(), 40)

    def _is_last_line(self, at: int) -> bool:
        return self._skip(self._end_of(lp.REST_OF_LINE, at)) == len(self.text) and not lp.KEYWORD.match(self.text, at)

    def _stray(self, at: int, owner: str) -> InputError:
        place, character = self.place(at), self.text[at]
        is_product = character == "*" and not self.text[max(at - 40, 0) : at].rstrip()[-1:].isdigit()
        if character in "[^" or is_product:
            return not_linear(place, "quadratic terms", called(owner))
        hint = "write terms as in 3 x - 0.5 y, with a decimal point and without * or /"
        if character in ":<>=" and owner == "the objective":
            hint = "put Subject To on a line of its own before the constraints"
        return self._refusal(at, f"in {called(owner)}, {self._shown(at)} is not a term", hint)

    def _no_sign(self, at: int, start: int, owner: str) -> InputError:
        before = self.text[start:at].strip()
        if owner.startswith("number ") and (label := _SPACED_LABEL.match(self.text, start)):
            return self._refusal(start, f"the name {quoted(label[1])} has a space", "write _ for it")
        if owner.startswith("number ") and before.replace("-", "").isalpha():
            return self.place(start).refusal(f"{quoted(before)} is not a section of an LP file", _SECTION_NAMES)
        if owner != "the objective" and (self.syntax.label.match(self.text, at) or lp.KEYWORD.match(self.text, at)):
            return self._no_limit(at, owner)
        hint = "put + or - between terms, and no space in a name; " + _SECTION_NAMES
        if owner == "the objective" and lp.KEYWORD.match(self.text, at):
            hint = "start each section on a new line"
        return self._refusal(at, f"in {called(owner)}, no sign comes before {self._shown(at)}", hint)

    def _no_limit(self, at: int, owner: str) -> InputError:
        if at == len(self.text) or (self.text[at] in "<>=" and self._is_last_line(at)):
            return cut_off(self.place(len(self.text.rstrip()) - 1), "End")
        if self.text[at] in "<>=":
            hint = "move every variable to the left, and leave one number on the right"
            return self._refusal(at, f"in {called(owner)}, {self._shown(at)} is not a limit", hint)
        place = self.place(len(self.text[:at].rstrip()) - 1)
        return place.refusal(f"{called(owner)} has no limit", "end it with <=, >= or = and a number")

    def _after_limit(self, at: int, owner: str) -> InputError:
        if self.text.startswith(("->", "<->", "<-"), at):
            return not_linear(self.place(at), "indicator constraints", called(owner))
        hint = "move every variable to the left, and leave one number on the right, with a decimal point"
        return self._refusal(at, f"in {called(owner)}, {self._shown(at)} follows the limit", hint)

    def _no_bound(self, at: int) -> InputError:
        if self._is_last_line(at):
            return cut_off(self.place(at), "End")
        hint = f"write a bound as in x <= 5, 2 <= x <= 5 or x free; {_SECTION_NAMES}"
        return self._refusal(at, f"{self._shown(at)} is neither a bound nor a section", hint)


def called(owner: str) -> str:
    return owner if owner == "the objective" else f"constraint {owner if ' ' in owner else quoted(owner)}"
