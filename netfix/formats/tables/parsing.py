"""From a table's cells, under their header, to its values, notes and doubts."""

import re
from collections.abc import Callable, Sequence

from netfix.base.errors import Faults
from netfix.base.text import listed, quoted, unguard_formula
from netfix.formats.tables.headers import LATER_KEYS, NEEDS, SIGNED
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.hunches import hunch_about
from netfix.formats.tables.keys import NAME_KEYS, bare, is_in_percent, is_number
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.unused import account_for_columns
from netfix.formats.tables.values import Dialect, one_form, read_table, unreadable
from netfix.model.network import GAIN_KEYS
from netfix.model.table import Column, Table

_TYPE_NAME = re.compile(
    r"[<(\[]?(?:u?int(?:eger)?|long|bigint|float|double|real|decimal|num(?:ber|eric)?|str(?:ing)?|text|"
    r"(?:var)?char|chr|dbl|object|category|symbol)\d*(?:\(\d+\))?[>)\]]?",
    re.IGNORECASE,
)


def read_rows(rows: Rows, dialect_for: Callable[[Table], Dialect], faults: Faults) -> Rows:
    """`dialect_for` sees the texts, from which it may tell how the numbers are written."""
    header = rows.header
    _doubt_header_of_data(rows)
    _skip_headings(rows)
    _confirm_guesses(rows)
    kept, positions, place = rows.kept, header.positions, rows.place
    texts = Table(len(kept), {}, header.place.file, lambda row, key: place(kept[row], positions.get(key, 0)))
    cleaned: dict[int, Sequence[str]] = {}
    for key, position in positions.items():
        column = rows.cells[position]
        if key in NAME_KEYS and not header.of_graph:
            # The two ends may share one list of names; it is cleaned once and stays shared.
            if id(column.values) not in cleaned:
                cleaned[id(column.values)] = _clean_names(column, rows.has_guards).values
            column = Column(cleaned[id(column.values)], column.codes)
        if key in GAIN_KEYS and not header.as_first_release:
            column = _with_percent_signs(rows, key, column)
        texts.columns[key] = column.map(lambda label: label or None) if key in ("id", "period") else column
    dialect = rows.dialect = dialect_for(texts)
    rows.table = read_table(texts, dialect, faults, {key: header.label(key)[1:-1] for key in positions})
    _merge_synonyms(rows, dialect, faults)
    account_for_columns(rows, faults)
    if header.shape == "nodes" and not header.of_graph and len(positions.keys() - {"period"}) == 1 and not faults.found:
        names = [quoted(header.cells[position]) for position in header.others if header.cells[position]]
        message = f"the node table has no column that netfix uses{f'; it has {listed(names, 8)}' if names else ''}"
        faults.add_at(header.place, message, or_a_map("name one, as in --column demand=HEADER, or leave the table out"))
    return rows


def _with_percent_signs(rows: Rows, key: str, column: Column[str]) -> Column[str]:
    """Add percent signs under a header such as `Loss (%)`. Doubt sizes that suggest the other reading."""
    header, label = rows.header, rows.header.cells[rows.header.positions[key]]
    in_percent = is_in_percent(label)
    sizes = [
        float(match[0].replace(",", ".")) for text in column.values if (match := re.fullmatch(r" *\d+[.,]?\d* *", text))
    ]
    if in_percent and sizes and 0 < max(sizes) <= (0.1 if key == "loss" else 1):
        rows.doubts.append(
            header.place.fault(f"{quoted(label)} is read as percent, but looks like shares", "if so, drop the unit")
        )
    elif not in_percent and bare(label) in ("efficiency", "yield") and max(sizes, default=0) > 2:
        rows.doubts.append(
            header.place.fault(
                f"{quoted(label)} multiplies flow by up to {max(sizes):g}", "if it is percent, head it with (%)"
            )
        )
    return column.map(_as_percent) if in_percent else column


def _as_percent(text: str) -> str:
    return f"{text}%" if text.strip() and "%" not in text else text


def _clean_names(column: Column[str], has_guards: bool) -> Column[str]:
    joined = "".join(column.values)
    if joined.isascii() and "'" not in joined and joined.split() == [joined]:
        return column
    return one_form(column.map(lambda name: unguard_formula(name.strip()) if has_guards else name.strip()))


def _doubt_header_of_data(rows: Rows) -> None:
    """Doubt a header that holds a number and the name of a node, as the first row of a table with no header does."""
    header = rows.header
    named = [header.positions[key] for key in NEEDS[header.shape] if key in header.positions]
    if not header.is_typed or not any(map(is_number, header.cells)):
        return
    # pandas numbers the columns from 0 where there are no headers.
    if [cell for cell in header.cells if cell] == list(map(str, range(sum(map(bool, header.cells))))):
        return
    if any(header.cells[at] in rows.filled(other) for at in named for other in named):
        message = f"the row with {listed(list(map(quoted, filter(None, header.cells))))} is read as the header"
        hint = or_a_map("if it is data, put a header above it, such as from,to,upper")
        rows.doubts.append(header.place.fault(message, hint))


def _skip_headings(rows: Rows) -> None:
    """Drop a row of types under the header, and copies of the header where tables were pasted together."""
    header, rows.kept = rows.header, range(rows.size)
    if header.of_graph or header.as_first_release or not rows.size:
        return
    named = [header.positions[key] for key in sorted(NEEDS[header.shape])]
    skipped = {}
    if _is_row_of_types(rows, named):
        skipped[0] = "types"
    if all(header.cells[at] and header.cells[at] in rows.cells[at].values for at in named):
        for row in rows.cells[named[0]].rows_where(header.cells[named[0]].__eq__):
            if all(column[row].strip() == header.cells[at] for at, column in rows.cells.items()):
                skipped[row] = "headers"
    for row, what in list(skipped.items())[:3]:
        texts = listed([quoted(rows.cells[at][row].strip()) for at in named])
        message = f"the row with {texts} looks like a row of {what}, and is skipped"
        rows.doubts.append(rows.place(row, named[0]).fault(message, "delete it, or rename nodes that are called so"))
    if skipped:
        rows.kept = [row for row in range(rows.size) if row not in skipped]
        rows.cells = {at: column.take(rows.kept) for at, column in rows.cells.items()}


def _is_row_of_types(rows: Rows, named: list[int]) -> bool:
    names = {rows.cells[at][0] for at in named}
    if not all(_TYPE_NAME.fullmatch(name.strip()) for name in names):
        return False
    has_numbers = any(re.match(r"\s*[+-]?\d", column[0]) for column in rows.cells.values())
    return not has_numbers and all(rows.cells[at].rows_where(names.__contains__) == [0] for at in named)


def _confirm_guesses(rows: Rows) -> None:
    header = rows.header
    for key in sorted(header.guessed):
        position = header.positions[key]
        texts = rows.filled(position)
        bad = unreadable(key, set(map(_as_percent, texts)) if key in GAIN_KEYS else texts)
        holds = not bad if key in (*LATER_KEYS, *GAIN_KEYS) else 2 * len(bad) < len(texts)
        if bad and key in LATER_KEYS:
            row = rows.cells[position].map(str.strip).rows_where(bad.__contains__)[0]
            problem, hint = bad[text := rows.cells[position][row].strip()].args
            message = f"{header.label(key)[1:-1]} is {quoted(text)}, which {problem}"
            rows.unreadable[key] = rows.place(rows.kept[row], position).fault(message, hint)
        if key == SIGNED:
            # With one sign only, nothing shows that the column is a balance at all.
            signs = {text[0] in "-\u2212" for text in texts if text.strip("+-\u22120.,")}
            holds = holds and len(signs) != 1
        if not holds:
            del header.positions[key]
            header.guessed.remove(key)
            header.others = sorted([*header.others, position])
            if hunch_about(header.cells[position]):
                header.telling[position] = header.cells[position]
        elif key in GAIN_KEYS:
            rows.notes.append(f"{header.label(key)} in {rows.name} is read as the {key}, in percent.")
        elif key not in (*LATER_KEYS, SIGNED):
            what = "the upper bound" if key == "upper" else key
            rows.notes.append(f"{header.label(key)} in {rows.name} is read as {what}.")


def _merge_synonyms(rows: Rows, dialect: Dialect, faults: Faults) -> None:
    """Merge the attributes of a graph that hold one key under several names."""
    header, table = rows.header, rows.table
    for position, key in header.synonyms.items():
        texts = Table(table.size, {key: rows.cells[position]}, table.file, table.place)
        synonyms = read_table(texts, dialect, faults, {key: header.cells[position]}).values(key)
        merged = table.values(key)
        for row, other in enumerate(synonyms):
            if merged[row] is None:
                merged[row] = other
            elif other is not None and other != merged[row]:
                message = f"{header.label(key)} and {quoted(header.cells[position])} differ"
                faults.add_at(table.place(row, key), message, "they mean the same; keep one")
        table.columns[key] = Column.of(merged)
