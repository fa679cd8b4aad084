"""Reads a network from YAML or JSON, and patches it."""

from dataclasses import dataclass
from functools import partial

from netfix.base.errors import Place, SelfCheckError
from netfix.formats.interface import File
from netfix.formats.options import ReadOptions
from netfix.formats.patching import differences, read_back
from netfix.formats.source import Source
from netfix.formats.tables.assemble import assemble, assemble_tree
from netfix.formats.tables.doubts import name_doubts
from netfix.formats.tables.values import Dialect, spelled
from netfix.formats.yaml.patching import Patcher
from netfix.formats.yaml.stated import Stated, read_stated
from netfix.model.network import Edits, Network, Written
from netfix.model.table import Cell


@dataclass(eq=False)
class YamlDocument:
    patcher: Patcher
    dialect: Dialect

    def patch(self, network: Network, edits: Edits) -> Written:
        wanted, all_edits = network.edited(edits), dict(edits)
        while True:
            texts = {cell: spelled(cell.key, value, self.dialect) for cell, value in all_edits.items()}
            source = self.patcher.source.spliced(self.patcher.splices(texts, partial(self._items, wanted)))
            found, _ = read_back(network, partial(_read_source, source))
            # A mapping that others merge passes its new number on to them; write their old one back.
            side_effects = differences(wanted, found)
            if not side_effects:
                return Written([source.to_bytes()], found, [])
            if side_effects.keys() <= all_edits.keys() or None in side_effects.values():
                raise SelfCheckError("the repaired file does not read back as the repaired network")
            all_edits |= side_effects

    def _items(self, wanted: Network, cell: Cell) -> list[str]:
        table = wanted.table(cell.part)
        return [
            spelled(cell.key, table.get(cell.row, cell.key, period), self.dialect)
            for period in range(len(wanted.periods))
        ]


def read_yaml(file: File) -> Network:
    stated = read_stated(file.source, file.options)
    if stated.listing:
        # Only a map pays for loading the code that reads maps.
        from netfix.formats.map.reading import read_map

        network = read_map(file, stated)
    else:
        network = _network(stated, file.options)
    network.doubts += [*filter(None, [file.source.doubt]), *name_doubts(network, Place(file.name))]
    return network


def _read_source(source: Source, options: ReadOptions) -> Network:
    return _network(read_stated(source, options), options)


def _network(stated: Stated, options: ReadOptions) -> Network:
    reader, arcs, nodes = stated.reader, stated.tables["arcs"], stated.tables["nodes"]
    if "parent" in nodes.columns:
        network = assemble_tree(stated.title, nodes, options, reader.faults, stated.defaults, stated.periods)
    else:
        network = assemble(stated.title, arcs, nodes, options, reader.faults, stated.defaults, stated.periods)
    network.document = YamlDocument(Patcher(reader.source, stated.records, stated.aliases), reader.dialect)
    return network
