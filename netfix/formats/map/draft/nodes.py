"""Finds what the tables say of the nodes that the arcs name: down a column, or along a header."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from netfix.base.text import quoted
from netfix.formats.map.draft import words
from netfix.formats.map.draft.amounts import Role, arc_key, by_role, first_of, node_key, one_for_each_key
from netfix.formats.map.draft.blocks import Block, Line
from netfix.formats.map.draft.ends import Ends
from netfix.formats.map.draft.lists import add_filters, is_period_line, name_lines, share, without_total
from netfix.formats.map.draft.proposals import Guess, Proposal
from netfix.formats.tables.vocabulary import is_total
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS

_AMOUNTS = (*SUPPLY_KEYS, *DEMAND_KEYS)
_MOST_KINDS = 6
_MOST_NAMES_TO_LIST = 200


def node_tables(block: Block, ends: Ends, has_periods: bool) -> list[Proposal]:
    """The entries for a block that names nodes down a column or along its header."""
    lines = [line for line in name_lines(block) if not is_period_line(line)]
    # Numbers match by chance, so of several columns the first that fits is taken.
    names = next((line for line in lines if _are_nodes(line.names, ends) and line.is_unique), None)
    names = names or next((line for line in lines if _are_nodes(line.names, ends)), None)
    spread = [line for line in block.lines if line.header in ends.bare and line.is_numeric]
    if (
        spread
        and 2 * len(spread) >= sum(line.is_numeric for line in block.lines)
        and (not names or (names.is_numeric and len(spread) > 1))
    ):
        return list(_along_the_header(block, ends, has_periods))
    return list(_down_a_column(block, names, ends, has_periods)) if names else []


def _are_nodes(names: set[str], ends: Ends) -> bool:
    return share(names, ends.bare) >= 0.5 or (share(ends.bare, names) > 0.5)


def _with_prefix(proposal: Proposal, ends: Ends, labels: Sequence[str]) -> str:
    if not any(arcs.prefix for arcs in ends.arcs):
        return ""
    prefix, is_sure = ends.prefix_for(proposal.names("node"), [*labels, *proposal.block.titles])
    if prefix:
        proposal.prefix["node"] = prefix
    if not is_sure:
        proposal.checks.append("which side are these numbered nodes on? Correct the prefix.")
    return prefix


def _down_a_column(block: Block, names: Line, ends: Ends, has_periods: bool) -> Iterator[Proposal]:
    guess = Guess("node", "it holds the names at the ends of the arcs")
    proposal = Proposal(block, "a list of nodes", without_total(block, names), [(guess, names)])
    # Whatever its header, a column that counts the rows before their names is no amount.
    free = [line for line in add_filters(proposal) if not (line.is_counter and line.number < names.number)]
    if strangers := sorted(proposal.names("node") - ends.bare):
        proposal.checks.append(f"no arc names {quoted(strangers[0])}{' and others' * (len(strangers) > 1)}.")
    prefix = _with_prefix(proposal, ends, [names.header, *(line.header for line in free)])
    periods = [line for line in free if line.is_numeric and words.may_be_period(line.header)]
    has_periods = has_periods or "period" in proposal.keys or len(periods) > 1

    def keyed(part: Proposal, titles: Sequence[str]) -> Proposal:
        own = names.within(part.rows).cells
        roles = {
            line: ends.role(own, line, prefix, has_periods)
            for line in free
            if line.is_numeric and not line.names.isdisjoint(line.within(part.rows).names)
        }
        if len(periods) > 1 and "period" not in part.keys:
            part.across, part.spread = (
                Guess("period", "these headers look like periods", words.are_periods([periods[0].header])),
                periods,
            )
            part.cells = _amount(titles, ends.role(own, periods[0], prefix, True))
        chosen = _node_columns({line: role for line, role in roles.items() if line not in part.spread}, part, titles)
        part.columns = [*part.columns, *chosen]
        part.unused = [
            line
            for line in free
            if line not in (*part.spread, *(own for _, own in chosen), *(own for own, _, _ in part.where))
        ]
        return part

    whole = keyed(replace(proposal), block.titles)
    is_clear = all(guess.is_sure for guess, _ in whole.columns) and names.is_unique and len(whole.keys) > 1
    parts = [whole]
    if not is_clear and (kinds := _kinds(free, names, ends, prefix)):
        groups = {kind: [kind] for kind in kinds.within(proposal.rows).cells.values()}
        parts = [keyed(_only(proposal, kinds, texts), [kind, *block.titles]) for kind, texts in groups.items()]
    elif not is_clear and _has_one_column_for_all(whole) and len(names.names) <= _MOST_NAMES_TO_LIST:
        by_place: dict[tuple[bool, bool], list[str]] = {}
        for name in dict.fromkeys(names.within(proposal.rows).cells.values()):
            by_place.setdefault((prefix + name in ends.tails, prefix + name in ends.heads), []).append(name)
        if (True, False) in by_place and len(by_place) > 1:
            parts = [keyed(_only(proposal, names, texts), block.titles) for texts in by_place.values()]
    for line in (line for line in whole.unused if not line.is_numeric and share(line.names, ends.bare) == 1):
        if line.names != names.names:
            proposal.checks.append(f"{quoted(line.header or line.number)} holds nodes too. Is this a list of arcs?")
    yield from (part for part in parts if set(part.keys) - {"node", "period"})


def _only(proposal: Proposal, line: Line, texts: list[str]) -> Proposal:
    """The entry for the rows that hold one of the texts in this column."""
    rows = [row for row in proposal.rows if line.cells.get(row) in texts]
    where = [*proposal.where, (line, texts, "each kind of node is read on its own")]
    return replace(proposal, rows=rows, where=where, bottom=proposal.range.bottom)


def _has_one_column_for_all(proposal: Proposal) -> bool:
    """Whether a capacity that is taken for a throughput must stand for the supplies too."""
    is_open = any(guess.key == "upper" and not guess.is_sure for guess, _ in proposal.columns)
    return is_open and set(proposal.keys).isdisjoint(SUPPLY_KEYS)


def _kinds(free: Sequence[Line], names: Line, ends: Ends, prefix: str) -> Line | None:
    """A column that sorts the nodes into sources, sinks and those between, or says what each row's amount is."""
    for line in (line for line in free if not line.is_numeric and 1 < len(line.names) <= _MOST_KINDS):
        places = {
            (kind, prefix + names.cells[row] in ends.tails, prefix + names.cells[row] in ends.heads)
            for row, kind in line.cells.items()
            if row in names.cells
        }
        is_sorted = len(places) == len(line.names) and len({place[1:] for place in places}) > 1
        if len(line.cells) >= len(names.cells) and (
            is_sorted or {"supply", "demand"} <= set(map(words.meaning, line.names))
        ):
            return line
    return None


def _node_columns(roles: Mapping[Line, Role], proposal: Proposal, titles: Sequence[str]) -> list[tuple[Guess, Line]]:
    guesses = {line: node_key(line.header, role) for line, role in roles.items()}

    def has_amount(line: Line) -> bool:
        """Whether another column plainly gives these same nodes a supply or a demand."""
        own = {row for row in proposal.rows if line.amounts.get(row)}
        plain = (other for other in roles if other is not line and words.meaning(other.header) in ("supply", "demand"))
        return any(guesses[other] and any(map(other.amounts.get, own)) for other in plain)

    chosen = one_for_each_key(
        [(node_key(line.header, role, has_amount(line)), line) for line, role in roles.items()], proposal.keys
    )
    unexplained = [line for line in roles if not guesses[line] and not words.meaning(line.header) and line.amounts]
    if unexplained and not proposal.cells and not any(guess.key in (*_AMOUNTS, "upper") for guess, _ in chosen):
        found = [(_amount(titles, roles[line]), line) for line in unexplained]
        chosen += one_for_each_key(found, [guess.key for guess, _ in chosen])
    keys = {guess.key for guess, _ in chosen}
    # An exact amount excludes a range, so beside a least or a most it is the other end.
    for at, (guess, line) in enumerate(chosen):
        if guess.key in ("supply", "demand") and keys & {f"{guess.key}_min", f"{guess.key}_max"}:
            end = "min" if f"{guess.key}_max" in keys else "max"
            if any(
                key.key.startswith(f"{guess.key}_") and other.amounts.keys() & line.amounts.keys()
                for key, other in chosen
                if key.key in _AMOUNTS
            ):
                chosen[at] = Guess(f"{guess.key}_{end}", "another column gives the other end of its range", False), line
    return chosen


def _amount(labels: Sequence[str], role: Role) -> Guess:
    """The key of an amount, from the first of its labels that tells, or else from the arcs."""
    return first_of(
        guess
        for label in labels
        if (guess := node_key(label, role)) and (label is labels[0] or guess.key != "supply_cost")
    ) or by_role(role)


def _along_the_header(block: Block, ends: Ends, has_periods: bool) -> Iterator[Proposal]:
    """A column for each node, and a row for each period or for each key."""
    first = block.lines[0]
    label = first if first.header not in ends.bare else None
    spread = [
        line
        for line in block.lines
        if line is not label
        and (line.is_numeric or line.header in ends.bare)
        and line.header
        and not is_total(line.header)
        and (line.header in ends.bare or not (words.meaning(line.header) or is_period_line(line)))
    ]
    period = next((line for line in block.lines if line not in spread and is_period_line(line)), None)
    if not period and label and len(block.rows) > 1 and not any(map(words.meaning, label.names)):
        period = label
    across = Guess("node", "the headers are the names at the ends of the arcs")
    if not period and (label or len(block.rows) == 1):
        for row in block.rows:
            yield from _row_of_nodes(block, block.row(row, spread), spread, label, ends, has_periods)
        return
    rows = without_total(block, period) if period else block.rows
    whole = Proposal(block, "a column for each node", rows, [], across, spread=spread)
    if period:
        is_sure = is_period_line(period)
        reason = "it holds periods" if is_sure else "is each row a period? To read one row only, add where"
        whole.columns.append((Guess("period", reason, is_sure), period))
    else:
        whole.numbered = Guess("period", "the rows have no labels; is each a period?", is_sure=False)
    prefix = _with_prefix(whole, ends, [""])
    groups: dict[Guess, list[Line]] = {}
    for line in spread:
        role = ends.role(dict.fromkeys(rows, line.header), line, prefix, True)
        groups.setdefault(_amount(["", *block.titles], role), []).append(line)
    for cells, lines in groups.items():
        yield replace(whole, cells=cells, spread=lines)


def _row_of_nodes(
    block: Block, row: Line, spread: Sequence[Line], label: Line | None, ends: Ends, has_periods: bool
) -> Iterator[Proposal]:
    across = Guess("node", "the headers are the names at the ends of the arcs")
    proposal = Proposal(block, "a row of amounts for the nodes", [row.number], across=across, spread=spread)
    text = row.header if label else ""
    if label:
        proposal.where.append((label, [text], "this row alone"))
    role = ends.role(
        {line.number: line.header for line in spread}, row, _with_prefix(proposal, ends, [text]), has_periods
    )
    proposal.cells = node_key(text, role) or (
        None if words.meaning(text) or is_total(text) else _amount([text, *block.titles], role)
    )
    if proposal.cells and row.cells:
        yield proposal


def add_tree_amounts(tree: Proposal, ends: Ends) -> None:
    """Give keys to the columns beside a tree's nodes and parents."""
    free, names = add_filters(tree), tree.columns[0][1].cells
    roles = {line: ends.role(names, line, "", "period" in tree.keys) for line in free}
    chosen = one_for_each_key(
        [(node_key(line.header, roles[line], True) or arc_key(line.header), line) for line in free]
    )
    tree.columns += chosen
    tree.unused = [line for line in free if line not in (own for _, own in chosen)]


def repeated_in_rows(arcs: Proposal, ends: Ends) -> Iterator[Proposal]:
    """The supplies and demands that a list of arcs repeats in each row of their node."""
    block, period = arcs.block, [pair for pair in arcs.columns if pair[0].key == "period"]
    for end, meanings in (("to", {"demand"}), ("from", {"supply", "stock", "capacity"})):
        names = arcs.line(end)
        assert names
        owners = [names, *(line for _, line in period)]
        # A capacity is the arc's own, unless the list gives demands too and it is the same for each sender's arcs.
        has_demands = any(words.meaning(line.header) == "demand" for line in block.lines) and not names.is_unique
        lines = [
            line for line in (block.lines if has_demands else arcs.unused) if words.meaning(line.header) in meanings
        ]
        lines = [
            line for line in lines if line.is_numeric and line.amounts and _is_one_for_each(line, owners, arcs.rows)
        ]
        prefix = arcs.prefix.get(end, "")
        roles = ((line, ends.role(names.cells, line, prefix, bool(period))) for line in lines)
        if chosen := one_for_each_key([(node_key(line.header, role), line) for line, role in roles]):
            taken = [line for _, line in chosen]
            arcs.unused = [line for line in arcs.unused if line not in taken]
            arcs.columns = [pair for pair in arcs.columns if pair[1] not in taken]
            columns = [(Guess("node", "each of its rows repeats the amount"), names), *period, *chosen]
            own = replace(arcs, summary="the nodes in the same list", columns=columns, unused=[], checks=[])
            yield replace(own, prefix={"node": prefix} if prefix else {}, across=None, cells=None, spread=())


def _is_one_for_each(line: Line, owners: Sequence[Line], rows: Sequence[int]) -> bool:
    """Whether the rows that agree in the `owners` agree in the line too, where they fill it."""
    filled = [row for row in rows if row in line.cells]
    keys = list(zip(*(map(owner.cells.get, filled) for owner in owners), strict=True))
    return len(set(zip(keys, map(line.cells.get, filled), strict=True))) == len(set(keys))
