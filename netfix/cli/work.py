"""Carries out one job, in a worker process."""

from netfix.api import Result, answer
from netfix.api.loading import load_with, read_options
from netfix.base.errors import blame, refusal
from netfix.base.text import visible
from netfix.base.watch import Watch
from netfix.cli.job import Job, Outcome, failure
from netfix.formats.model_files import model_written_for
from netfix.formats.paths import display_name
from netfix.formats.source import Inputs
from netfix.formats.workbook import workbook_of
from netfix.formats.writing import files_of, written_for
from netfix.model.model import Model, WrittenModel
from netfix.model.network import Network, Written
from netfix.report.json_out import verdict_json
from netfix.report.tables import Summary, flows_csv, flows_dimacs, flows_table, summarise, values_csv, values_table


def carry_out(job: Job, watch: Watch) -> tuple[Outcome, object]:
    """Also returns the bulky data, so that the outcome can be sent before time goes into freeing it."""
    inputs = Inputs(job.held)
    try:
        outcome, bulk = _run(job, watch, inputs)
    except Exception as error:
        # Exit code 1 means "infeasible", so not even a bug may end the run with it.
        outcome, bulk = failure(job, blame(error, display_name(job.file))), None
    outcome.read = list(inputs)
    return outcome, bulk


def _run(job: Job, watch: Watch, inputs: Inputs) -> tuple[Outcome, object]:
    watch.stage("reading the file")
    if job.command == "verify":
        return _verify(job, inputs), None
    network = load_with(job.file, read_options(job.reading), inputs)
    if job.command == "convert":
        return _convert(job, network), network
    if job.flows and job.flows.lower().endswith(".sol") and network.origin.format != "dimacs":
        raise refusal("a .sol file needs DIMACS input, whose nodes are numbers", "give --flows a .csv name", job.flows)
    result = answer(network, job.goal, job.engine, watch, job.minimal, job.tolerance, job.since, inputs, not job.quiet)
    watch.stage("writing the result")
    return _outcome(job, network, result), (network, result)


def _outcome(job: Job, network: Network | Model, result: Result) -> Outcome:
    outcome = Outcome(
        int(result.status in ("infeasible", "unrepairable")),
        summarise(result, job.file),
        warnings=list(result.warnings),
    )
    if job.as_json or job.result_stem:
        outcome.json = f"{result.to_json()}\n".encode()
    if job.screen:
        outcome.report = result.report(width=job.screen.width, show_all=job.screen.show_all, colour=job.screen.colour)
    if job.html:
        outcome.files.append((job.html, result.to_html().encode()))
    if result.status == "unrepairable":
        if job.output or job.in_place or job.flows:
            what = "model or values" if result.is_model else "network or flows"
            name = visible(display_name(job.file))
            outcome.warnings.append(f"{name} has no permitted repair, so no {what} were written")
        return outcome
    if job.flows:
        outcome.files.append((job.flows, _flows(job.flows, network, result)))
    if job.output or job.in_place:
        output = result._output(job.output, job.into_folder)
        outcome.warnings += output.warnings
        if job.output:
            outcome.files += output.contents
        else:
            outcome.rewritten, outcome.digests = dict(output.contents), output.digests
    return outcome


def _flows(path: str, network: Network | Model, result: Result) -> bytes:
    if isinstance(network, Model):
        if path.lower().endswith(".xlsx"):
            return workbook_of({"values": values_table(network, result)})
        return values_csv(network, result).encode(errors="backslashreplace")
    if path.lower().endswith(".xlsx"):
        return workbook_of({"flows": flows_table(network, result)})
    write = flows_dimacs if path.lower().endswith(".sol") else flows_csv
    return write(network, result).encode(errors="backslashreplace")


def _convert(job: Job, network: Network | Model) -> Outcome:
    assert job.output
    written: Written | WrittenModel
    if isinstance(network, Model):
        written = model_written_for(network, {}, job.output, job.output_format, afresh=True)
    else:
        written = written_for(network, {}, job.output, job.output_format, afresh=True)
    warnings = [doubt.as_warning() for doubt in network.doubts] + written.warnings
    return Outcome(0, Summary(job.file, "converted"), warnings=warnings, files=files_of(written, job.output))


def _verify(job: Job, inputs: Inputs) -> Outcome:
    from netfix.api.verifying import verify_saved
    from netfix.report.json_in import parse_result

    result = parse_result(inputs[job.saved_result], display_name(job.saved_result))
    options = read_options({**result.certificate.reading, **job.reading})
    verdict, title = verify_saved(job.file, result, options, inputs)
    outcome = Outcome(
        int(not verdict), Summary(job.file, "verified"), json=f"{verdict_json(verdict, job.file)}\n".encode()
    )
    outcome.warnings += verdict.warnings
    if job.screen:
        from netfix.report.terminal import verdict_report

        outcome.report = verdict_report(verdict, title, job.screen)
    return outcome
