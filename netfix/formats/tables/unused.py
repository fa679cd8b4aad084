"""Lists the columns that a table does not use, and doubts those that look as if they bear on the answer."""

from collections.abc import Sequence

from netfix.base.errors import Fault, Faults, Place
from netfix.base.text import listed, quoted
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.hunches import COMMODITY, COUNT, OFF, ON, Hunch, hunch_about
from netfix.formats.tables.keys import bare, is_number
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.vocabulary import TICKS, names_a_unit_cost

# These certainly change the problem, so only --ignore-column gets past them.
_COMMODITIES = ("commodity", "commodities", "commodityid", "product")


def looks_like(header: str, what: str, place: Place, hint: str) -> Fault:
    """The doubt about an unused column."""
    return place.fault(f"{quoted(header)} looks like {what}, and is not used", hint)


def unused_note(table: str, columns: Sequence[str], kind: str = "Columns") -> str:
    return f"{kind} of {table} that netfix does not use: {listed(columns, 30)}."


def _settings(rows: Rows, position: int, hunch: Hunch) -> set[str]:
    """What an on/off column says. A row that has no capacity is left out, since it is read rightly either way."""
    header, filled = rows.header, rows.filled(position)
    has_ticks = hunch is ON and filled and TICKS.issuperset(map(str.casefold, filled))
    if not (has_ticks or hunch.matters(filled)):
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
    _doubt_hunches(rows, faults)
    _doubt_others(rows)
    unused = [quoted(header.cells[at]) for at in header.others if header.cells[at]]
    unused += [f"the unnamed column {at + 1}" for at in header.others if not header.cells[at] and rows.filled(at)]
    if unused:
        rows.notes.append(unused_note(rows.name, unused, "Attributes" if header.of_graph else "Columns"))


def _doubt_hunches(rows: Rows, faults: Faults) -> None:
    header = rows.header
    upper = header.positions.get("upper")
    beside = "" if upper is None else header.cells[upper]
    for position, label in header.telling.items():
        filled = rows.filled(position)
        if not (hunch := hunch_about(label, filled, beside)):
            continue
        hint = (
            hunch.hint if label == header.cells[position] else "netfix reads one row of headers; move it into that row"
        )
        if hunch in (ON, OFF):
            filled = _settings(rows, position, hunch)
            hint += ", or choose rows with where in a map" if header.is_typed else ""
        is_copy = upper is not None and rows.cells[position].tolist() == rows.cells[upper].tolist()
        if not hunch.matters(filled) or (is_copy and hunch is not COUNT):
            continue
        way_on = f"to go on without it, add --ignore-column {quoted(label)}"
        if position in header.others and hunch is COMMODITY and bare(label) in _COMMODITIES:
            message = f"the column {quoted(label)} names {len(filled)} commodities, and netfix models one"
            faults.add_at(header.place, message, or_a_map(f"split the file by commodity or, {way_on}"))
        else:
            rows.doubts.append(looks_like(label, hunch.looks_like, header.place, hint))
            rows.left_out.append(label)


def _doubt_others(rows: Rows) -> None:
    """Doubt a cost on nodes, and numbers under no header."""
    header = rows.header
    may_lack_costs = header.shape == "nodes" and "supply_cost" not in header.positions
    may_lack_headers = header.is_typed and header.has_only_names
    for at in header.others:
        label = header.cells[at]
        if may_lack_costs and names_a_unit_cost(label):
            hint = f"if it is the cost of one unit of supply, add --column supply_cost={quoted(label)}"
            rows.cost_doubts.append(looks_like(label, "a cost", header.place, hint))
        is_unnamed = not label and at not in header.telling and at > min(header.positions.values(), default=0)
        if may_lack_headers and is_unnamed and any(map(is_number, rows.filled(at))):
            message = f"column {at + 1} holds numbers but has no header, and is not used"
            rows.doubts.append(header.place.fault(message, "give it one, such as upper or cost"))
