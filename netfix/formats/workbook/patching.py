"""Changes cells in the XML of a sheet, and leaves every other byte as it is."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple
from xml.parsers import expat

from netfix.base.errors import SelfCheckError
from netfix.formats.grids.grid import Address, cell_name, range_name
from netfix.formats.workbook.cells import CellError, Sheet, Value, corners_of
from netfix.formats.workbook.markup import as_xml, bytes_of, text_of

_DATA = re.compile(r"<(\w+:|)sheetData\s*>(.*)</\1sheetData\s*>", re.DOTALL)
_ROW = re.compile(r"<(?:\w+:)?row(?=[\s/>])([^>]*?)(/?)>")
_CELL = re.compile(r"<(\w+:|)c(?=[\s/>])([^>]*?)(?:/>|>(.*?)</\1c\s*>)", re.DOTALL)
_FORMULA = re.compile(r"<(\w+:|)f(?=[\s/>])[^>]*?(?:/>|>.*?</\1f\s*>)", re.DOTALL)
_REFERENCE = re.compile(r"""\sr\s*=\s*["']([^"']*)["']""")
_SPANS = re.compile(r"""\sspans\s*=\s*["'](\d+):(\d+)["']""")
_DIMENSION = re.compile(r"""(<(?:\w+:)?dimension\s+ref\s*=\s*["'])([A-Z]+\d+(?::[A-Z]+\d+)?)(?=["'])""")


class Content(NamedTuple):
    """What to put into a cell."""

    value: Value | None
    # None keeps the style that the cell has.
    style: str | None = None
    # Whether it is only the new saved value of a formula, which stays.
    is_result: bool = False


def patched_sheet(xml: bytes, sheet: Sheet, contents: Mapping[Address, Content]) -> tuple[bytes, bytes]:
    """The sheet with new contents in these cells; and a copy of it that has only the rows that changed."""
    text, orphans = text_of(xml), _orphans(sheet, contents)
    if not (data := _DATA.search(text)):
        raise sheet.place(*next(iter(contents))).refusal(
            "netfix cannot write into this sheet as it is stored", "save the workbook again in Excel"
        )
    wanted: dict[int, dict[int, Content]] = {row: {} for row, _ in orphans}
    for (row, column), new in contents.items():
        wanted.setdefault(row, {})[column] = new
    prefix = data[1]
    pieces = []
    changed = []
    done = data.start(2)
    row = 0
    waiting = sorted(wanted, reverse=True)

    def add_row(number: int, attributes: str, cells: str) -> None:
        cells = _patched_row(cells, prefix, number, wanted[number], orphans)
        pieces.append(f"<{prefix}row{_spanning(attributes, list(wanted[number]))}>{cells}</{prefix}row>")
        changed.append(f'<{prefix}row r="{number}">{cells}</{prefix}row>')

    for opening in _ROW.finditer(text, *data.span(2)):
        if not waiting:
            break
        reference = _REFERENCE.search(opening[1])
        row = int(float(reference[1])) if reference else row + 1
        if waiting[-1] > row:
            continue
        pieces.append(text[done : opening.start()])
        done = opening.start()
        while waiting and waiting[-1] < row:
            add_row(waiting[-1], f' r="{waiting.pop()}"', "")
        if waiting and waiting[-1] == row:
            end = opening.end() if opening[2] else text.index(f"</{prefix}row", opening.end())
            add_row(waiting.pop(), opening[1], text[opening.end() : end])
            done = end if opening[2] else text.index(">", end) + 1
    pieces.append(text[done : data.end(2)])
    for number in reversed(waiting):
        add_row(number, f' r="{number}"', "")
    head, tail = _with_dimension(text[: data.start(2)], list(contents)), text[data.end(2) :]
    whole = bytes_of("".join([head, *pieces, tail]))
    try:
        expat.ParserCreate().Parse(whole, True)
    except expat.ExpatError as error:
        raise SelfCheckError("the repaired sheet is not well-formed") from error
    return whole, bytes_of("".join([head, *changed, tail]))


def _with_dimension(head: str, cells: list[Address]) -> str:
    """Stretch the range that a sheet declares over these cells, since some readers look no further."""

    def stretched(match: re.Match[str]) -> str:
        old = corners_of(match[2])
        rows, columns = zip(*old, *cells, strict=True)
        new = (min(rows), min(columns)), (max(rows), max(columns))
        return match[0] if new == old else match[1] + range_name(*new)

    return _DIMENSION.sub(stretched, head, 1)


def _spanning(attributes: str, columns: list[int]) -> str:
    """A row's attributes, with the span that it declares stretched over these columns."""

    def stretched(match: re.Match[str]) -> str:
        ends = [int(match[1]), int(match[2]), *columns]
        return f' spans="{min(ends)}:{max(ends)}"'

    return _SPANS.sub(stretched, attributes)


def _orphans(sheet: Sheet, contents: Mapping[Address, Content]) -> dict[Address, str]:
    """The cells that share the formula of an overwritten one, each with the formula that it must now state itself."""
    replaced = {cell for cell, content in contents.items() if not content.is_result and cell in sheet.formulas}
    if not (groups := {sheet.formulas[cell].group for cell in replaced if sheet.formulas[cell].text} - {None}):
        return {}
    cells = [cell for cell, formula in sheet.formulas.items() if formula.group in groups and cell not in replaced]
    return dict(zip(cells, sheet.formula_texts(cells), strict=True))


def _patched_row(xml: str, prefix: str, row: int, contents: dict[int, Content], orphans: Mapping[Address, str]) -> str:
    def new_cell(column: int, attributes: str = "", inner: str = "") -> str:
        return _cell(prefix, cell_name(row, column), contents[column], attributes, inner)

    pieces = []
    waiting = sorted(contents, reverse=True)
    done = 0
    column = 0
    for old in _CELL.finditer(xml):
        reference = _REFERENCE.search(old[2])
        column = corners_of(reference[1])[0][1] if reference else column + 1
        pieces.append(xml[done : old.start()])
        done, whole = old.end(), old[0]
        if (row, column) in orphans and (shared := _FORMULA.search(whole)):
            whole = whole.replace(shared[0], f"<{prefix}f>{as_xml(orphans[row, column][1:])}</{prefix}f>")
        while waiting and waiting[-1] < column:
            pieces.append(new_cell(waiting.pop()))
        pieces.append(new_cell(waiting.pop(), old[2], whole) if waiting and waiting[-1] == column else whole)
    return "".join([*pieces, *map(new_cell, reversed(waiting)), xml[done:]])


def _cell(prefix: str, name: str, content: Content, attributes: str, old: str) -> str:
    """A cell's XML. It keeps those of its old attributes that do not describe what is replaced."""
    value, style, is_result = content
    # "vm" points to more about the value, and "cm" to more about the formula.
    outdated = ["r", "t", "vm", *([] if is_result else ["cm"]), *([] if style is None else ["s"])]
    attributes = re.sub(rf"""\s(?:{"|".join(outdated)})\s*=\s*["'][^"']*["']""", "", attributes)
    opening = f'<{prefix}c r="{name}"{attributes}' + ("" if style is None else f' s="{style}"')
    formula = match[0] if is_result and (match := _FORMULA.search(old)) else ""
    if value is None:
        return f"{opening}/>"
    if isinstance(value, str) and not is_result:
        space = "" if value == value.strip() else ' xml:space="preserve"'
        text = f"<{prefix}t{space}>{as_xml(value)}</{prefix}t>"
        return f'{opening} t="inlineStr"><{prefix}is>{text}</{prefix}is></{prefix}c>'
    if isinstance(value, Decimal):
        kind, stored = "", f"{value:f}"
    elif isinstance(value, CellError):
        kind, stored = ' t="e"', value.code
    else:
        kind, stored = (' t="str"', value) if isinstance(value, str) else (' t="b"', str(int(value)))
    return f"{opening}{kind}>{formula}<{prefix}v>{as_xml(stored)}</{prefix}v></{prefix}c>"
