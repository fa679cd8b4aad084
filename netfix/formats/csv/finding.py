"""Finds the header of a list in a text file, or says what the file looks like instead."""

from itertools import islice

from netfix.base.errors import InputError, Place
from netfix.base.text import listed, quoted
from netfix.formats.csv.records import Heading, find_header, first_rows, records_after
from netfix.formats.options import ReadOptions
from netfix.formats.source import Source
from netfix.formats.tables.headers import column_of_ends, is_header, key_of, names_past_row_numbers, states_something
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.keys import is_amount, is_number
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.vocabulary import NO_ARC

_SAMPLE_ROWS = 1000


def find_main(source: Source, options: ReadOptions) -> Heading | None:
    """The header of a table of arcs or of a tree."""
    if heading := find_header(source, options, ("arcs", "tree")):
        _refuse_data_as_header(source, heading, options)
    return heading


def _refuse_data_as_header(source: Source, heading: Heading, options: ReadOptions) -> None:
    """Refuse a row of data that happens to hold the names looked for, as under --column from=1."""
    cells, place = heading.cells, Place(source.name, heading.record.line)
    numbers = {at: cell for at, cell in enumerate(cells) if is_number(cell)}
    if not numbers:
        return
    above = (row for row in first_rows(source, "arcs") if row.record.line < heading.record.line)
    follows_data = any(
        len(row.cells) == len(cells) and all(is_number(row.cells[at]) for at in numbers) for row in above
    )
    # Some programs number the columns in place of headers.
    is_counting = any(all(cell == str(at + start) for at, cell in numbers.items()) for start in (-1, 0, 1))
    has_number_for_name = any(key_of(cell, ("from", "to", "node", "parent"), options) for cell in numbers.values())
    if follows_data or (has_number_for_name and not is_counting):
        raise place.refusal(
            f"the row with {listed(list(map(quoted, filter(None, cells))))} would be the header, but looks like data",
            or_a_map("--column names a header, not a position; add a header such as from,to,upper"),
        )


def no_main_table(source: Source, options: ReadOptions, is_bare_matrix: bool = False) -> InputError:
    first = next(first_rows(source, "arcs"), None)
    cells = first.cells if first else []
    if first and _has_row_numbers(source, first):
        cells = cells[1:]
    if first is None and is_header(source.text.lstrip().partition("\n")[0][:200].split() or [""], "arcs", options):
        hint = "spaces part no columns of a list, so use commas or tabs"
    elif first is None:
        hint = "write the arcs as rows under a header such as from,to,upper"
    elif cells[0] and any(map(is_number, cells)):
        hint = "that row looks like data, so put a header above it, such as from,to,upper"
    elif key_of(cells[0], ("node",), options) or _is_list_of_amounts(cells, options):
        hint = "this looks like a table of nodes: give the table of arcs first, and this one after --nodes"
    elif not cells[0] and not is_bare_matrix:
        hint = "a matrix needs a supply column and a demand row, or neither of them and a table after --nodes"
    else:
        ways = ["for a list of arcs, name its ends with --column from=HEADER --column to=HEADER"] if cells[0] else []
        if states_something(cells[1:], options):
            ways.append("a table of nodes goes after --nodes, with the arcs first")
        elif is_bare_matrix:
            ways.append(
                "for a matrix, list its nodes in a table after --nodes, "
                "or name its margins with --column supply=HEADER --column demand=LABEL"
            )
        hint = "; ".join(ways) or "a table of nodes goes after --nodes, with the arcs first"
    return _no_header(source, first, 'with "from" and "to", or with "node" and "parent"', hint)


def _has_row_numbers(source: Source, heading: Heading) -> bool:
    """Whether an unnamed first column numbers the rows of a list, as pandas and R write it."""
    cells = heading.cells
    if cells[0] or not cells[1] or any(map(is_number, cells)):
        return False
    below = (row for row in first_rows(source, "arcs") if row.record.line > heading.record.line)
    rows = [row.cells for row in islice(below, 3)]
    has_names = any(not is_amount(cell) and cell.lower() not in NO_ARC for row in rows for cell in row[1:3])
    # Beside supplies or demands, the numbers may be the nodes' names.
    is_from_zero = bool(rows) and rows[0][0] == "0" and not states_something(cells, ReadOptions())
    return all(row[0].isdecimal() for row in rows) and (has_names or is_from_zero)


def _is_list_of_amounts(cells: list[str], options: ReadOptions) -> bool:
    return bool(cells[0]) and all(states_something([cell], options) for cell in cells[1:] if cell)


def find_nodes(source: Source, main: Rows, options: ReadOptions) -> Heading:
    """The header of a node table. Failing a header for the names, they are the column that holds the arcs' ends."""
    if heading := find_header(source, options, ("nodes",)):
        return _past_row_numbers(source, heading, main, options)
    first, ends = next(first_rows(source, "nodes"), None), main.ends()
    if first and not first.cells[0]:
        return _past_row_numbers(source, first, main, options)
    candidates = (row for row in first_rows(source, "nodes") if states_something(row.cells, options))
    for heading in islice(candidates, 3):
        if (position := _column_of_ends(source, heading, ends, options)) is not None:
            return heading._replace(names=position)
    cells = first.cells if first else []
    if cells and cells[0] in ends and any(map(is_number, cells[1:])):
        hint = "that row looks like data, so put a header above it, such as node,demand"
    elif not ends.isdisjoint(cells):
        hint = "the nodes seem to run across; give each a row under a header such as node,period,demand"
    else:
        hint = "name the columns, as in --column node=HEADER --column demand=HEADER"
    raise _no_header(source, first, 'with a "node" column', hint)


def _past_row_numbers(source: Source, heading: Heading, main: Rows, options: ReadOptions) -> Heading:
    if heading.cells[0]:
        return heading
    records = (record for record in islice(records_after(source, heading), _SAMPLE_ROWS) if not record.is_commented)
    rows = [record.cells for record in records if "".join(record.cells).strip("-=: ")]

    def texts(position: int) -> list[str]:
        return [row[position] for row in rows if position < len(row)]

    return heading._replace(names=names_past_row_numbers(heading.cells, texts, main.ends(), options))


def _column_of_ends(source: Source, heading: Heading, ends: set[str], options: ReadOptions) -> int | None:
    rows = [record.cells for record in records_after(source, heading) if not record.is_commented]
    return column_of_ends(heading.cells, lambda at: (row[at] for row in rows if at < len(row)), ends, options)


def _no_header(source: Source, first: Heading | None, wanted: str, hint: str) -> InputError:
    seen = f"; the first row has {listed([quoted(cell) for cell in first.cells if cell], 8)}" if first else ""
    place = Place(source.name, first.record.line if first else 1)
    return place.refusal(f"no header row {wanted}{seen}", or_a_map(hint))
