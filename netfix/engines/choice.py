"""Picks the engine for a network."""

from contextlib import suppress
from typing import NamedTuple

from netfix.base import tuning, vectors
from netfix.base.errors import refusal
from netfix.base.text import visible
from netfix.engines import INSTALL_FAST, fast_installed
from netfix.engines.problems import Engine, Graph
from netfix.engines.tree import TreeEngine, is_tree

ENGINES = ("auto", "networkx", "tree", "fast")
_FAST_WOULD_HELP = f"the fast engine would be much quicker on a network of this size: {INSTALL_FAST}"
_TOO_LARGE = "the numbers may not fit in 64 bits, so networkx did the work instead of the fast engine"


class Choice(NamedTuple):
    engine: Engine
    # Why it is not the fast one, if the user would want to know.
    warning: str | None = None


def wants_compiled(requested: str, arcs: int) -> bool:
    """Whether to work on numpy arrays, which also speed up everything around the tree and networkx engines."""
    if requested not in ENGINES:
        raise refusal(f"there is no engine {requested!r}", f"choose one of {', '.join(ENGINES)}")
    if requested == "fast" and not fast_installed():
        raise refusal("the fast engine is not installed", f"{INSTALL_FAST}, or leave out --engine")
    return requested == "fast" or (arcs >= tuning.FAST_ENGINE_ARCS and fast_installed())


def choose_engine(requested: str, graph: Graph, hub: int, wanted_compiled: bool, file: str | None) -> Choice:
    if requested in ("auto", "tree") and is_tree(graph, hub):
        if vectors.is_compiled(graph.tails):
            # Any failure to load leaves the tree engine, which needs no library.
            with suppress(Exception):
                from netfix.engines.fast import LargeTreeEngine

                return Choice(LargeTreeEngine(hub))
        return Choice(TreeEngine(hub))
    if requested == "tree":
        raise refusal(
            "the network is not a tree: some nodes are joined by more than one route",
            "leave out --engine, or use --engine networkx",
            file,
        )
    if requested == "networkx":
        return Choice(networkx_engine())
    if not wanted_compiled:
        return Choice(
            networkx_engine(),
            _FAST_WOULD_HELP if len(graph.tails) >= tuning.FAST_ENGINE_ARCS and not fast_installed() else None,
        )
    try:
        from netfix.engines.fast import FastEngine
    except Exception as error:
        # A clash of protobuf versions, for one, raises no ImportError.
        reason = visible(error)[:200]
        return Choice(networkx_engine(), f"the fast engine failed to load ({reason}), so networkx did the work")
    return Choice(FastEngine()) if vectors.is_compiled(graph.tails) else Choice(networkx_engine(), _TOO_LARGE)


def networkx_engine() -> Engine:
    from netfix.engines.networkx_engine import NetworkxEngine

    return NetworkxEngine()
