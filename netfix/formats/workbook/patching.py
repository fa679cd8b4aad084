"""Changes cells in the XML of a sheet, and leaves every other byte as it is."""

import re
from collections.abc import Mapping
from html import escape
from xml.parsers import expat

from netfix.base.errors import SelfCheckError
from netfix.base.exact import format_number, parse_number
from netfix.formats.tables.grid import Address
from netfix.formats.workbook.cells import SIGNIFICANT_DIGITS, Sheet, cell_name, corners_of

_DATA = re.compile(r"<(\w+:|)sheetData\s*>(.*)</\1sheetData\s*>", re.DOTALL)
_ROW = re.compile(r"<(?:\w+:)?row(?=[\s/>])([^>]*?)(/?)>")
_CELL = re.compile(r"<(\w+:|)c(?=[\s/>])([^>]*?)(?:/>|>(.*?)</\1c\s*>)", re.DOTALL)
_REFERENCE = re.compile(r"""\sr\s*=\s*["']([^"']*)["']""")
# These describe the old value.
_VALUE_ATTRIBUTES = re.compile(r"""\s(?:r|t|cm|vm)\s*=\s*["'][^"']*["']""")
_FORMULA = re.compile(r"<(\w+:|)f(?=[\s/>])[^>]*?(?:/>|>.*?</\1f\s*>)", re.DOTALL)
# Where calcPr belongs in a workbook: before the first of these.
_AFTER_CALCULATION = "oleSize|customWorkbookViews|pivotCaches|smartTagPr|smartTagTypes|webPublishing|fileRecoveryPr"


def is_cell_number(text: str) -> bool:
    """Whether a cell holds it exactly as a number. Anything else goes in as text."""
    return (
        bool(re.fullmatch(r"-?\d{1,300}(\.\d{1,300})?", text))
        and len(text.replace(".", "").strip("-0")) <= SIGNIFICANT_DIGITS
    )


def patched_sheet(xml: bytes, sheet: Sheet, texts: Mapping[Address, str]) -> tuple[bytes, bytes]:
    """The whole sheet, and one that has only the rows with new values."""
    text, orphans = xml.decode(errors="surrogateescape"), _orphans(sheet, texts)
    if not (data := _DATA.search(text)):
        raise sheet.place(*next(iter(texts))).refusal(
            "the sheet is not stored as UTF-8", "save the workbook again in Excel"
        )
    wanted: dict[int, dict[int, str]] = {row: {} for row, _ in orphans}
    for (row, column), new in texts.items():
        wanted.setdefault(row, {})[column] = new
    prefix, pieces, changed, done, row = data[1], [], [], 0, 0
    fresh = sorted(wanted, reverse=True)

    def add_row(number: int, attributes: str, content: str) -> None:
        content = _patched_row(content, prefix, number, wanted[number], orphans)
        pieces.append(f"<{prefix}row{attributes}>{content}</{prefix}row>")
        changed.append(f'<{prefix}row r="{number}">{content}</{prefix}row>')

    for opening in _ROW.finditer(text, *data.span(2)):
        reference = _REFERENCE.search(opening[1])
        row = int(reference[1]) if reference else row + 1
        if not fresh or fresh[-1] > row:
            continue
        pieces.append(text[done : opening.start()])
        done = opening.start()
        while fresh and fresh[-1] < row:
            add_row(fresh[-1], f' r="{fresh.pop()}"', "")
        if fresh and fresh[-1] == row:
            end = opening.end() if opening[2] else text.index(f"</{prefix}row", opening.end())
            add_row(fresh.pop(), opening[1], text[opening.end() : end])
            done = end if opening[2] else text.index(">", end) + 1
    pieces.append(text[done : data.end(2)])
    for number in reversed(fresh):
        add_row(number, f' r="{number}"', "")
    whole = "".join([*pieces, text[data.end(2) :]]).encode(errors="surrogateescape")
    try:
        expat.ParserCreate().Parse(whole, True)
    except expat.ExpatError as error:
        raise SelfCheckError("the repaired sheet is not well-formed") from error
    return whole, "".join([text[: data.start(2)], *changed, text[data.end(2) :]]).encode(errors="surrogateescape")


def _orphans(sheet: Sheet, texts: Mapping[Address, str]) -> dict[Address, str]:
    """The cells that take their formula from a repaired one, each with the formula that it must now state itself."""
    for first, formula in sheet.formulas.items():
        if formula.kind in ("array", "dataTable") and formula.extent:
            (top, left), (bottom, right) = corners_of(formula.extent)
            if (top, left) != (bottom, right) and any(
                top <= row <= bottom and left <= column <= right for row, column in texts
            ):
                message = f"a repaired cell is part of the array formula in {formula.extent}"
                raise sheet.place(*first).refusal(
                    message, "paste the array as values, or write the repair as CSV or YAML"
                )
    groups = {sheet.formulas[cell].group for cell in texts if cell in sheet.formulas and sheet.formulas[cell].text} - {
        None
    }
    cells = [cell for cell, formula in sheet.formulas.items() if formula.group in groups and cell not in texts]
    return dict(zip(cells, sheet.formula_texts(cells), strict=True))


def _patched_row(content: str, prefix: str, row: int, texts: dict[int, str], orphans: Mapping[Address, str]) -> str:
    def cell(column: int, attributes: str) -> str:
        opening, text = f'<{prefix}c r="{cell_name(row, column)}"{_VALUE_ATTRIBUTES.sub("", attributes)}', texts[column]
        if not text:
            return f"{opening}/>"
        # A name such as 007 must keep its zeros.
        if is_cell_number(text) and format_number(parse_number(text)) == text:
            return f"{opening}><{prefix}v>{text}</{prefix}v></{prefix}c>"
        text = escape(text, quote=False)
        return f'{opening} t="inlineStr"><{prefix}is><{prefix}t>{text}</{prefix}t></{prefix}is></{prefix}c>'

    pieces, waiting, done, column = [], sorted(texts, reverse=True), 0, 0
    for old in _CELL.finditer(content):
        reference = _REFERENCE.search(old[2])
        column = corners_of(reference[1])[0][1] if reference else column + 1
        pieces.append(content[done : old.start()])
        done = old.end()
        while waiting and waiting[-1] < column:
            pieces.append(cell(waiting.pop(), ""))
        if waiting and waiting[-1] == column:
            pieces.append(cell(waiting.pop(), old[2]))
        elif (row, column) in orphans and (formula := _FORMULA.search(old[0])):
            pieces.append(
                old[0].replace(formula[0], f"<{prefix}f>{escape(orphans[row, column][1:], quote=False)}</{prefix}f>")
            )
        else:
            pieces.append(old[0])
    return "".join([*pieces, *(cell(column, "") for column in reversed(waiting)), content[done:]])


def recalculating(parts: Mapping[str, bytes], drops_formulas: bool) -> dict[str, bytes | None]:
    """The parts to change so that Excel calculates on opening. It rebuilds its list of formulas if that is missing."""
    changed: dict[str, bytes | None] = {}
    for name, data in parts.items():
        if name.endswith(".xml") and (root := re.search(rb"<(\w+:|)workbook[\s>]", data[:2000])):
            changed[name] = _with_full_calculation(data, root[1])
        elif drops_formulas and name.endswith("/calcChain.xml"):
            changed[name] = None
        elif drops_formulas and name.endswith(("[Content_Types].xml", ".rels")) and b"calcChain" in data:
            changed[name] = re.sub(rb"<[^<>]*calcChain[^<>]*?(?:/>|>\s*</[^>]*>)", b"", data)
    return changed


def _with_full_calculation(workbook: bytes, prefix: bytes) -> bytes:
    opening = b"<%bcalcPr" % prefix
    if opening in workbook:
        workbook = re.sub(rb"""\sfullCalcOnLoad\s*=\s*["'][^"']*["']""", b"", workbook)
        return workbook.replace(opening, opening + b' fullCalcOnLoad="1"', 1)
    later = rb"<%b(?:%b|webPublishObjects|extLst)[\s/>]|</%bworkbook" % (prefix, _AFTER_CALCULATION.encode(), prefix)
    following = re.compile(later).search(workbook, workbook.index(b"</%bsheets" % prefix))
    assert following
    return workbook[: following.start()] + opening + b' fullCalcOnLoad="1"/>' + workbook[following.start() :]
