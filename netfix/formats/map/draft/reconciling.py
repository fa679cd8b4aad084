"""Makes the drafted entries fit together."""

from collections.abc import Sequence
from dataclasses import replace

from netfix.formats.map.draft import words
from netfix.formats.map.draft.proposals import Guess, Proposal, where_is
from netfix.formats.tables.keys import NAME_KEYS


def take_titles_as_periods(proposals: Sequence[Proposal]) -> None:
    """Sheets, files or titles such as Jan and Feb each hold one period."""
    titled = {
        each: next((title for title in each.block.titles if words.are_periods([title])), None)
        for each in proposals
        if "period" not in each.keys
    }
    if len(set(titled.values()) - {None}) > 1:
        for each, title in titled.items():
            each.period = title


def drop_clashing_ids(proposals: Sequence[Proposal]) -> None:
    """Two lists that each number their arcs from 1 do not speak of the same arcs."""
    ends: dict[str, tuple[str | None, ...]] = {}
    lists = [each for each in proposals if each.line("id") and each.line("from") and each.line("to")]
    for each in lists if len(lists) > 1 else ():
        label, *lines = (line for key in ("id", "from", "to") if (line := each.line(key)))
        own = {name: tuple(line.cells.get(row) for line in lines) for row, name in label.cells.items()}
        if any(ends.get(name, pair) != pair for name, pair in own.items()):
            each.columns = [pair for pair in each.columns if pair[1] is not label]
            each.unused.append(label)
        else:
            ends |= own


def _subjects(proposal: Proposal) -> set[tuple[str, ...]]:
    """The nodes or the arcs that an entry speaks of."""
    if "from" not in proposal.keys:
        return {(name,) for name in proposal.prefixed("node") or proposal.names("id")}
    first, second = proposal.line("from"), proposal.line("to")
    if first and second:
        return {(first.cells.get(row, ""), second.cells.get(row, "")) for row in proposal.rows}
    labels, step = proposal.columns[0][1].within(proposal.rows).cells, 1 if first else -1
    return {(labels[row], line.header)[::step] for line in proposal.spread for row in line.cells if row in labels}


def object_to_repeats(proposals: Sequence[Proposal]) -> None:
    """Two tables cannot both give one key to the same arcs or nodes. A guess gives way to what a word says."""
    tables = sorted(proposals, key=lambda each: not all(guess.is_sure for guess in _amounts(each)))
    for at, later in enumerate(tables):
        for earlier in (
            each for each in tables[:at] if not each.objection and ("node" in each.keys) == ("node" in later.keys)
        ):
            keys = _rival_keys(earlier, later)
            are_apart = ("period" in earlier.keys or "period" in later.keys) and earlier.names("period").isdisjoint(
                later.names("period")
            )
            if (
                not keys
                or are_apart
                or earlier.prefix.get("from") != later.prefix.get("from")
                or _subjects(earlier).isdisjoint(_subjects(later))
            ):
                continue
            other = where_is(earlier.block, earlier.range)
            (guess, *more) = _amounts(later)
            is_open = not more and guess.key == "cost" and "for capacities write upper" in guess.reason
            if is_open and _texts(later) != _texts(earlier):
                instead = Guess(
                    "upper", f"{other} is read as the costs, so these are taken for capacities", is_sure=False
                )
                later.cells = later.cells and instead
                later.columns = [(instead if own is guess else own, line) for own, line in later.columns]
            else:
                later.objection = f"{other} gives their {min(keys)} too. Keep the one that holds."


def check_missing_capacities(proposals: Sequence[Proposal]) -> None:
    """An arc that a table of capacities lacks may be closed, or have no bound."""
    arcs = [each for each in proposals if "from" in each.keys and not each.objection]
    bounded, others = ([each for each in arcs if ("upper" in each.keys) == wanted] for wanted in (True, False))
    with_upper = set[tuple[str, ...]]().union(*map(_subjects, bounded if others else ()))
    for each in others if bounded else ():
        own = _subjects(each)
        if (missing := own - with_upper) and missing != own:
            each.checks.append(
                f"no table gives {' -> '.join(min(missing))} a capacity, so it is unlimited, not closed."
            )


def check_switched_off_arcs(proposals: Sequence[Proposal]) -> None:
    """An arc that one list switches off still exists if another table has it."""
    arcs = [each for each in proposals if "from" in each.keys and not each.objection]
    for each in (each for each in arcs if each.where and each.line("from") and each.line("to") and len(arcs) > 1):
        off = _subjects(replace(each, rows=each.block.rows)) - _subjects(each)
        for other in (other for other in arcs if other is not each):
            if kept := off & _subjects(other):
                each.checks.append(
                    f"{' -> '.join(min(kept))} is switched off here, but stays open because "
                    f"{where_is(other.block, other.range)} has it. Remove it there, or give it an upper of 0."
                )


def check_half_tables(proposals: Sequence[Proposal]) -> None:
    """A table that joins nearly all pairs of nodes, but each only one way, is usually meant both ways."""
    for each in (each for each in proposals if "from" in each.keys and "two_way" not in each.keys):
        nodes = len(each.prefixed("from") | each.prefixed("to"))
        enough = 0.9 * nodes * (nodes - 1) / 2
        if nodes < 5 or each.prefix or len(each.rows) * max(len(each.spread), 1) < enough:
            continue
        pairs = {pair for pair in _subjects(each) if pair[0] != pair[1]}
        if len(pairs) >= enough and not any(pair[::-1] in pairs for pair in pairs):
            each.checks.append("each pair is joined one way only; if arcs run both ways, add all: {two_way: true}.")


def _rival_keys(first: Proposal, second: Proposal) -> set[str]:
    """The keys that both give. An exact supply or demand also clashes with either end of a range."""
    own, other = ({guess.key for guess in _amounts(each)} for each in (first, second))
    exact = (own | other) & {"supply", "demand"}
    own, other = ({key[:-4] if key[:-4] in exact else key for key in keys} for keys in (own, other))
    return own & other


def _texts(proposal: Proposal) -> set[str]:
    lines = [*proposal.spread, *(line for guess, line in proposal.columns if guess.key not in NAME_KEYS)]
    return {text for line in lines for text in line.within(proposal.rows).names}


def _amounts(proposal: Proposal) -> list[Guess]:
    guesses = (*(guess for guess, _ in proposal.columns), proposal.cells)
    return [guess for guess in guesses if guess and guess.key not in NAME_KEYS]


def allow_spare_supply(proposals: Sequence[Proposal]) -> None:
    """Supplies that exceed the demands are read as the most that each node can give, as in a transportation table."""
    totals = {"supply": 0.0, "demand": 0.0}
    for each in (each for each in proposals if not each.objection):
        for guess, line in (*each.columns, *((each.cells, line) for line in each.spread if each.cells)):
            sizes = line.within(each.rows).amounts.values() if guess.key in (*totals, "demand_max") else ()
            if min(sizes, default=0) < 0:
                return
            if guess.key in totals:
                totals[guess.key] += sum(sizes)
    has_losses = any(key in each.keys for each in proposals for key in ("loss", "gain", "period"))
    if not totals["demand"] or (totals["supply"] <= totals["demand"] * (1 + 1e-9) and not has_losses):
        return
    spare = Guess("supply_max", "read as the most that each can give; if all of it must leave, write supply", False)
    for each in proposals:
        each.columns = [
            (spare if guess.key == "supply" and "supply_max" not in each.keys else guess, line)
            for guess, line in each.columns
        ]
        each.cells = spare if each.cells and each.cells.key == "supply" else each.cells
