"""Carries out one job, in a worker process."""

import os

from netfix import api
from netfix.base.errors import blame, refusal
from netfix.base.files import digest, is_stream
from netfix.base.text import visible
from netfix.base.watch import Watch
from netfix.cli.job import Job, Outcome, failure
from netfix.formats.paths import STDIN, display_name, find_node_table, format_by_extension, node_table_path
from netfix.formats.reading import is_max_flow_problem
from netfix.formats.source import Inputs
from netfix.model.network import Network
from netfix.model.results import Result
from netfix.proof.fit import prove_fit
from netfix.report.json_in import parse_result
from netfix.report.json_out import result_json, verdict_json
from netfix.report.tables import Summary, flows_csv, flows_dimacs, summarise
from netfix.solve.run import run


def carry_out(job: Job, watch: Watch) -> tuple[Outcome, object]:
    """Also returns the bulky data, so that the outcome can be sent before time goes into freeing it."""
    try:
        watch.stage("reading the file")
        if job.command == "verify":
            return _verify(job), None
        network = api.load_with(job.file, api.read_options(job.reading), Inputs(job.held))
        if job.command == "convert":
            outcome = Outcome(
                0, Summary(job.file, "converted"), warnings=[doubt.as_warning() for doubt in network.doubts]
            )
            _add_network(job, network, None, outcome)
            return outcome, network
        if job.flows and job.flows.lower().endswith(".sol") and network.format != "dimacs":
            raise refusal(
                "a .sol file needs DIMACS input, whose nodes are numbers", "give --flows a .csv name", job.flows
            )
        result = run(network, job.goal, job.engine, watch, job.minimal)
        watch.stage("writing the result")
        return _outcome(job, network, result), (network, result)
    except Exception as error:
        # Exit code 1 means "infeasible", so not even a bug may end the run with it.
        message = blame(error, display_name(job.file))
    return failure(job, message), None


def _outcome(job: Job, network: Network, result: Result) -> Outcome:
    outcome = Outcome(
        int(result.status in ("infeasible", "unrepairable")),
        summarise(result, job.file),
        warnings=list(result.warnings),
    )
    if job.as_json or job.result_stem:
        outcome.json = f"{result_json(result, job.file)}\n".encode()
    if job.screen:
        from netfix.report.terminal import Screen, report

        outcome.report = report(result, Screen(*job.screen))
    if job.html:
        from netfix.report.page.document import page

        outcome.files.append((job.html, page(network, result).encode()))
    if result.status == "unrepairable":
        if job.output or job.in_place or job.flows:
            outcome.warnings.append(
                f"{visible(display_name(job.file))} has no permitted repair, so no network or flows were written"
            )
        return outcome
    if job.flows:
        is_solution = job.flows.lower().endswith(".sol")
        text = (
            flows_dimacs(network, result, is_max_flow_problem(network)) if is_solution else flows_csv(network, result)
        )
        outcome.files.append((job.flows, text.encode()))
    if job.output or (job.in_place and result.changes):
        _add_network(job, network, result, outcome)
    return outcome


def _add_network(job: Job, network: Network, result: Result | None, outcome: Outcome) -> None:
    from netfix.formats.writing import convert, patch

    edits = network.edits_for(result.changes) if result else {}
    if job.output is None:
        assert result
        written = patch(network, edits)
        prove_fit(written.network, network, result)
        pairs = zip(network.sources, written.contents, strict=True)
        outcome.rewritten = {source.path: data for source, data in pairs if data != source.to_bytes()}
        outcome.digests = {source.path: digest(source.to_bytes()) for source in network.sources}
        outcome.warnings += [f"{visible(job.file)}: {warning}" for warning in written.warnings]
        return
    path, has_node_table = job.output, len(network.sources) > 1
    holds_one = path == STDIN or is_stream(path)
    extension, own_extension = (os.path.splitext(name)[1].lower() for name in (path, job.file))
    kind = job.output_format or (extension != own_extension and format_by_extension(path)) or network.format
    if job.command == "convert" and path != STDIN and not (job.output_format or format_by_extension(path)):
        raise refusal(
            "the name does not tell which format to write", "end it in .yaml, .json, .csv or .min, or use --to", path
        )
    if holds_one and kind == "csv" and has_node_table and not job.output_format:
        kind = "yaml"
        outcome.warnings.append("standard output cannot hold two CSV tables, so the network is written as YAML")
    other_separator = {extension, own_extension} == {".csv", ".tsv"}
    if kind == network.format and not other_separator and job.command != "convert":
        written = patch(network, edits)
    else:
        written = convert(network, edits, kind, "\t" if extension == ".tsv" else ",")
    if result:
        prove_fit(written.network, network, result)
    if holds_one and len(written.contents) > 1:
        raise refusal(
            "this network needs two CSV tables, and standard output holds one", "name a file, or use --to yaml"
        )
    if kind == "csv" and path != STDIN and len(written.contents) == 1 and (stale := find_node_table(path)):
        raise refusal(
            f"this file would be read as the node table of {visible(path)}",
            "move it away, or choose another name",
            stale,
        )
    outcome.files += zip((path, node_table_path(path)), written.contents, strict=False)
    outcome.warnings += [f"{visible(path)}: {warning}" for warning in written.warnings]


def _verify(job: Job) -> Outcome:
    inputs = Inputs(job.held)
    result = parse_result(inputs[job.saved_result], display_name(job.saved_result))
    options = api.read_options(result.certificate.reading | job.reading)
    verdict, title = api.verify_with(job.file, result, options, inputs)
    outcome = Outcome(
        int(not verdict), Summary(job.file, "verified"), json=f"{verdict_json(verdict, job.file)}\n".encode()
    )
    outcome.warnings += verdict.warnings
    if job.screen:
        from netfix.report.terminal import Screen, verdict_report

        outcome.report = verdict_report(verdict, title, options.as_typed(), Screen(*job.screen))
    return outcome
