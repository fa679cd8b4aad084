"""What a run is asked to do."""

from typing import NamedTuple

from netfix.base.exact import Number
from netfix.base.watch import Watch
from netfix.model.results import Goal
from netfix.model.since import Comparison


class Request(NamedTuple):
    # None for a check.
    goal: Goal | None
    engine: str
    watch: Watch
    minimal: bool = False
    # None for the default, which depends on the input.
    tolerance: Number | None = None
    since: Comparison | None = None
