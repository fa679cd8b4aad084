"""Reads the entries of a map's `tables`, and checks all that can be checked without their files."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

from netfix.base.errors import Place
from netfix.base.text import listed, quoted
from netfix.formats.grids.grid import Extent, parse_range
from netfix.formats.options import DECIMAL_WORDS
from netfix.formats.tables.headers import KEYS, shape_of, suggestion
from netfix.formats.tables.keys import NAME_KEYS, squeezed
from netfix.formats.yaml.nodes import Mapping, Node, Scalar, Sequence, resolved
from netfix.formats.yaml.patching import Record
from netfix.formats.yaml.records import Reader, is_null, known_spellings
from netfix.formats.yaml.stated import Stated
from netfix.model.table import Value

Choice = TypeVar("Choice")

ENTRY_KEYS = (
    *("file", "sheet", "range", "columns", "header", "across", "cells", "where", "all", "prefix", "ignore"),
    *("numbered", "empty", "encoding", "decimal", "unlimited", "separator", "row"),
)
ALL_KEYS = tuple(dict.fromkeys((*KEYS["arcs"], *KEYS["tree"])))
ACROSS_KEYS = ("from", "to", "node", "period", "id")
_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " "}
_HEADERS: dict[str, bool | Literal["last"]] = {"true": True, "yes": True, "false": False, "no": False, "last": "last"}


class ColumnName(NamedTuple):
    """A column as a map names it: by its header or, with a bare number, by its position."""

    text: str
    may_be_position: bool
    place: Place

    @property
    def is_position(self) -> bool:
        return self.may_be_position and self.text.isdecimal() and len(self.text) < 9


@dataclass(eq=False)
class Entry:
    """How to read one table."""

    place: Place
    file: str
    sheet: str | None = None
    range: Extent | None = None
    # None if the map does not say. There is then a header.
    header: bool | Literal["last"] | None = None
    columns: dict[str, ColumnName] = field(default_factory=dict)
    across: str | None = None
    cells: str | None = None
    # Further texts that give nothing under `across`.
    empty: list[str] = field(default_factory=list)
    numbered: str | None = None
    where: dict[ColumnName, list[str]] = field(default_factory=dict)
    all: dict[str, Value] = field(default_factory=dict)
    prefix: dict[str, str] = field(default_factory=dict)
    # Columns that are left out on purpose, or the whole range.
    ignore: list[ColumnName] = field(default_factory=list)
    is_ignored: bool = False
    encoding: str | None = None
    decimal: str | None = None
    unlimited: list[str] = field(default_factory=list)
    separator: str | None = None

    @property
    def has_header(self) -> bool:
        return self.header is not False

    @property
    def keys(self) -> list[str]:
        return [*self.columns, *filter(None, (self.across, self.cells, self.numbered)), *self.all]


def read_entries(stated: Stated) -> tuple[list[Entry], list[Record]]:
    """The tables in files, and the records of the single rows that the map states itself."""
    reader, entries, rows = stated.reader, list[Entry](), list[Record]()
    if stated.listing is None:
        return entries, rows
    for item in reader.items(stated.listing, "tables"):
        known = len(reader.faults.found)
        fields = {key: node for key, node in reader.record(item, ENTRY_KEYS).fields.items() if not is_null(node)}
        if "row" in fields:
            rows.append(reader.record(fields["row"], ALL_KEYS))
            if len(fields) > 1:
                reader.fault('"row" has other keys beside it', "give the row an entry of its own", item)
            if len(reader.faults.found) == known:
                _check_keys(list(rows[-1].fields), reader, item)
        elif len(reader.faults.found) == known:
            entries.append(entry := _EntryReader(reader, fields).entry(item))
            if len(reader.faults.found) == known and not entry.is_ignored:
                _check_entry(entry, reader, item)
    if all(entry.is_ignored for entry in entries) and not reader.faults.found:
        reader.fault("the map reads no table", "name one, or draft the map with netfix map FILE...", stated.listing)
    reader.faults.raise_any()
    return entries, rows


class _EntryReader:
    def __init__(self, reader: Reader, fields: dict[str, Node]) -> None:
        self.reader, self.fields = reader, fields

    def entry(self, item: Node) -> Entry:
        reader = self.reader
        entry = Entry(reader.place(item), self.text("file") or "", self.text("sheet"), encoding=self.text("encoding"))
        if "file" not in self.fields:
            reader.fault("the table has no file", "name it, as in file: lanes.csv", item)
        if (typed := self.text("range")) is not None:
            self.take_range(entry, typed)
        entry.header = self.choice("header", _HEADERS)
        entry.decimal = self.choice("decimal", DECIMAL_WORDS)
        separator = self.text("separator")
        is_character = separator is not None and len(separator) == 1 and separator not in '"\r\n'
        entry.separator = separator if is_character else self.choice("separator", _SEPARATORS)
        entry.across, entry.cells = self.key("across", ACROSS_KEYS), self.key("cells", ALL_KEYS)
        entry.numbered = self.key("numbered", ACROSS_KEYS)
        entry.empty = [self.literal(node) for node in _one_or_more(self.fields.get("empty"))]
        entry.columns = {key: self.column(node) for key, node in self.record("columns", ALL_KEYS).fields.items()}
        names = self.record("prefix", NAME_KEYS).fields
        entry.prefix = {key: reader.text(node, "prefix") or "" for key, node in names.items()}
        entry.all = self.fixed()
        entry.unlimited = [self.literal(node) for node in _one_or_more(self.fields.get("unlimited"))]
        entry.where = self.where()
        ignored = resolved(self.fields["ignore"]) if "ignore" in self.fields else None
        entry.is_ignored = isinstance(ignored, Scalar) and ignored.is_plain and ignored.text.lower() == "true"
        entry.ignore = [] if entry.is_ignored else list(map(self.column, _one_or_more(ignored)))
        return entry

    def take_range(self, entry: Entry, typed: str) -> None:
        title, _, cells = typed.rpartition("!")
        entry.range, entry.sheet = parse_range(cells), entry.sheet or title.strip("'") or None
        if not entry.range or (title and title.strip("'") != entry.sheet):
            self.refuse("range", "write it as A1:F6, or as A1:F to read to the last row")

    def fixed(self) -> dict[str, Value]:
        table = self.reader.table([self.record("all", ALL_KEYS)])
        values = {key: table.get(0, key) for key in table.columns if table.get(0, key) is not None}
        if any(isinstance(value, tuple) for value in values.values()):
            self.reader.fault('"all" holds a list', "give one value; it holds in every period", self.fields["all"])
        return values

    def text(self, key: str) -> str | None:
        return self.reader.text(self.fields[key], key) if key in self.fields else None

    def literal(self, node: Node) -> str:
        return self.reader.text(node, "a value") or ""

    def refuse(self, key: str, hint: str) -> None:
        self.reader.fault(f"{key} is {quoted(self.text(key))}", hint, self.fields[key])

    def choice(self, key: str, choices: dict[str, Choice]) -> Choice | None:
        if (text := self.text(key)) is not None and text.lower() not in choices:
            self.refuse(key, f"write {listed([word for word in choices if word.isalpha()], 9, 'or')}")
        return choices.get((text or "").lower())

    def key(self, name: str, keys: tuple[str, ...]) -> str | None:
        if (text := self.text(name)) is not None and squeezed(text) not in known_spellings(keys):
            self.refuse(name, suggestion(text, keys))
        return known_spellings(keys).get(squeezed(text or ""))

    def record(self, key: str, keys: tuple[str, ...]) -> Record:
        return self.reader.record(self.fields.get(key, Scalar(0, 0, "", is_plain=True)), keys)

    def column(self, node: Node) -> ColumnName:
        scalar = resolved(node)
        return ColumnName(self.literal(node), isinstance(scalar, Scalar) and scalar.is_plain, self.reader.place(node))

    def where(self) -> dict[ColumnName, list[str]]:
        if "where" not in self.fields:
            return {}
        if not isinstance(mapping := resolved(self.fields["where"]), Mapping):
            self.reader.fault('"where" is not a mapping', "write it as where: {open: yes}", self.fields["where"])
            return {}
        layers = reversed([mapping.entries, *(mapping.inherited or ())])
        return {
            ColumnName(name, True, self.reader.place(node)): list(map(self.literal, _one_or_more(node)))
            for name, node in {name: node for layer in layers for name, node in layer.items()}.items()
        }


def _one_or_more(node: Node | None) -> list[Node]:
    if node is None:
        return []
    listing = resolved(node)
    return listing.items if isinstance(listing, Sequence) else [node]


def _check_entry(entry: Entry, reader: Reader, item: Node) -> None:
    keys = entry.keys
    if bool(entry.across) != bool(entry.cells):
        reader.fault('"across" and "cells" go together', "write both, as in across: to, cells: cost", item)
    elif entry.empty and not entry.across:
        reader.fault('"empty" is for the cells under "across"', "in a list, use where or unlimited", item)
    elif not entry.columns and not entry.across:
        reader.fault("the table reads no column", "name them, as in columns: {from: mill, to: shop}", item)
    elif twice := next((key for key in keys if keys.count(key) > 1), None):
        reader.fault(f"the table gives {twice} twice", "state it once", item)
    elif unread := next((key for key in entry.prefix if key not in keys), None):
        reader.fault(
            f"the prefix is for {unread}, which the table does not read", "remove it, or correct the key", item
        )
    else:
        _check_keys(keys, reader, item)


def _check_keys(keys: list[str], reader: Reader, item: Node) -> None:
    """The keys must name an arc or a node, and say only what an arc or a node can have."""
    shape = shape_of(keys)
    ends = {"from", "to"}.intersection(keys)
    if "node" not in keys and (shape == "tree" or len(ends) == 1 or not (ends or "id" in keys)):
        hint = "give from and to, or id, for arcs; give node for nodes"
        reader.fault("nothing says which arc or node a row is about", hint, item)
    elif misplaced := [key for key in keys if key not in KEYS[shape]]:
        hint = "read the file twice, in one entry for its arcs and one for its nodes"
        hint = "for the cost of a node's supply, write supply_cost" if misplaced == ["cost"] else hint
        reader.fault(f"a table of {'arcs' if shape == 'arcs' else 'nodes'} cannot have {listed(misplaced)}", hint, item)
