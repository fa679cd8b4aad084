"""Carries out one job, in a worker process."""

import os

from netfix import api
from netfix.cli.job import Job, Outcome, failure
from netfix.errors import Fault, NetfixError, SelfCheckError, refusal
from netfix.formats.paths import STDIN, display_name, find_node_table, format_by_extension, node_table_path
from netfix.formats.reading import is_max_flow_problem
from netfix.formats.source import read_bytes
from netfix.network import Cell, Network, Value
from netfix.proof import verify_result
from netfix.report.json_in import parse_result
from netfix.report.json_out import result_json, verdict_json
from netfix.report.tables import Summary, flows_csv, flows_dimacs, summarise
from netfix.results import Result
from netfix.solve.run import run
from netfix.text import visible
from netfix.watch import Watch


def carry_out(job: Job, watch: Watch) -> tuple[Outcome, object]:
    """Also returns the bulky data, so that the outcome can be sent before time goes into freeing it."""
    try:
        watch.stage("reading the file")
        if job.command == "verify":
            return _verify(job), None
        network = api.load_file(job.file, api.read_options(job.reading), job.stdin)
        if job.command == "convert":
            outcome = Outcome(0, Summary(job.file, "converted"), warnings=list(network.warnings))
            _add_network(job, network, {}, outcome)
            return outcome, network
        if job.flows and job.flows.lower().endswith(".sol") and network.format != "dimacs":
            raise refusal(
                "a .sol file needs DIMACS input, whose nodes are numbers", "give --flows a .csv name", job.flows
            )
        result = run(network, job.goal, job.engine, watch, job.minimal)
        watch.stage("writing the result")
        return _outcome(job, network, result), (network, result)
    except NetfixError as error:
        return failure(job, str(error)), None
    except MemoryError:
        message = Fault(
            "there is not enough memory for this network", "free some, or split the network", display_name(job.file)
        )
    except Exception as error:
        # Exit code 1 means "infeasible", so not even a bug may end the run with it.
        return failure(job, str(SelfCheckError(visible(repr(error))))), None
    return failure(job, str(message)), None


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
        from netfix.report.page import page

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
        _add_network(job, network, network.edits_for(result.changes), outcome)
    return outcome


def _add_network(job: Job, network: Network, edits: dict[Cell, Value], outcome: Outcome) -> None:
    from netfix.formats.writing import convert, patch

    if job.output is None:
        pairs = zip(network.sources, patch(network, edits).contents, strict=True)
        outcome.rewritten = {source.path: data for source, data in pairs if data != source.to_bytes()}
        return
    path, has_node_table = job.output, len(network.sources) > 1
    extension, own_extension = (os.path.splitext(name)[1].lower() for name in (path, job.file))
    kind = job.output_format or (extension != own_extension and format_by_extension(path)) or network.format
    if job.command == "convert" and path != STDIN and not (job.output_format or format_by_extension(path)):
        raise refusal(
            "the name does not tell which format to write", "end it in .yaml, .json, .csv or .min, or use --to", path
        )
    if path == STDIN and kind == "csv" and has_node_table and not job.output_format:
        kind = "yaml"
        outcome.warnings.append("standard output cannot hold two CSV tables, so the network is written as YAML")
    other_separator = {extension, own_extension} == {".csv", ".tsv"}
    if kind == network.format and not other_separator and job.command != "convert":
        written = patch(network, edits)
    else:
        written = convert(network.edited(edits), kind, "\t" if extension == ".tsv" else ",")
    if path == STDIN and len(written.contents) > 1:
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
    from_stdin = job.stdin if job.saved_result == STDIN else None
    result = parse_result(
        read_bytes(job.saved_result) if from_stdin is None else from_stdin, display_name(job.saved_result)
    )
    options = api.read_options(result.certificate.reading | job.reading)
    network = api.load_file(job.file, options, job.stdin if job.file == STDIN else None)
    verdict = verify_result(network, result)
    outcome = Outcome(
        int(not verdict), Summary(job.file, "verified"), json=f"{verdict_json(verdict, job.file)}\n".encode()
    )
    if job.screen:
        from netfix.report.terminal import Screen, verdict_report

        outcome.report = verdict_report(verdict, network.title, options.as_typed(), Screen(*job.screen))
    return outcome
