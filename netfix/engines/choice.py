"""Picks the engine for a network."""

from netfix.engines import INSTALL_FAST, fast_installed
from netfix.engines.problems import Engine, Graph
from netfix.engines.tree import TreeEngine, is_tree
from netfix.errors import refusal

ENGINES = ("auto", "networkx", "tree", "fast")
# From this many arcs `auto` takes the fast engine, or says that it would help.
LARGE = 3_000
FAST_WOULD_HELP = f"the fast engine would be much quicker on a network of this size: {INSTALL_FAST}"


def wants_compiled(requested: str, arcs: int) -> bool:
    """Whether to work on numpy arrays, which also speed up everything around the tree and networkx engines."""
    if requested not in ENGINES:
        raise refusal(f"there is no engine {requested!r}", f"choose one of {', '.join(ENGINES)}")
    if requested == "fast" and not fast_installed():
        raise refusal("the fast engine is not installed", f"{INSTALL_FAST}, or leave out --engine")
    return requested == "fast" or (arcs >= LARGE and fast_installed())


def choose_engine(requested: str, graph: Graph, hub: int, compiled: bool, file: str | None) -> Engine:
    if requested in ("auto", "tree") and is_tree(graph, hub):
        return TreeEngine(hub)
    if requested == "tree":
        raise refusal(
            "the network is not a tree: some nodes are joined by more than one route",
            "leave out --engine, or use --engine networkx",
            file,
        )
    if compiled and requested != "networkx":
        from netfix.engines.fast import FastEngine

        return FastEngine()
    return networkx_engine()


def networkx_engine() -> Engine:
    from netfix.engines.networkx_engine import NetworkxEngine

    return NetworkxEngine()
