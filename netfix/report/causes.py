"""Says in one sentence why a network's bottleneck or reason cannot hold. Each sentence must be true as it stands."""

import heapq
import re
from collections.abc import Collection, Hashable

from netfix.base.exact import Number, size_of
from netfix.base.text import counted, joined, visible
from netfix.model.results import Bottleneck, SetDetails, Term
from netfix.report import names
from netfix.report.amounts import compared, stated, times
from netfix.report.axis import Axis
from netfix.report.names import bound_name, counts_for, name, where

# What marks a whole value that HiGHS chose.
WHOLE = "whole"
_LARGE_SET = 6
# In characters: the names on both sides of a sentence.
_LONGEST_SIDES = 90
_STOCKS = {"stock_start": "the opening stock", "stock_min": "the least stock", "stock_max": "the stock"}
_ARROW = f"{names.CLOSE} -> {names.OPEN}"
_NAME = re.compile(f"{names.OPEN}[^{names.CLOSE}]*{names.CLOSE}")
# A sentence up to its verb. A verb inside a name does not count.
_NAMES_THAT_NEED = re.compile(f"(?:{_NAME.pattern}|[^{names.OPEN}])*?(?= needs? | must pass on )")

Changed = Collection[tuple[object, ...]]


def cause(fault: Bottleneck, periods: Axis, in_file_order: bool = False, changed: Changed = ()) -> str:
    """`changed` has the addresses of the bounds that the repair moves."""
    if fault.kind == "crossed" and fault.bounds:
        return crossed(fault, where(fault.bounds[0]))
    is_weighted = any(term.value and term.weight not in (None, 1) for term in fault.bounds)
    if fault.periods and fault.bounds:
        sentence = _over_periods(fault, periods)
        return _with_unit(sentence, fault, changed) if is_weighted else sentence
    if not is_weighted:
        return _by_nodes(fault, periods, in_file_order)
    terms = [term for term in fault.bounds if term.value]
    if len(terms) <= names.MOST_NAMES + 1 and sum(len(where(term)) for term in terms) <= _LONGEST_SIDES:
        return _with_unit(_by_terms(fault), fault, changed)
    if (node := _unit_node(fault, _unit_term(fault, changed))) is None:
        # After the name of an arc, a list of nodes would be hard to tell from it.
        nodes = _set_name(fault, periods, True)[0] if len(fault.nodes) == 1 else counted(len(fault.nodes), "node")
        return _with_unit(_flow_sentence(fault, nodes, len(fault.nodes) == 1), fault, changed)
    others = len(fault.nodes) - 1
    nodes = name(fault.nodes[node]) + (f" and {counted(others, 'other node')}" if others else "")
    return f"{_flow_sentence(fault, nodes, not others)}, counted at that node"


def brief_cause(fault: Bottleneck, periods: Axis, has_inner: bool) -> str:
    """The cause of a reason of which only its own nodes are at hand."""
    own = _set_name(fault, periods, True)[0]
    if fault.kind == "crossed":
        return f"the bounds cross at {own}"
    if not has_inner:
        return cause(fault, periods)
    return _flow_sentence(fault, f"{own or 'a node'} and the sets inside", False)


def pointer(fault: Bottleneck, periods: Axis, set_details: SetDetails | None) -> str:
    """Points to a small violated set inside a large one; empty if there is none."""
    is_large = len(fault.nodes) >= _LARGE_SET and fault.weights is None
    core = set_details.core(fault) if set_details and is_large else None
    return f"look first here: {cause(core, periods)}" if core else ""


def _set_name(fault: Bottleneck, periods: Axis, in_file_order: bool) -> tuple[str, bool]:
    """Names a set by its nodes, a large one by those that carry its largest terms. Also says whether it is one node."""
    own: dict[Hashable, list[str]] = {node: [] for node in fault.nodes}
    for node, label in zip(fault.nodes, fault.periods or (), strict=False):
        own[node].append(label)

    def named(node: Hashable) -> str:
        return f"{name(node)} {periods.span(own[node])}" if own[node] else name(node)

    if len(own) <= names.MOST_NAMES:
        return joined(list(map(named, own if in_file_order else sorted(own, key=visible)))), len(own) == 1
    sizes: dict[Hashable, Number] = dict.fromkeys(own, 0)
    for term in fault.bounds:
        ends = term.edge[:2] if term.edge else [term.node]
        for node in ends:
            if node in sizes:
                sizes[node] = max(sizes[node], counts_for(term))
    largest = heapq.nlargest(names.MOST_NAMES, sizes, key=sizes.__getitem__)
    return names.folded(list(map(named, largest)), len(own)), False


def crossed(fault: Bottleneck, who: str) -> str:
    low, high = fault.bounds[0], fault.bounds[-1]
    floor, ceiling = (f"{bound_name(term)} {stated(term.value, fault.gap)}" for term in (low, high))
    if low is high and high.bound != "upper" and high.value > 0:
        ceiling = "its upper bound of 0"
    elif low is high:
        floor = "its lower bound of 0"
    return f"the bounds of {who} cross: {floor} is above {ceiling}"


def _unit_term(fault: Bottleneck, changed: Changed) -> Term | None:
    """A term of weight 1: best one that the repair moves, or else the largest."""
    units = (term for term in fault.bounds if term.weight == 1)
    return max(units, key=lambda term: (term.address in changed, counts_for(term)), default=None)


def _unit_node(fault: Bottleneck, near: Term | None) -> int | None:
    """The position of a node of weight 1, best one that has this term."""
    units = [at for at, weight in enumerate(fault.weights or ()) if size_of(weight) == 1]
    ends = (near.edge or [near.node])[:2] if near else ()
    return max(units, key=lambda at: fault.nodes[at] in ends, default=None)


def _unit_place(fault: Bottleneck, changed: Changed) -> str:
    """Where a unit counts as 1; empty if that is nowhere."""
    if term := _unit_term(fault, changed):
        return where(term)
    if (node := _unit_node(fault, None)) is None:
        return ""
    return name(fault.nodes[node]) + (f" in {name(fault.periods[node])}" if fault.periods else "")


def _with_unit(sentence: str, fault: Bottleneck, changed: Changed) -> str:
    """Says where the amounts are counted: first, unless the place would then read as one of those who need."""
    if not (place := _unit_place(fault, changed)):
        return f"counted with their weights, {sentence}"
    subject = _NAMES_THAT_NEED.match(sentence)
    if set(_NAME.findall(place)).isdisjoint(_NAME.findall(subject[0] if subject else "")):
        return f"counted at {place}, {sentence}"
    is_only_arc = sentence.count(_ARROW) == 1 and _ARROW in place and place in sentence
    return f"{sentence}, counted at {'that arc' if is_only_arc else place}"


def _by_nodes(fault: Bottleneck, periods: Axis, in_file_order: bool) -> str:
    nodes, is_one = _set_name(fault, periods, in_file_order)
    if not fault.is_about_totals or any(weight != 1 for weight in fault.weights or ()):
        return _flow_sentence(fault, nodes, is_one)
    needs, allows = _sums(fault)
    more, less = ("demands", "supplies") if fault.kind == "shortage" else ("supplies", "demands")
    return f"the totals of {nodes} do not balance: {more} come to {needs}, but {less} to {allows}"


def _sums(fault: Bottleneck) -> tuple[str, str]:
    needs, allows = compared(fault.needs, fault.allows)
    return needs, f"at most {allows}" if fault.allows else "nothing"


def _flow_sentence(fault: Bottleneck, nodes: str, is_one: bool) -> str:
    needs, allows = _sums(fault)
    them = "it" if is_one else "them"
    if fault.kind == "shortage":
        return f"{nodes} {'needs' if is_one else 'need'} {needs}, but {allows} can reach {them}"
    return f"{nodes} must pass on {needs}, but {allows} can leave {them}"


def valued(fault: Bottleneck, side: str) -> list[Term]:
    """The terms that add something to one side."""
    return [term for term in fault.bounds if term.adds_to == side and term.value]


def _subject(term: Term) -> str:
    """What a term stands for, in whichever period."""
    if term.bound in _STOCKS:
        return f"{_STOCKS[term.bound]} of {names.owner(term)}"
    return names.bound_phrase(term, names.owner(term)) if term.bound == "lower" else names.owner(term)


def _over_periods(fault: Bottleneck, periods: Axis) -> str:
    """Names what needs and what supplies, each once however many periods it has."""

    def subjects(terms: list[Term]) -> tuple[str, bool]:
        sums: dict[tuple[object, ...], Number] = {}
        examples: dict[tuple[object, ...], Term] = {}
        for term in terms:
            key = term.arc, term.node, term.bound
            sums[key], examples[key] = sums.get(key, 0) + counts_for(term), term
        words = list(dict.fromkeys(_subject(examples[key]) for key in sorted(sums, key=lambda key: -sums[key])))
        few = len(words) < names.MOST_NAMES
        return joined(words) if few else names.folded(words, len(words)), names.are_several(words)

    needing = valued(fault, "needs")
    takers, several = subjects(needing)
    givers, _ = subjects(valued(fault, "allows"))
    needs, allows = _sums(fault)
    when = periods.span(term.period or "" for term in needing)
    them = "them" if several else "it"
    if fault.kind == "shortage":
        limit = f"{givers} can supply {allows}" if givers else f"nothing can reach {them}"
        return f"{takers} {'need' if several else 'needs'} {needs} {when}, but {limit}"
    limit = f"{givers} can take {allows}" if givers else f"nothing can leave {them}"
    return f"{takers} must pass on {needs} {when}, but {limit}"


def _by_terms(fault: Bottleneck) -> str:
    """Names the few bounds on each side with their amounts, which do not simply add up."""

    def subjects(terms: list[Term]) -> str:
        if len(terms) == 1 and terms[0].weight == 1:
            return _subject(terms[0])
        amounts = (name(f"({times(stated(size_of(term.value), fault.gap), term.weight)})") for term in terms)
        return joined([f"{_subject(term)} {amount}" for term, amount in zip(terms, amounts, strict=True)])

    needing, allowing = valued(fault, "needs"), valued(fault, "allows")
    needs, allows = compared(fault.needs, fault.allows)
    is_surplus = all(term.bound.startswith("supply") and term.value > 0 for term in needing)
    verb = "must pass on" if is_surplus else "need" if len(needing) > 1 else "needs"
    # Bounds of 0 are named only where nothing else is to blame.
    zeros = [term for term in fault.bounds if not term.value]
    if allowing:
        limit = f"{subjects(allowing)} {'allow' if len(allowing) > 1 else 'allows'} {allows}"
    elif 0 < len(zeros) <= 2:
        limit = f"{joined(list(map(names.owner, zeros)))} {'allow' if len(zeros) > 1 else 'allows'} nothing"
    else:
        limit = "the other bounds allow nothing"
    return f"{subjects(needing)} {verb} {needs}, but {limit}"
