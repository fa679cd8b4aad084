"""The commands. Each imports its machinery only when it runs, so that help and completion are instant."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

from netfix import __version__
from netfix.base.errors import EXTRAS, NetfixError, install_hint, missing_libraries, refusal
from netfix.base.text import visible
from netfix.cli.options import (
    ALL,
    FLAG,
    FORMAT,
    GOAL,
    HTML,
    JSON,
    PATH,
    QUIET,
    READING,
    SectionedCommand,
    judging_options,
    reading_options,
    repair_options,
    running_options,
    section,
)
from netfix.cli.samples import listing, sample
from netfix.cli.streams import is_terminal, put

if TYPE_CHECKING:
    from netfix.cli.batch import Delivery
    from netfix.cli.job import Job

Command = Literal["check", "solve", "verify", "convert"]
_FOLDER = {"metavar": "DIR", "type": click.Path(file_okay=False)}


class _Commands(click.Group):
    command_class = SectionedCommand

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except NetfixError as error:
            put(sys.stderr, f"{error}\n")
            ctx.exit(2)
        except click.UsageError as error:
            # It may quote a file's name.
            raise click.UsageError(visible(error.format_message()), error.ctx) from error


def _examples(*lines: str) -> str:
    return "\b\nExamples:\n" + "\n".join(f"  {line}" for line in lines)


def _show_version(ctx: click.Context, option: click.Parameter, is_asked: bool) -> None:
    """Print the version, then a line for each extra."""
    if not is_asked or ctx.resilient_parsing:
        return
    click.echo(f"netfix {__version__}")
    for extra in EXTRAS:
        missing = ", ".join(missing_libraries(extra))
        click.echo(f"{extra} extra: " + (f"lacks {missing}; {install_hint(extra)}" if missing else "installed"))
    ctx.exit()


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=_examples(
        "netfix example gas > net.yaml",
        "netfix check net.yaml",
        "netfix solve net.yaml -o repaired.yaml",
        "netfix solve model.lp -o repaired.lp",
    ),
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and which extras are installed.",
)
def main() -> None:
    """Explain why a model or a flow network is infeasible, and repair its bounds at the least penalty.

    A model is an LP or MPS file, or a sheet for Excel's Solver. A network is tables in CSV or Excel, or a YAML, JSON,
    DIMACS or graph file. In Python, netfix.repair(model) also takes a model of PuLP, Pyomo, gurobipy and others.
    """


def _request(command: Command, file: str, given: dict[str, Any]) -> tuple["Job", "Delivery"]:
    """Sorts the options into what is asked and how it is shown."""
    from netfix.cli.batch import Delivery
    from netfix.cli.job import Job
    from netfix.model.goal import make_goal

    reading = {name: value for name in READING if (value := given.pop(name)) not in (None, False, (), {})}
    goal = make_goal(**{name: given.pop(name) for name in GOAL}) if command == "solve" else None
    shown = given.pop("as_json", False), given["quiet"], given.pop("show_all", False), given.pop("jobs")
    return Job(command, file, reading, goal=goal, **given), Delivery(*shown)


def _run(
    command: Command,
    files: tuple[str, ...],
    given: dict[str, Any],
    out_dir: str | None = None,
    results_dir: str | None = None,
) -> None:
    from netfix.cli.batch import run_all
    from netfix.cli.job import failure
    from netfix.cli.planning import plan

    template, delivery = _request(command, files[0], given)
    try:
        code = run_all(plan(template, files, out_dir, results_dir), delivery)
    except NetfixError as error:
        if delivery.as_json and len(files) == 1:
            put(sys.stdout, failure(template, str(error)).json)
        raise
    sys.exit(code)


@main.command(
    short_help="Say whether all bounds can hold, and where they fail.",
    epilog=_examples(
        "netfix check net.yaml --minimal",
        "netfix check model.lp",
        "netfix check plans/*.csv --json",
        "cat net.min | netfix check - -q && echo fine",
    ),
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)
@section(
    "Output",
    JSON,
    QUIET,
    ALL,
    ("--minimal", "Shrink each bottleneck until no part of it is violated alone.", FLAG),
    HTML,
    ("--out-dir", "Save each result as DIR/NAME.result.json.", _FOLDER),
)
@judging_options
@reading_options
@running_options
def check(files: tuple[str, ...], out_dir: str | None, **given: Any) -> None:
    """Say whether all bounds of a network or a model can hold, and if not, where they fail.

    A FILE of - is standard input. Exit code: 0 feasible, 1 infeasible, 2 could not run.
    """
    _run("check", files, given, results_dir=out_dir)


@main.command(
    short_help="Find the best change of bounds, and prove it.",
    epilog=_examples(
        "netfix solve net.yaml -o repaired.yaml --html report.html",
        "netfix solve net.csv --objective fair --max-change 25%",
        "netfix solve model.lp --lock 'demand*' -o repaired.lp",
        "netfix solve plans/*.csv --out-dir repaired",
    ),
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)
@repair_options
@section(
    "Output",
    JSON,
    QUIET,
    ALL,
    ("-o --output", "Write the repaired network or model; - is standard output.", {"metavar": "OUT", "type": PATH}),
    ("--out-dir", "Write each repaired file into this folder.", _FOLDER),
    ("--in-place", "Write the repair into the input.", FLAG),
    (
        "--flows",
        "Write the flows, or a model's values, as CSV or .xlsx; or flows as DIMACS to a .sol file.",
        {"metavar": "CSV", "type": PATH},
    ),
    HTML,
    ("--results-dir", "Save each result as DIR/NAME.result.json.", _FOLDER),
)
@judging_options
@reading_options
@running_options
def solve(files: tuple[str, ...], out_dir: str | None, results_dir: str | None, **given: Any) -> None:
    """Find the best change of bounds that makes a network or a model feasible, and prove it.

    A FILE of - is standard input. Exit code: 0 feasible or repaired, 1 no permitted repair exists, 2 could not run.
    """
    _run("solve", files, given, out_dir, results_dir)


@main.command(
    short_help="Keep a folder of repairs up to date.", epilog=_examples("netfix batch plans repaired --objective fair")
)
@click.argument("folder", metavar="IN", type=PATH)
@click.argument("target", metavar="OUT", type=PATH)
@repair_options
@section("Output", JSON, QUIET, ALL)
@judging_options
@reading_options
@running_options
def batch(folder: str, target: str, **given: Any) -> None:
    """Solve each network and model in IN that has changed. OUT gets the repaired files, the results and summary.csv.

    Exit code: 0 every file has an answer, 2 some could not run.
    """
    from netfix.cli.folder import update_folder

    template, delivery = _request("solve", folder, given)
    delivery.reports = delivery.show_all
    sys.exit(update_folder(template, delivery, folder, target))


@main.command(
    short_help="Prove a saved result, with no solver.",
    epilog=_examples("netfix solve net.yaml --json > result.json", "netfix verify net.yaml result.json"),
)
@click.argument("file", type=PATH)
@click.argument("saved_result", metavar="RESULT.json", type=PATH)
@section("Output", JSON, QUIET)
@reading_options
@running_options
def verify(file: str, **given: Any) -> None:
    """Prove a saved result of check or solve by plain arithmetic. The result carries its reading options.

    Exit code: 0 proved, 1 the result is wrong, 2 could not run.
    """
    _run("verify", (file,), given)


@main.command(
    short_help="Write a network or a model in another format.",
    epilog=_examples("netfix convert net.csv net.yaml", "netfix convert net.yaml - --to dimacs"),
)
@click.argument("file", type=PATH)
@click.argument("output", metavar="OUT", type=PATH)
@section(
    "Output",
    ("--to output_format", "yaml, json, csv, dimacs, xlsx, lp or mps, where OUT does not tell.", FORMAT),
    QUIET,
)
@reading_options
@running_options
def convert(file: str, **given: Any) -> None:
    """Write a network or a model in the format that OUT's extension names, and say what that format cannot hold."""
    _run("convert", (file,), given)


@main.command(
    "map",
    short_help="Draft a map that says how to read your own tables.",
    epilog=_examples("netfix map lanes.csv mills.csv shops.csv > map.yaml", "netfix map plan.xlsx -o plan.yaml"),
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)
@section("Output", ("-o --output", "Save the draft here, as a new file.", {"metavar": "MAP", "type": PATH}))
@section(
    "Reading",
    ("--encoding", "The text encoding, such as cp1251.", {"metavar": "NAME"}),
    ("--decimal", "The decimal mark of a CSV file: point or comma.", {"metavar": "MARK"}),
)
def draft(files: tuple[str, ...], output: str | None, encoding: str | None, decimal: str | None) -> None:
    """Print a draft of a map for text tables and workbooks. Each guess has a comment; check those that say CHECK."""
    from netfix.base.files import is_stream, write_files
    from netfix.formats.map.draft import draft_map
    from netfix.formats.options import ReadOptions
    from netfix.formats.signposts import draft_advice

    options = ReadOptions(encoding=encoding, decimal=decimal)
    if output is None or output == "-" or is_stream(output):
        text = draft_map(files, None, options)
    elif os.path.lexists(output):
        raise refusal("this file exists, and may hold your corrections", "choose another name, or delete it", output)
    else:
        text = draft_map(files, os.path.dirname(output), options)
    if advice := draft_advice(text, files, options):
        text = f"# CHECK: {advice}.\n{text}"
        if output or not is_terminal(sys.stdout):
            put(sys.stderr, f"warning: {advice}\n")
    if output is None or output == "-":
        put(sys.stdout, text.encode())
    else:
        write_files({output: text.encode()})


@main.command(
    short_help="Gather saved results into one CSV table.",
    epilog=_examples("netfix summary results/*.json > summary.csv"),
)
@click.argument("results", metavar="RESULTS...", nargs=-1, required=True, type=PATH)
def summary(results: tuple[str, ...]) -> None:
    """Print one CSV row for each line of JSON that check or solve saved."""
    from netfix.formats.source import read_bytes
    from netfix.report.json_in import parse_summaries
    from netfix.report.tables import summary_csv

    rows = [row for path in results for row in parse_summaries(read_bytes(path), path)]
    put(sys.stdout, summary_csv(rows).encode(errors="backslashreplace"))


@main.command(
    short_help="List the samples, or print one.", epilog=_examples("netfix example", "netfix example gas > net.yaml")
)
@click.argument("name", required=False)
def example(name: str | None) -> None:
    """List the sample networks and models, or print one to start from."""
    if name and sample(name).startswith(b"PK") and is_terminal(sys.stdout):
        raise refusal("this sample is a workbook, not text", f"send it to a file: netfix example {name} > net.xlsx")
    put(sys.stdout, sample(name) if name else listing())


@main.command(
    short_help="Print the JSON Schema of the YAML format.", epilog=_examples("netfix schema > netfix.schema.json")
)
def schema() -> None:
    """Print a JSON Schema with which an editor can complete and check YAML and JSON networks."""
    put(sys.stdout, (Path(__file__).parent.parent / "formats/yaml/network.schema.json").read_bytes())
