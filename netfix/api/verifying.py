"""Proves a result against the input as that result read it."""

from dataclasses import replace

from netfix.api.loading import NetworkLike, load_with
from netfix.api.result import Result
from netfix.base.errors import InputError
from netfix.formats.options import ReadOptions
from netfix.formats.source import Inputs
from netfix.model.goal import max_change_text, what_if_of
from netfix.model.network import Network
from netfix.model.results import Findings, Verdict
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
    """A result from version 0.1 still verifies where that version passed over a column that is read today."""
    if result.certificate.revision > 1 or options.strict:
        return None
    try:
        network = load_with(source, replace(options, first_release=True), inputs)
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


def verdict_on(network: Network, result: Findings) -> Verdict:
    return replace(
        verify_result(network if isinstance(result, Result) else network.with_text_names(), result),
        reading=dict(network.reading),
        max_change=max_change_text(result.goal) if result.goal else None,
        what_if=what_if_of(result.goal),
        warnings=tuple(doubt.as_warning() for doubt in network.doubts),
    )
