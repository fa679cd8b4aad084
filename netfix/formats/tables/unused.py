"""Lists the columns that a table does not use, and doubts those that look as if they bear on the answer."""

from collections.abc import Sequence

from netfix.base.errors import Fault, Faults, Place
from netfix.base.text import listed, quoted
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.keys import bare, is_number, names_a_unit_cost
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.suspects import COMMODITY, OFF, ON, TICKS, suspicion_of

# These certainly change the problem, so only --ignore-column gets past them.
_COMMODITIES = ("commodity", "commodities", "commodityid", "product")


def looks_like(header: str, what: str, place: Place, hint: str) -> Fault:
    """The doubt about an unused column."""
    return place.fault(f"{quoted(header)} looks like {what}, and is not used", hint)


def unused_note(table: str, columns: Sequence[str], kind: str = "Columns") -> str:
    return f"{kind} of {table} that netfix does not use: {listed(columns, 30)}."


def _settings(rows: Rows, position: int) -> set[str]:
    """What an on/off column says. A row that has no capacity is left out, since it is read rightly either way."""
    header, filled = rows.header, rows.filled(position)
    has_ticks = header.suspects[position] is ON and filled and TICKS.issuperset(map(str.casefold, filled))
    if not (has_ticks or header.suspects[position].matters(filled)):
        return filled
    uppers, periods = (
        rows.cells[header.positions[key]].tolist() if key in header.positions else [""] * len(rows.kept)
        for key in ("upper", "period")
    )
    cells = zip(rows.cells[position].tolist(), uppers, periods, strict=True)
    return {text.strip() or ("no" if has_ticks and not period else "") for text, most, period in cells if most != "0"}


def account_for_columns(rows: Rows, faults: Faults) -> None:
    """Add the table's note and doubts about its unused columns."""
    header = rows.header
    _doubt_suspects(rows, faults)
    _doubt_others(rows)
    unused = [quoted(header.cells[at]) for at in header.others if header.cells[at]]
    unused += [f"the unnamed column {at + 1}" for at in header.others if not header.cells[at] and rows.filled(at)]
    if unused:
        rows.notes.append(unused_note(rows.name, unused, "Attributes" if header.of_graph else "Columns"))


def _doubt_suspects(rows: Rows, faults: Faults) -> None:
    header = rows.header
    upper = rows.cells[header.positions["upper"]] if "upper" in header.positions else None
    for position, suspicion in header.suspects.items():
        label, column, filled = header.cells[position], rows.cells[position], rows.filled(position)
        label, hint = label if suspicion_of(label) else header.above.get(position, label), suspicion.hint
        if suspicion in (ON, OFF):
            filled = _settings(rows, position)
            hint += ", or choose rows with where in a map" if header.is_typed else ""
        if not suspicion.matters(filled) or (upper and column.tolist() == upper.tolist()):
            continue
        way_on = f"to go on without it, add --ignore-column {quoted(label)}"
        if position in header.others and suspicion is COMMODITY and bare(label) in _COMMODITIES:
            message = f"the column {quoted(label)} names {len(filled)} commodities, and netfix models one"
            faults.add_at(header.place, message, or_a_map(f"split the file by commodity or, {way_on}"))
        else:
            rows.doubts.append(looks_like(label, suspicion.looks_like, header.place, hint))
            rows.left_out.append(label)


def _doubt_others(rows: Rows) -> None:
    """Doubt a cost on nodes, and numbers under no header."""
    header = rows.header
    for at in header.others if header.shape == "nodes" and "supply_cost" not in header.positions else ():
        if names_a_unit_cost(label := header.cells[at]):
            hint = f"if it is the cost of one unit of supply, add --column supply_cost={quoted(label)}"
            rows.cost_doubts.append(looks_like(label, "a cost", header.place, hint))
    for at in header.others if header.is_typed and header.has_only_names else ():
        if (
            at > min(header.positions.values())
            and not header.cells[at]
            and at not in header.suspects
            and any(map(is_number, rows.filled(at)))
        ):
            message = f"column {at + 1} holds numbers but has no header, and is not used"
            rows.doubts.append(header.place.fault(message, "give it one, such as upper or cost"))
