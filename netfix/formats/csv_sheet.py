"""One CSV file as columns of text."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from netfix.errors import Faults, refusal
from netfix.exact import parse_number
from netfix.formats import quick
from netfix.formats.assemble import one_form
from netfix.formats.csv_header import Header, Shape, assign_columns, bare, find_header
from netfix.formats.decimals import decide_mark, to_plain
from netfix.formats.options import ReadOptions
from netfix.formats.source import Source
from netfix.formats.values import NAME_KEYS, Dialect, read_table
from netfix.network import Column, Table
from netfix.text import counted, listed, quoted, unguard_formula

# Columns that would change the problem, and the value at which they do not.
_GAINS = dict.fromkeys(("amplitude", "gain", "gains", "gainfactor", "efficiency", "multiplier", "yield"), 1)
_GAINS |= dict.fromkeys(("loss", "losses", "lossrate", "lossfactor"), 0)
_COMMODITIES = ("commodity", "commodities", "commodityid", "product")


@dataclass(eq=False)
class Sheet:
    source: Source
    header: Header
    table: Table = field(default_factory=Table)
    # The line on which each row starts.
    lines: Sequence[int] = ()
    # Empty if no number in the file has a mark to go by.
    decimal_mark: str = "."
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_sheet(source: Source, options: ReadOptions, shapes: tuple[Shape, ...], faults: Faults) -> Sheet:
    header = find_header(source, options, shapes)
    assign_columns(header, options, source.name, faults)
    sheet = Sheet(source, header)
    cells = _quick_cells(sheet) or _careful_cells(sheet, faults)
    lines = sheet.lines
    texts = Table(len(lines), {}, source.name, lambda row, key: lines[row])
    cleaned: dict[int, list[str]] = {}
    for key, position in header.positions.items():
        column = cells[position]
        if key in NAME_KEYS:
            # The two ends may share one list of names; it is cleaned once and stays shared.
            if id(column.values) not in cleaned:
                cleaned[id(column.values)] = _clean_names(column).values
            column = Column(cleaned[id(column.values)], column.codes)
        texts.columns[key] = column.map(lambda label: label or None) if key == "id" else column

    sheet.decimal_mark = options.decimal or decide_mark(texts, header.separator)
    _check_other_columns(sheet, cells, faults)
    mark = sheet.decimal_mark or "."
    dialect = Dialect(
        lambda text: to_plain(text, mark), options.unlimited, lambda upper: upper == -1, "leave the cell empty"
    )
    labels = {key: quoted(header.cells[position])[1:-1] for key, position in header.positions.items()}
    sheet.table = read_table(texts, dialect, faults, labels)
    return sheet


def _clean_names(column: Column) -> Column:
    joined = "".join(column.values)
    if joined.isascii() and "'" not in joined and joined.split() == [joined]:
        return column
    return one_form(column.map(lambda name: unguard_formula(name.strip())))


def _watched(header: Header) -> list[int]:
    """The unused columns whose content matters: those that may change the problem, and those with no name."""
    return [at for at in header.others if not header.cells[at] or bare(header.cells[at]) in (*_GAINS, *_COMMODITIES)]


def _quick_cells(sheet: Sheet) -> dict[int, Column] | None:
    header, text = sheet.header, sheet.source.text
    if not quick.is_worthwhile(text) or ("#" in text and re.compile(r"[\r\n]\s*#").search(text, header.end - 1)):
        return None
    ends = [header.positions[key] for key in ("from", "to") if key in header.positions]
    singles = [[position] for position in (*header.positions.values(), *_watched(header)) if position not in ends]
    cells = quick.split_columns(text[header.end :], header.separator, len(header.cells), singles + [ends] * bool(ends))
    # A blank name may be an empty row, which only the careful reader skips.
    if cells is None or not all(map(str.strip, cells[ends[0] if ends else header.positions["node"]].values)):
        return None
    sheet.lines = range(header.line + 1, header.line + 1 + len(next(iter(cells.values())).codes))
    return cells


def _records(sheet: Sheet) -> Iterator[tuple[int, bool, list[str]]]:
    """Each (line, whether it starts with #, cells). Quotes in a comment open nothing."""
    header, source = sheet.header, sheet.source
    stream = io.StringIO(source.text[header.end :], newline="")
    held: list[str] = []
    reader = csv.reader(
        iter(lambda: held.pop() if held else stream.readline(), ""), delimiter=header.separator, skipinitialspace=True
    )
    number = header.line
    for line in stream:
        number += 1
        commented = "#" in line and line.lstrip().startswith("#")
        if '"' not in line or (commented and line.count('"') % 2):
            yield number, commented, line.rstrip("\r\n").split(header.separator)
            continue
        held.append(line)
        before, start = reader.line_num, stream.tell() - len(line)
        try:
            cells = next(reader)
        except csv.Error:
            cells = None
        spans = reader.line_num - before
        if cells is None or (
            (spans > 1 or "\n" in cells[-1] or "\r" in cells[-1] or stream.tell() + header.end == len(source.text))
            and _left_open(source.text[header.end + start : header.end + stream.tell()], header.separator)
        ):
            raise refusal(
                "a quote opens here and is not closed",
                'close it; write a quote inside a cell as ""',
                source.name,
                number,
            )
        yield number, commented, cells
        number += spans - 1


def _left_open(record: str, separator: str) -> bool:
    """The csv module reads on past a stray quote without complaint, swallowing rows."""
    mark = re.escape(separator)
    cell = rf'(?: *+"(?:[^"]|"")*+" *+| *+(?!")[^{mark}\r\n]*+)'
    return not re.fullmatch(rf"{cell}(?:{mark}{cell})*+\s*", record)


def _careful_cells(sheet: Sheet, faults: Faults) -> dict[int, Column]:
    header, name, width = sheet.header, sheet.source.name, len(sheet.header.cells)
    named = max(position for position, cell in enumerate(header.cells) if cell) + 1
    rows: list[list[str]] = []
    lines: list[int] = []
    hashed: list[int] = []
    short: list[int] = []
    for number, commented, cells in _records(sheet):
        if commented:
            if not named <= len(cells) <= width:
                continue
            hashed.append(len(rows))
        elif not cells[0].strip() and not "".join(cells).strip():
            continue
        if len(cells) != width:
            if "".join(cells[width:]).strip():
                hint = f"put quotes around a name or number that holds {quoted(header.separator)}"
                faults.add(f"the row has {len(cells)} cells, but the header has {width}", hint, name, number)
                continue
            if len(cells) < named:
                short.append(number)
            cells = (cells + [""] * width)[:width]
        rows.append(cells)
        lines.append(number)
    if short and short[-1] == lines[-1] and sheet.source.text[-1] not in "\r\n" and len(short) == 1:
        faults.add(
            "the file ends in the middle of a row",
            "it may be cut off; if it is whole, end the last line",
            name,
            short[-1],
        )
    elif short:
        sheet.warnings.append(
            f"{name}:{short[0]}: {counted(len(short), 'row')} with fewer cells than the header; "
            "the missing cells count as empty"
        )
    if comments := _commented_out(header, rows, hashed):
        sheet.warnings.append(
            f"{name}:{lines[min(comments)]}: {counted(len(comments), 'row')} starting with # skipped; "
            "if # begins a name, put it in quotes"
        )
        rows = [cells for row, cells in enumerate(rows) if row not in comments]
        lines = [line for row, line in enumerate(lines) if row not in comments]
    sheet.lines = lines
    return {at: Column.of([row[at] for row in rows]) for at in (*header.positions.values(), *_watched(header))}


def _commented_out(header: Header, rows: list[list[str]], hashed: list[int]) -> set[int]:
    """Full rows that start with # are comments, unless all rows do or other columns use that name."""
    if not hashed or len(hashed) == len(rows):
        return set()
    elsewhere = [header.positions[key] for key in ("from", "to", "parent") if header.positions.get(key)]
    names = {row[position].strip() for row in rows for position in elsewhere}
    return {row for row in hashed if rows[row][0].strip() not in names}


def _check_other_columns(sheet: Sheet, cells: dict[int, Column], faults: Faults) -> None:
    header, name = sheet.header, sheet.source.name
    ignored = [quoted(header.cells[position]) for position in header.others if header.cells[position]]
    for position in _watched(header):
        label, column = header.cells[position], cells[position]
        filled = {text.strip() for text in column.values} - {""}
        hint = f"to go on without it, add --ignore-column {quoted(label)}"
        if not label:
            ignored += [f"the unnamed column {position + 1}"] * bool(filled)
        elif bare(label) in _COMMODITIES:
            if len(filled) > 1:
                message = f"the column {quoted(label)} names {len(filled)} commodities, and netfix models one"
                faults.add(message, f"split the file by commodity or, {hint}", name, header.line)
        elif changing := {text for text in filled if not _is_neutral(text, _GAINS[bare(label)])}:
            row = column.map(str.strip).rows_where(changing.__contains__)[0]
            message = (
                f"{quoted(label)[1:-1]} is {quoted(column[row].strip())}, but netfix does not model gains or losses"
            )
            faults.add(message, hint, name, sheet.lines[row])
    if ignored:
        sheet.notes.append(f"Columns of {quoted(name, 300)[1:-1]} that netfix does not use: {listed(ignored, 30)}.")


def _is_neutral(text: str, neutral: int) -> bool:
    try:
        return parse_number(text.rstrip("% ").replace(",", ".")) == neutral * (100 if text.endswith("%") else 1)
    except ValueError:
        return False
