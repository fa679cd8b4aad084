"""Finds lists of arcs: tables in which two columns hold the names of nodes."""

from collections.abc import Sequence
from itertools import combinations, takewhile
from typing import NamedTuple

from netfix.base.text import listed, quoted
from netfix.formats.map.draft import words
from netfix.formats.map.draft.amounts import arc_key, first_of, one_for_each_key
from netfix.formats.map.draft.blocks import Block, Line
from netfix.formats.map.draft.proposals import Guess, Proposal
from netfix.formats.tables.keys import words_of
from netfix.formats.tables.vocabulary import is_total

_MOST_NAME_COLUMNS = 8
_ON, _OFF = {"yes", "y", "true", "1", "on", "open", "active"}, {"no", "n", "false", "0", "off", "closed", "inactive"}
_SWITCHES = {"open", "active", "allowed", "enabled", "available", "status", "service", "exists", "usable", "use"}
_OFF_SWITCHES = {"closed", "blocked", "disabled", "forbidden", "inactive"}


class Known(NamedTuple):
    """Names that a block lists: down a column, or along its header."""

    block: Block
    names: set[str]


def is_period_line(line: Line) -> bool:
    if words.heads_periods(line.header):
        # A travel time is no period.
        return line.header.lower() != "time" or not line.is_numeric
    return not words.heads_names(line.header) and len(line.names) > 1 and words.are_periods(line.names)


def name_lines(block: Block) -> list[Line]:
    """The columns that could hold names. Numbers may, under a fitting header or in the first two columns."""
    lines = [line for line in block.lines if 2 * len(line.cells) > len(block.rows) and not switch_of(line)]
    first = list(takewhile(lambda line: line.is_numeric, lines[:2]))
    return [
        line
        for line in lines
        if not line.is_numeric
        or (line.is_whole and (words.heads_names(line.header) or (line in first and _may_be_numbered(line))))
    ][:_MOST_NAME_COLUMNS]


def _may_be_numbered(line: Line) -> bool:
    return not words.meaning(line.header) and not words.own_key(line.header) and not line.header.isdecimal()


def switch_of(line: Line) -> list[str] | None:
    """For a column that switches rows on and off, the texts that leave a row on."""
    if len(line.names) > 4 or not line.names or not {text.lower() for text in line.names} <= _ON | _OFF:
        return None
    header = set(words_of(line.header))
    is_telling = not line.header and not line.is_numeric and len(line.names) > 1
    if header & _OFF_SWITCHES:
        return [*sorted(text for text in line.names if text.lower() in _OFF), ""]
    return sorted(text for text in line.names if text.lower() in _ON) if header & _SWITCHES or is_telling else None


def share(names: set[str], among: set[str]) -> float:
    return len(names & among) / len(names) if names else 0


def arc_list(block: Block, known: Sequence[Known], at_any_rate: bool = False) -> Proposal | None:
    """The block as a list of arcs. With `at_any_rate`, two columns of names are enough."""
    lines = [line for line in name_lines(block) if not is_period_line(line)]
    keys = {words.own_key(line.header): line for line in block.lines}
    if "parent" in keys and (
        node := keys.get("node") or next((each for each in lines if each is not keys["parent"]), None)
    ):
        columns = [(Guess("node", "the header says so"), node), (Guess("parent", "the header says so"), keys["parent"])]
        return Proposal(block, "a tree", block.rows, columns)
    others = [each for each in known if each.block is not block]
    scored = [(_evidence(block, *pair, others), pair) for pair in combinations(lines, 2)]
    if not scored or (best := max(scored, key=lambda each: each[0]))[0] < (-2 if at_any_rate else 2):
        return None
    first, second = best[1]
    sides = words.side_of(first.header), words.side_of(second.header)
    usual = words.usual_side(first.header), words.usual_side(second.header)
    if sides[0] == "to" or sides[1] == "from" or (not any(sides) and usual == ("to", "from")):
        first, second = second, first
    columns = [(_end(key, line, others, any(sides)), line) for key, line in (("from", first), ("to", second))]
    return Proposal(block, "a list of arcs", without_total(block, first), columns)


def _evidence(block: Block, first: Line, second: Line, others: Sequence[Known]) -> float:
    """How much speaks for these two columns as the ends of arcs. 2 is enough."""
    sides = [words.side_of(line.header) for line in (first, second)]
    if set(sides) == {"from", "to"}:
        return 10
    links = [_listed_in(line, others) for line in (first, second)]
    overlap = max(share(first.names, second.names), share(second.names, first.names))
    if first.is_numeric or second.is_numeric:
        # Numbers match one another by chance, so their headers or their pattern must speak for them.
        are_headed = all(words.heads_names(line.header) for line in (first, second))
        is_pattern = first.is_numeric == second.is_numeric and not first.is_unique and len(block.lines) < 8
        if not (are_headed or (is_pattern and (overlap or all(links)))):
            return -3 if first.is_numeric != second.is_numeric or first.is_unique else -1
    pairs = set(zip(first.cells.values(), second.cells.values(), strict=False))
    score = sum(map(bool, links)) + (2 if overlap > 0.2 else 0) + sum(map(bool, sides)) * (sides[0] != sides[1])
    if len(pairs) == len(block.rows) and not (first.is_unique or second.is_unique):
        score += 2
    # A list of nodes often has a second column of names, such as the town, and amounts that no arc has.
    if any(
        words.meaning(line.header) in ("supply", "demand") and not arc_key(line.header)
        for line in block.lines
        if line.is_numeric
    ):
        score -= 2
    is_id = words.own_key(first.header) in ("id", "node") and first.is_unique
    return score - 2 * is_id - (second.number - first.number - 1) / 10


def _listed_in(line: Line, others: Sequence[Known]) -> Known | None:
    found = (each for each in others if max(share(line.names, each.names), share(each.names, line.names)) > 0.5)
    return next(found, None)


def _end(key: str, line: Line, others: Sequence[Known], has_sides: bool) -> Guess:
    source = _listed_in(line, others)
    content = f"it holds the names in {quoted(source.block.sheet or source.block.file)}" if source else "it holds names"
    if has_sides:
        return Guess(key, f"{content}, and the headers tell the direction")
    return Guess(key, f"{content}; do the arcs run this way?", is_sure=False)


def without_total(block: Block, names: Line) -> Sequence[int]:
    """The block's rows, less a last one that holds totals."""
    label = names.cells.get(block.rows[-1]) or block.lines[0].cells.get(block.rows[-1], "")
    return (
        block.rows[:-1]
        if len(block.rows) > 1 and (is_total(label) or block.rows[-1] not in names.cells)
        else block.rows
    )


def add_filters(proposal: Proposal) -> list[Line]:
    """Take a column of periods and any on/off columns. Returns the columns that are still free."""
    free = [line for line in proposal.block.lines if line not in (own for _, own in proposal.columns) and line.cells]
    # A net flow that is worked out is a result, where a worked-out cost or capacity is an input.
    sums = (line for line in free if words.meaning(line.header) in ("signed", "result", None))
    results = [line for line in sums if line.is_numeric and proposal.block.is_result(line.cells, [line.number])]
    free = [line for line in free if line not in results]
    if period := next((line for line in free if is_period_line(line) and len(line.names) > 1), None):
        is_sure = words.heads_periods(period.header)
        proposal.columns.append((Guess("period", "it holds periods", is_sure), period))
        free.remove(period)
    for line in list(free):
        if (on := switch_of(line)) and not line.names <= set(on):
            proposal.where.append((line, on, "CHECK: the other rows look switched off"))
            proposal.bottom = proposal.range.bottom
            proposal.rows = [row for row in proposal.rows if line.cells.get(row, "") in on] or proposal.rows
            free.remove(line)
    return free


def add_arc_amounts(proposal: Proposal) -> None:
    """Give keys to the columns beside an arc's names."""
    free, block = add_filters(proposal), proposal.block
    label = next((line for line in free if _is_id(line, "period" in proposal.keys)), None)
    if label and "id" not in proposal.keys:
        proposal.columns.append((Guess("id", "it names each arc"), label))
        free.remove(label)
    periods = [line for line in free if line.is_numeric and words.may_be_period(line.header)]
    titled = first_of(map(arc_key, block.titles))
    if len(periods) > 1 and "period" not in proposal.keys:
        proposal.across, proposal.spread = Guess("period", "these headers look like periods"), periods
        proposal.cells = titled or Guess(
            "upper", "nothing says what these numbers are; they may be cost or lower", False
        )
        free = [line for line in free if line not in periods]
    chosen = one_for_each_key([(arc_key(line.header), line) for line in free], proposal.keys)
    unexplained = [
        line
        for line in free
        if line.is_numeric and not (words.meaning(line.header) or arc_key(line.header) or switch_of(line))
    ]
    if not chosen and not proposal.cells and unexplained:
        alternatives = (
            f", or {listed([quoted(line.header or line.number) for line in unexplained[1:]], 4, 'or')} may"
            * (len(unexplained) > 1)
        )
        guess = Guess(
            "cost", f"nothing says what these numbers are; for capacities write upper{alternatives}", is_sure=False
        )
        chosen = [(titled if titled and len(unexplained) == 1 else guess, unexplained[0])]
    proposal.columns += chosen
    proposal.unused = [line for line in free if line not in (own for _, own in chosen)]
    if (upper := proposal.line("upper")) and "-1" in upper.names:
        proposal.unlimited = "-1"
    _check_repeats(proposal)


def _is_id(line: Line, has_periods: bool) -> bool:
    header = set(words_of(line.header))
    is_headed = words.own_key(line.header) in ("id", "node") or header & {
        "id",
        "arc",
        "edge",
        "link",
        "pipe",
        "line",
        "lane",
        "route",
    }
    return (
        bool(is_headed)
        and not words.meaning(line.header)
        and (line.is_unique or (has_periods and len(line.names) > 1))
        and (not line.is_numeric or line.is_whole)
    )


def _check_repeats(proposal: Proposal) -> None:
    lines = [line for key in ("from", "to", "id", "period") if (line := proposal.line(key))]
    lines += [line for line, _, _ in proposal.where]
    if len(set(zip(*(map(line.cells.get, proposal.rows) for line in lines), strict=True))) < len(proposal.rows):
        kinds = [quoted(line.header) for line in proposal.unused if not line.is_numeric and not line.is_unique]
        choice = f"; to read one {listed(kinds, 3, 'or')} only, add where" if kinds else ""
        proposal.checks.append(f"some rows have the same ends, and are read as parallel arcs{choice}.")


def by_arc_id(block: Block, arcs: Sequence[Proposal]) -> Proposal | None:
    """A table that says more of arcs that another table gives an id."""
    ids = set[str]().union(*(each.names("id") for each in arcs))
    headers = {line.header for each in arcs if (line := each.line("id"))}
    for line in name_lines(block):
        if share(line.names, ids) > 0.5 and (not line.is_numeric or line.header in headers - {"id", "ID"}):
            proposal = Proposal(
                block,
                "more about the arcs",
                without_total(block, line),
                [(Guess("id", "it holds the arcs' ids"), line)],
            )
            add_arc_amounts(proposal)
            return proposal
    spread = [line for line in block.lines if line.header in ids and not line.header.isdecimal()]
    if not spread or block.lines[0] in spread:
        return None
    cells = first_of(map(arc_key, block.titles)) or Guess("upper", "nothing says what these numbers are", is_sure=False)
    period = Guess("period", "it holds periods", is_period_line(block.lines[0])), block.lines[0]
    return Proposal(
        block,
        "a column for each arc",
        block.rows,
        [period],
        Guess("id", "the headers are the arcs' ids"),
        cells,
        spread,
    )
