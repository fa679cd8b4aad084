"""What `check` and `repair` find, in the user's own names and exact numbers."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, NamedTuple, Protocol

from netfix.base.exact import Amount, Number, Scaled
from netfix.model.table import Price

Status = Literal["feasible", "infeasible", "repaired", "unrepairable"]
Kind = Literal["shortage", "surplus", "crossed"]
Objective = Literal["total", "minimax", "fair", "fewest"]
# The reading options that were given, as typed.
Reading = Mapping[str, bool | str | list[str] | dict[str, str | list[str]]]
# Of the certificate: for a plain network, and with gains or in a model.
REVISION, WEIGHTED_REVISION = 2, 3
OBJECTIVES: tuple[Objective, ...] = ("total", "minimax", "fair", "fewest")


@dataclass(slots=True)
class Site:
    """One bound of the input: on an arc (position from 1, ends, id) or a node, or in a model."""

    arc: int | None
    edge: tuple[Hashable, ...] | None
    id: str | None
    node: Hashable
    bound: str
    # The file prices this bound of a tree but leaves its value to follow from the children.
    derived: bool
    period: str | None
    file: str | None
    line: int | None
    sheet: str | None
    cell: str | None
    _: KW_ONLY
    # In a model one of these has the name, as the file spells it, and `bound` is lower, upper or value.
    constraint: str | None = None
    variable: str | None = None
    # That name as the model's owner wrote it, where the program that made the file changed it.
    label: str | None = None
    # Under --since: the bound's earlier value, if that differs.
    was: Amount | None = None

    @property
    def address(self) -> tuple[object, ...]:
        """Which bound this is, wherever it is stated."""
        if self.constraint is not None or self.variable is not None:
            return self.constraint, self.variable, self.bound
        return self.arc, self.edge, self.id, self.node, self.bound, self.derived, self.period

    @property
    def is_balance(self) -> bool:
        return self.bound.startswith(("supply", "demand"))


@dataclass(slots=True)
class Term(Site):
    """A bound in a bottleneck's arithmetic. The size of its value adds to `needs` or to `allows`."""

    value: Number
    adds_to: Literal["needs", "allows"]
    # When no repair exists: what keeps the bound from moving further. "whole" marks a whole value that HiGHS chose.
    held_by: str | None = None
    # With gains and in a model: what one unit of the value counts for.
    weight: Number | None = None


@dataclass(slots=True)
class Bottleneck:
    kind: Kind
    nodes: list[Hashable]
    needs: Number
    allows: Number
    gap: Number
    bounds: list[Term]
    # Each has one entry per node: its period, and with gains what a unit at that node counts for.
    # In a model the nodes are the constraints that take part.
    periods: list[str] | None = None
    weights: list[Number] | None = None
    # Under --since: the arcs and nodes at its border that only this version has, and those that only the earlier has.
    came: list[str] | None = None
    went: list[str] | None = None

    @property
    def is_about_totals(self) -> bool:
        """Only supplies and demands are at odds, whatever the arcs between them could carry."""
        return len(self.nodes) > 1 and bool(self.bounds) and all(term.is_balance for term in self.bounds)


@dataclass(slots=True)
class Change(Site):
    old: Number
    new: Number
    unit_penalty: Number
    penalty: Number
    # The bottleneck (position from 1) on whose border this bound lies.
    relieves: int | None = None
    # The same for the reasons. Under the objective `total`, only a change that costs nothing may have none.
    reason: int | None = None


@dataclass(slots=True)
class Reason:
    """A violated set that accounts for `gap * price` of the penalty."""

    kind: Kind
    # Without those of the reasons inside it.
    nodes: list[Hashable]
    # The reason (position from 1) that encloses this one.
    within: int | None
    needs: Number
    allows: Number
    gap: Number
    price: Number
    periods: list[str] | None = None
    # As in a bottleneck. With weights `nodes` is complete; a plain network's reason has bounds only under --since.
    bounds: list[Term] | None = None
    weights: list[Number] | None = None
    came: list[str] | None = None
    went: list[str] | None = None


@dataclass(slots=True)
class Saving(Site):
    """A lock or limit that holds the penalty up, and the most that one more unit of it could save."""

    value: Number
    held_by: str
    saves: Number


@dataclass(slots=True)
class Suspect:
    """A series or a family of a model's bounds that is enough alone, with all else locked."""

    # As the report names it.
    name: str
    # For --price. They match just its members.
    patterns: list[str]
    # Whether its largest change is to a constraint whose 0 is fixed by default.
    rule: bool
    # If not, the count of work ran out first: it takes part in every conflict, but may not be enough.
    tried: bool
    # Of its own repair, at 1 a unit: how many bounds change, by how much in all, and the largest change.
    count: int | None = None
    total: Number | None = None
    largest: Change | None = None


class Cut(NamedTuple):
    """Evidence in the circulation's numbering: a set of nodes, or one arc whose bounds cross."""

    kind: Kind
    members: list[int]


class WeightedCut(NamedTuple):
    """Evidence in the linear form's numbering: rows, each with its weight, or one column whose bounds cross."""

    kind: Kind
    members: list[int]
    weights: list[Number]


class Block(NamedTuple):
    """A range of cells that was read, and what it was read as, such as "arcs" or "nodes"."""

    file: str
    sheet: str | None
    range: str
    read_as: str


class MaxChange(NamedTuple):
    amount: Number
    is_percent: bool


@dataclass(frozen=True)
class Goal:
    """Which repair is wanted."""

    objective: Objective = "total"
    min_cost: bool = False
    max_change: MaxChange | None = None
    # The patterns of --lock, and those of --price with their prices.
    locks: tuple[str, ...] = ()
    prices: tuple[tuple[str, Price], ...] = ()
    by_priority: bool = False
    # To verify a result of version 0.1, in which FROM->TO missed a two-way arc that is stored the other way round.
    names_arcs_as_stored: bool = False
    # For results from the versions in which --since took an edit back past its min_lower or max_upper.
    since_passes_stops: bool = False


class Nesting(NamedTuple):
    """The level sets of the potentials, those with no gap included."""

    # For each node its innermost set, and for each set the one around it, which comes earlier; -1 for none.
    homes: list[int]
    parents: list[int]
    # For each reason its set, or if it is crossed its arc.
    subjects: list[int]


class SetDetails(Protocol):
    """Details that take a pass over the arcs each, so they are worked out only for what a report shows."""

    def whole(self, reason: int) -> Bottleneck:
        """A reason (position from 0) with all its nodes and the bounds on its border."""

    def core(self, fault: Bottleneck) -> Bottleneck | None:
        """A violated set of one or two of the nodes."""


@dataclass
class Certificate:
    """What the proof needs besides the result's own fields. docs/proof.md describes each part."""

    network: str
    reading: Reading
    check_flows: Scaled | None = None
    check_cut: Cut | None = None
    sets: Sequence[Cut] = field(default_factory=list)
    node_flows: Scaled | None = None
    potentials: Scaled | None = None
    cost_potentials: Scaled | None = None
    minimax_cut: Cut | None = None
    fair_levels: list[tuple[Number, Cut]] = field(default_factory=list)
    # Shrunk sets need not cover the shortfall.
    minimal: bool = False
    nesting: Nesting | None = None
    # Under --by-priority: potentials for each priority in turn, or for `fair` the rank of each level's priority.
    priority_potentials: list[Scaled] = field(default_factory=list)
    fair_ranks: list[int] = field(default_factory=list)
    # With gains: the nodes' weights in the check and in the listed sets; a flow that fits the rounded changes.
    check_weights: Scaled | None = None
    weights: Scaled | None = None
    fitted_flows: Scaled | None = None
    # With gains and in a model: the sets behind shrunk bottlenecks, behind the reasons, and behind each level of
    # `fair` or the one of `minimax`.
    minimal_sets: list[WeightedCut] = field(default_factory=list)
    reason_sets: list[WeightedCut] = field(default_factory=list)
    weighted_levels: list[tuple[Number, WeightedCut]] = field(default_factory=list)
    # The values at which the whole variables are held in the check and in the repair, where HiGHS chose them.
    check_whole: list[int] = field(default_factory=list)
    whole: list[int] = field(default_factory=list)
    # They show `penalty_at_least`.
    relaxed_potentials: Scaled | None = None
    # Under --since: the earlier value of each bound that differs, by the bound's number.
    since: Mapping[int, Amount] | None = None
    # An earlier revision made fewer claims, and is held to those only.
    revision: int = REVISION
    # The fixed bounds that a repair passes, within the tolerance: by how much, by the bound's number.
    eased: Mapping[int, Number] = field(default_factory=dict)


@dataclass(repr=False)
class Findings:
    """The answer for one network, as plain data. `netfix.Result` adds what can be done with it."""

    status: Status
    shortfall: Number
    bottlenecks: Sequence[Bottleneck]
    certificate: Certificate
    engine: str = ""
    title: str = ""
    # None for the result of a check.
    goal: Goal | None = None
    periods: list[str] = field(default_factory=list)
    penalty: Number | None = None
    # With gains: the exact least penalty, which the rounded changes exceed a little.
    optimum: Number | None = None
    changes: Sequence[Change] = field(default_factory=list)
    reasons: Sequence[Reason] = field(default_factory=list)
    # What comes off the reasons' sum for bounds that reached a limit.
    at_limits: Number = 0
    cost: Number | None = None
    savings: Sequence[Saving] = field(default_factory=list)
    # For `fewest`: the number of changes that HiGHS showed no repair can go below, and whether it finished.
    count_at_least: int | None = None
    search_finished: bool = True
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Unused columns that look as if they bear on the verdict.
    left_out: list[str] = field(default_factory=list)
    # If nothing forces a flow, "feasible" says little. The tables beside the input may then hold its demands.
    forces_flow: bool = True
    demand_tables: list[str] = field(default_factory=list)
    proved: list[str] = field(default_factory=list)
    not_proved: list[str] = field(default_factory=list)
    # Arc by arc, each period by period.
    arc_flows: Scaled | None = None
    # For a workbook or a map.
    read: list[Block] = field(default_factory=list)
    # A shortfall of at most this counts as feasible.
    tolerance: Number = 0
    is_model: bool = False
    # A model's variables by name.
    values: Mapping[str, Number] | None = None
    # The model's own objective is to be made most, so `cost` is the greatest.
    maximise: bool = False
    # With whole numbers, where the relaxation does not show that the answer is least: what it does show.
    shortfall_at_least: Number | None = None
    penalty_at_least: Number | None = None
    # The source and the sink of --require, whose amounts no --price moves.
    terminals: list[Hashable] = field(default_factory=list)
    # The fewest changes first. None if none were sought; empty if more than one thing must give.
    suspects: list[Suspect] | None = None
    # For the report: the largest conflict of a model that passes only by the default tolerance.
    near_miss: Bottleneck | None = None

    @property
    def is_weighted(self) -> bool:
        """Whether it comes from the linear form, so that its sums have weights."""
        return self.certificate.check_weights is not None

    @property
    def has_gains(self) -> bool:
        return self.is_weighted and not self.is_model


@dataclass(frozen=True)
class Verdict:
    """The outcome of `verify`; true if the result holds."""

    # The first condition that does not hold, and how.
    failed: str | None = None
    reason: str | None = None
    proved: tuple[str, ...] = ()
    not_proved: tuple[str, ...] = ()
    # What the saved result chose, which can change what it says about the file.
    reading: Reading = field(default_factory=dict, compare=False)
    max_change: str | None = None
    what_if: Reading = field(default_factory=dict, compare=False)
    warnings: tuple[str, ...] = ()
    tolerance: str | None = None

    @property
    def ok(self) -> bool:
        return self.failed is None

    def __bool__(self) -> bool:
        return self.ok
