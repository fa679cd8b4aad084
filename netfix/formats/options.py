"""The reading options."""

from dataclasses import dataclass, field, fields

from netfix.base.errors import refusal
from netfix.model.results import Reading

_NOT_SAVED = ("strict", "frames", "first_release", "reads_less")
DECIMAL_WORDS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}


@dataclass
class ReadOptions:
    """Values are kept as typed, so that a certificate can hold them and `verify` can read the file the same way."""

    format: str | None = None
    nodes: list[str] = field(default_factory=list)
    sheet: list[str] = field(default_factory=list)
    range: list[str] = field(default_factory=list)
    matrix: str | None = None
    solver: bool = False
    closed: bool = False
    undirected: bool = False
    source: str | None = None
    sink: str | None = None
    require: str | None = None
    # For each key its header, or several: one for each table.
    column: dict[str, str | list[str]] = field(default_factory=dict)
    ignore_column: list[str] = field(default_factory=list)
    unlimited: list[str] = field(default_factory=list)
    encoding: str | None = None
    decimal: str | None = None
    lower_penalty: str | None = None
    upper_penalty: str | None = None
    balance_penalty: str | None = None
    strict: bool = False
    # Node tables given as data frames.
    frames: list[object] = field(default_factory=list)
    # Take only the headers that version 0.1 knew, to verify a result that it saved.
    first_release: bool = False
    # To verify a result that was saved so: take one table from a text file, no header with a word for its unit,
    # and a linopy model through its writer.
    reads_less: bool = False

    def __post_init__(self) -> None:
        if self.format is not None:
            self.format = self.format.lower()
        if self.matrix not in (None, "cost", "upper"):
            raise refusal(f"--matrix is {self.matrix!r}", "use --matrix cost or --matrix upper")
        if (self.source is None) != (self.sink is None):
            raise refusal("--source and --sink go together", "give both, and the flow between them with --require N")
        if self.decimal is not None:
            if self.decimal.lower() not in DECIMAL_WORDS:
                raise refusal(f"--decimal is {self.decimal!r}", "use --decimal point or --decimal comma")
            self.decimal = DECIMAL_WORDS[self.decimal.lower()]

    @classmethod
    def from_saved(cls, reading: Reading) -> "ReadOptions":
        options = cls()
        vars(options).update(reading)
        if isinstance(table := reading.get("nodes"), str):
            options.nodes = [table]
        return options

    def given(self) -> Reading:
        """Those that change what the file means."""
        names = (option.name for option in fields(self) if option.name not in _NOT_SAVED)
        given = {name: value for name in names if (value := getattr(self, name))}
        return given | {"nodes": self.nodes[0]} if len(self.nodes) == 1 else given
