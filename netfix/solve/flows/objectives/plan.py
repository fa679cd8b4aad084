"""What an objective is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from netfix.base.exact import Number
from netfix.base.vectors import Vector
from netfix.model.results import Cut, Goal
from netfix.solve.flows.check import Check
from netfix.solve.flows.context import Context, FlowLimits
from netfix.solve.flows.cost import Freed


class Task(NamedTuple):
    """A network that failed its check, and how far its bounds may go."""

    context: Context
    goal: Goal
    limits: FlowLimits
    check: Check


@dataclass
class Repair:
    flow: Vector
    # For each arc, the least and the most flow of the repairs that the objective finds as good.
    ties: Callable[[], tuple[Vector, Vector]]
    # None if no bound can move without end.
    freed: Freed | None = None
    # The evidence, each for the objectives that have it.
    potentials: Vector | None = None
    cost_potentials: Vector | None = None
    minimax_cut: Cut | None = None
    fair_levels: list[tuple[Number, Cut]] = field(default_factory=list)
    fair_ranks: list[int] = field(default_factory=list)
    priority_potentials: list[Vector] = field(default_factory=list)
    count_at_least: int | None = None
    search_finished: bool = True
