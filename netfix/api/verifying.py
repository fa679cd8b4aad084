"""Proves a result against the input as that result read it."""

from copy import copy
from dataclasses import replace

from netfix.api.loading import NetworkLike, load_with
from netfix.api.result import Result
from netfix.base.errors import InputError
from netfix.base.exact import format_number
from netfix.formats.graph.files import GraphFileDocument
from netfix.formats.models.libraries import is_library_model
from netfix.formats.options import ReadOptions
from netfix.formats.source import Inputs
from netfix.model.goal import max_change_text, what_if_of
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.results import REVISION, Findings, Verdict
from netfix.model.table import Cell
from netfix.proof import verify_result


def verify_saved(source: NetworkLike, result: Findings, options: ReadOptions, inputs: Inputs) -> tuple[Verdict, str]:
    """The verdict, and the network's title."""
    try:
        network = load_with(source, options, inputs)
    except InputError:
        if earlier := _as_first_read(source, result, options, inputs):
            return earlier
        raise
    verdict = verdict_on(network, result)
    earlier = _as_first_read(source, result, options, inputs) if verdict.failed == "network" else None
    return earlier or (verdict, network.title)


def _as_first_read(
    source: NetworkLike, result: Findings, options: ReadOptions, inputs: Inputs
) -> tuple[Verdict, str] | None:
    """A result from an earlier version still verifies where that version passed over a column that is read today."""
    if options.strict:
        return None
    earlier = replace(options, reads_less=True)
    if not is_library_model(source):
        earlier.ignore_column = [*options.ignore_column, "supply_cost"]
    try:
        network = load_with(source, replace(earlier, first_release=result.certificate.revision == 1), inputs)
    except InputError:
        return None
    verdict = verdict_on(network, result)
    caveat = "that it holds for the file as it is read today: an earlier netfix made it, and used less of the file"
    warnings = (*verdict.warnings, f"not proved: {caveat}")
    return (
        (replace(verdict, not_proved=(*verdict.not_proved, caveat), warnings=warnings), network.title)
        if verdict
        else None
    )


def _as_first_meant(network: Network | Model, result: Findings) -> Verdict | None:
    """The verdict, if the result holds with its options meaning what they did in version 0.1.

    That took a GraphML multigraph's keys for ids, FROM->TO missed a two-way arc stored the other way round, and with
    losses --require fixed what leaves the source too.
    """
    if isinstance(network, Model):
        return _with_counts_as_binaries(network, result)
    if result.certificate.revision > REVISION:
        return None
    earlier, goal, then = copy(result), result.goal, network
    if network.origin.format == "graphml" and isinstance(network.document, GraphFileDocument):
        then = network.document.with_keys_as_ids(then)
    if network.terminals and network.has_gains:
        source, sink = network.terminals
        required = network.nodes.get(sink, "demand")
        then = then.edited({Cell("nodes", source, "supply"): required, Cell("nodes", source, "supply_min"): None})
    if then is network and not (goal and (goal.locks or goal.prices)):
        return None
    earlier.goal = goal and replace(goal, names_arcs_as_stored=True)
    return _as_earlier(verify_result(then.with_text_names(), earlier))


def _with_counts_as_binaries(model: Model, result: Findings) -> Verdict | None:
    """In earlier versions --price could not move the upper bound of 1 on any whole variable."""
    if not (model.presumed_binary and result.goal and result.goal.prices):
        return None
    return _as_earlier(verify_result(replace(model, presumed_binary=frozenset()), result))


def _with_stops_passed(network: Network | Model, result: Findings) -> Verdict | None:
    """In earlier versions --since put an edited bound's old value in place of its own stop."""
    if not (result.goal and result.certificate.since):
        return None
    earlier = copy(result)
    earlier.goal = replace(result.goal, since_passes_stops=True)
    return _as_earlier(verify_result(network, earlier)) or _as_first_meant(network, earlier)


def _as_earlier(verdict: Verdict) -> Verdict | None:
    caveat = "that it holds with its options as they work today: an earlier netfix made it"
    return replace(verdict, not_proved=(*verdict.not_proved, caveat)) if verdict else None


def verdict_on(network: Network | Model, result: Findings) -> Verdict:
    as_named = network if isinstance(result, Result) or isinstance(network, Model) else network.with_text_names()
    verdict = verify_result(as_named, result)
    # The certificate's table of edits narrows what may move, so the reader must be told of it.
    since = {} if result.certificate.since is None else {"since": True}
    return replace(
        verdict or _as_first_meant(network, result) or _with_stops_passed(as_named, result) or verdict,
        tolerance=format_number(result.tolerance) if result.tolerance else None,
        reading=dict(network.reading),
        max_change=max_change_text(result.goal) if result.goal else None,
        what_if={**what_if_of(result.goal), **since},
        warnings=tuple(doubt.as_warning() for doubt in network.doubts),
    )
