"""--source, --sink and --require, for every format."""

from difflib import get_close_matches
from unicodedata import normalize

from netfix.base.errors import Place, refusal
from netfix.base.exact import Number
from netfix.base.text import listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.values import read_option
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS, Network
from netfix.model.table import FIXED, Column, Table


def required_flow(options: ReadOptions) -> Number:
    required = 0 if options.require is None else read_option("--require", "supply", options.require)
    if isinstance(required, str) or required < 0:
        raise refusal("--require is negative", "give the flow that must get from source to sink")
    return required


def add_terminals(network: Network, options: ReadOptions) -> None:
    """Make the required flow a fixed supply and demand, in place of any open ends.

    With gains or losses it is what must arrive, and the source sends whatever that takes.
    """
    if options.source is None or options.sink is None:
        return
    names, old = list(map(str, network.names)), network.nodes
    source, sink = _row(network, names, "--source", options.source), _row(network, names, "--sink", options.sink)
    if source == sink:
        raise refusal("--source and --sink are the same node", "name two nodes", network.arcs.file)
    keys = dict.fromkeys((*old.columns, "supply", "demand", "penalty"))
    values = {key: old.values(key) + [None] * (len(names) - old.size) for key in keys}
    if network.is_tree:
        # A tree's root and leaves are free unless they state an amount.
        for family, linked in ((SUPPLY_KEYS, network.heads), (DEMAND_KEYS, network.tails)):
            for row in set(range(old.size)) - set(linked.tolist()):
                if all(old.get(row, key) is None for key in family):
                    values[family[0]][row] = 0
    for row, family in ((source, SUPPLY_KEYS), (sink, DEMAND_KEYS)):
        if stated := next((key for key in SUPPLY_KEYS + DEMAND_KEYS if old.get(row, key)), None):
            message = f"{quoted(names[row])} has a {stated} of its own, so it cannot take the required flow"
            raise old.place(row, stated).refusal(message, "leave out --source and --sink, or ignore that column")
        for key in values.keys() & family:
            values[key][row] = None
        values[family[0]][row], values["penalty"][row] = required_flow(options), FIXED
    if network.has_gains:
        values["supply"][source] = None
        values.setdefault("supply_min", [None] * len(names))[source] = 0
    columns = {key: Column.of(column) for key, column in values.items()}
    network.nodes = Table(
        len(names), columns, old.file, lambda row, key: old.place(row, key) if row < old.size else Place()
    )
    network.terminals = source, sink


def _row(network: Network, names: list[str], option: str, name: str) -> int:
    for spelling in (name, normalize("NFC", name)):
        if spelling in names:
            return names.index(spelling)
    nearest = listed([quoted(other) for other in get_close_matches(name, names[:50_000], 3, cutoff=0)])
    raise refusal(f"{option} {quoted(name)} is not a node", f"the nearest names are {nearest}", network.arcs.file)
