"""From the text of a formula to its tree. openpyxl splits the text into tokens."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

from netfix.base.exact import parse_number
from netfix.formats.workbook.formulas.faults import ExcelError, FormulaError
from netfix.formats.workbook.formulas.references import Reference, parse_reference
from netfix.formats.workbook.formulas.values import Array, Scalar


class Literal(NamedTuple):
    value: Scalar | Array


class Call(NamedTuple):
    # In capitals, without a prefix such as _xlfn.
    name: str
    arguments: list["Node"]


class Chain(NamedTuple):
    """Operands with operators of one rank between them, so that a long sum is no deep tree."""

    operands: list["Node"]
    operators: list[str]


Node: TypeAlias = Literal | Reference | Call | Chain

_RANKS = {"=": 1, "<>": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_SIGN_RANK = 6
_RANKS |= {",": 7, " ": 8, ":": 9}
_END = ("end", "")
# The pieces of an operand between colons, other than those in quotes or brackets.
_PIECE = re.compile(r"(?:'[^']*'|\[(?:[^\[\]]|\[[^\]]*\])*\]|[^:])+|:")
# A tab or a carriage return counts as a space, but not within quotes or brackets.
_BREAK = re.compile(r"""("[^"]*"|'[^']*'|\[(?:'.|[^\]'])*\])|[\r\t]""")


def parse(formula: str) -> Node:
    """The text has no leading "=". Raises FormulaError."""
    try:
        parser = _Parser(formula)
        tree = parser.expression(0)
        parser.expect("end")
    except (TokenizerError, ValueError, IndexError, RecursionError) as error:
        # A deleted sheet leaves #REF!A1 behind.
        if "#REF!" in formula:
            return Literal(ExcelError("#REF!"))
        raise FormulaError("cannot be read") from error
    return tree


def walk(tree: Node) -> Iterator[Node]:
    """Every node of a tree."""
    waiting = [tree]
    while waiting:
        yield (node := waiting.pop())
        waiting += node.arguments if isinstance(node, Call) else node.operands if isinstance(node, Chain) else ()


def _tokens(formula: str) -> list[tuple[str, str]]:
    """Each token's kind and text. The tokenizer leaves a range's colon inside its neighbours, so that is split off."""
    found: list[tuple[str, str]] = []
    after_space = False
    for token in Tokenizer("=" + _BREAK.sub(lambda match: match[1] or " ", formula)).items:
        kind, spelled = token.type, token.value
        if kind == Token.WSPACE:
            after_space = True
            continue
        if token.subtype == Token.CLOSE:
            kind = "close"
        elif after_space and token.subtype == Token.RANGE and found and found[-1][0] in (Token.OPERAND, "close"):
            found.append((Token.OP_IN, " "))
        after_space = False
        if ":" in spelled and token.subtype != Token.TEXT and (kind == Token.FUNC or not parse_reference(spelled)):
            *before, spelled = _PIECE.findall(spelled)
            found += [(Token.OP_IN if piece == ":" else Token.OPERAND, piece) for piece in before]
        found.append((kind, spelled))
    return found


class _Parser:
    def __init__(self, formula: str) -> None:
        # The next token is the last.
        self.tokens = [_END, *reversed(_tokens(formula))]

    def expect(self, kind: str) -> None:
        if self.tokens.pop()[0] != kind:
            raise ValueError(kind)

    def rank(self) -> int:
        kind, spelled = self.tokens[-1]
        return _RANKS[spelled] if kind == Token.OP_IN else _SIGN_RANK if kind == Token.OP_POST else 0

    def expression(self, above: int) -> Node:
        """Parse as much as is joined by operators of a higher rank."""
        tree = self.operand()
        while (rank := self.rank()) > above:
            if rank == _SIGN_RANK:
                self.tokens.pop()
                tree = Chain([tree, Literal(100)], ["/"])
                continue
            tree = Chain([tree], [])
            while self.rank() == rank:
                tree.operators.append(self.tokens.pop()[1])
                tree.operands.append(self.expression(rank))
        return tree

    def operand(self) -> Node:
        kind, spelled = self.tokens.pop()
        if kind == Token.OPERAND:
            return _leaf(spelled)
        if kind == Token.OP_PRE:
            inner = self.expression(_SIGN_RANK)
            return inner if spelled == "+" else Chain([Literal(0), inner], ["-"])
        if kind == Token.FUNC:
            return Call(re.sub(r"^(_XL\w+\.|@)+", "", spelled[:-1].upper()), self.arguments())
        if kind == Token.ARRAY:
            return self.array()
        if kind != Token.PAREN:
            raise ValueError(spelled)
        inner = self.expression(0)
        self.expect("close")
        return inner

    def arguments(self) -> list[Node]:
        found: list[Node] = []
        while found or self.tokens[-1][0] != "close":
            found.append(Literal(None) if self.tokens[-1][0] in (Token.SEP, "close") else self.expression(0))
            if self.tokens[-1] != (Token.SEP, ","):
                break
            self.tokens.pop()
        self.expect("close")
        return found

    def array(self) -> Literal:
        rows: list[list[Scalar]] = [[]]
        while True:
            sign = self.tokens.pop()[1] if self.tokens[-1][0] == Token.OP_PRE else ""
            item = _leaf(sign + self.tokens.pop()[1])
            if not isinstance(item, Literal) or isinstance(item.value, Array):
                raise ValueError(item)
            rows[-1].append(item.value)
            kind, spelled = self.tokens.pop()
            if kind == "close":
                break
            if spelled == ";":
                rows.append([])
        if len(set(map(len, rows))) > 1:
            raise ValueError(rows)
        return Literal(Array(len(rows), len(rows[0]), dict(enumerate(item for row in rows for item in row))))


def _leaf(spelled: str) -> Node:
    if spelled.startswith('"'):
        return Literal(spelled[1:-1].replace('""', '"'))
    if spelled.startswith("#") or spelled.endswith("!#REF!"):
        return Literal(ExcelError(spelled[spelled.rindex("#") :]))
    if spelled.upper() in ("TRUE", "FALSE"):
        return Literal(spelled.upper() == "TRUE")
    return parse_reference(spelled) or Literal(parse_number(spelled))
