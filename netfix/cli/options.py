"""Options that several commands share, and help that shows them in groups."""

from collections.abc import Callable
from typing import Any

import click

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

READING = (
    "format",
    "nodes",
    "sheet",
    "range",
    "matrix",
    "solver",
    "source",
    "sink",
    "closed",
    "undirected",
    "require",
    "column",
    "ignore_column",
    "unlimited",
    "encoding",
    "decimal",
    "lower_penalty",
    "upper_penalty",
    "balance_penalty",
    "strict",
)
GOAL = ("objective", "min_cost", "max_change", "lock", "price", "by_priority")
PATH = click.Path(allow_dash=True, readable=False)


class _SectionOption(click.Option):
    section = "Other"


class SectionedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections.setdefault(getattr(parameter, "section", "Other"), []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records, col_max=24)


def section(title: str, *options: tuple[str, str, dict[str, Any]]) -> Decorator:
    """Each option is (its names, its help, its settings)."""
    in_section = type("Option", (_SectionOption,), {"section": title})

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for names, words, settings in reversed(options):
            command = click.option(*names.split(), help=words, cls=in_section, **settings)(command)
        return command

    return decorate


def _column_pairs(context: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> dict[str, object]:
    if any("=" not in value for value in values):
        raise click.BadParameter("write it as KEY=HEADER, such as upper=Pmax")
    headers: dict[str, list[str]] = {}
    for key, header in (value.split("=", 1) for value in dict.fromkeys(values)):
        headers.setdefault(key, []).append(header)
    return {key: own if len(own) > 1 else own[0] for key, own in headers.items()}


def _seconds(context: click.Context, parameter: click.Parameter, value: float | None) -> float | None:
    if value is not None and not value > 0:
        raise click.BadParameter("give a number of seconds above 0")
    return value


def _format_names(context: click.Context, parameter: click.Parameter, typed: str) -> list[str]:
    # Help must stay instant, so the formats load only when they are asked for.
    from netfix.formats.table import FORMATS

    return [name for name in FORMATS if name.startswith(typed)]


FORMAT = {"metavar": "FORMAT", "shell_complete": _format_names}
FLAG: dict[str, Any] = {"is_flag": True}
JSON = ("--json as_json", "Print one line of JSON per input, with everything in it.", FLAG)
QUIET = ("-q --quiet", "Print only errors; the exit code tells the rest.", FLAG)
ALL = ("--all show_all", "Cut no list short; with several files, show each report.", FLAG)
HTML = ("--html", "Write the report as a page, with pictures.", {"metavar": "PAGE", "type": PATH})

reading_options = section(
    "Reading",
    (
        "--format",
        "yaml, json, csv, dimacs, xlsx, graphml, gml, node-link, lp or mps, where the name and content mislead.",
        FORMAT,
    ),
    ("--nodes", "A node table for a table of arcs. Repeatable.", {"metavar": "FILE", "type": PATH, "multiple": True}),
    ("--sheet", "Read only this sheet of a workbook. Repeatable.", {"metavar": "NAME", "multiple": True}),
    ("--range", "Read only these cells, such as A1:F6. Repeatable.", {"metavar": "CELLS", "multiple": True}),
    (
        "--matrix",
        "What the cells of a matrix are: cost or upper.",
        {"type": click.Choice(["cost", "upper"]), "metavar": "KEY"},
    ),
    ("--solver", "Read the Excel Solver model that a sheet holds.", FLAG),
    ("--closed", "Do not treat dead ends as free sources and sinks.", FLAG),
    ("--undirected", "Let flow run either way on every arc.", FLAG),
    ("--source", "The node at which the required flow enters.", {"metavar": "NODE"}),
    ("--sink", "The node at which it leaves.", {"metavar": "NODE"}),
    ("--require", "The flow that must get from source to sink.", {"metavar": "N"}),
    (
        "--column",
        "Read a key from this column. Repeatable.",
        {"metavar": "KEY=HEADER", "multiple": True, "callback": _column_pairs},
    ),
    ("--ignore-column", "Go on without this column. Repeatable.", {"metavar": "HEADER", "multiple": True}),
    ("--unlimited", 'A value that means "no bound", such as -1. Repeatable.', {"metavar": "VALUE", "multiple": True}),
    ("--encoding", "The text encoding, such as cp1251.", {"metavar": "NAME"}),
    ("--decimal", "The decimal mark of a CSV file: point or comma.", {"metavar": "MARK"}),
    ("--strict", "Treat any doubt about how the file was read as an error.", FLAG),
    ("--lower-penalty", "Default price of lowering a lower bound or a >= limit, or fixed.", {"metavar": "P"}),
    ("--upper-penalty", "Default price of raising an upper bound or a <= limit, or fixed.", {"metavar": "P"}),
    (
        "--balance-penalty",
        "Default price of moving a supply, a demand or a model's equality, or fixed.",
        {"metavar": "P"},
    ),
)

judging_options = section(
    "Judging",
    (
        "--tolerance",
        "Count a shortfall of at most this as feasible. Default: 0, or 1e-6 for a model.",
        {"metavar": "T"},
    ),
    (
        "--since",
        "An earlier version: show what differs from it, and repair only by taking edits back.",
        {"metavar": "OLD", "type": PATH},
    ),
)

running_options = section(
    "Running",
    (
        "--engine",
        "auto (the default), networkx, tree or fast.",
        {"type": click.Choice(["auto", "networkx", "tree", "fast"]), "default": "auto", "metavar": "NAME"},
    ),
    (
        "-j --jobs",
        "How many files to work on at once. Default: one per core.",
        {"type": click.IntRange(min=1), "metavar": "N"},
    ),
    (
        "--time-limit",
        "Give up on a file after this many seconds.",
        {"type": float, "metavar": "SECONDS", "callback": _seconds},
    ),
)

repair_options = section(
    "Repair",
    (
        "--objective",
        "What to keep least: the total penalty (total, the default), the largest penalty (minimax), "
        "the largest relative change (fair) or the number of changes (fewest).",
        {"type": click.Choice(["total", "minimax", "fair", "fewest"]), "default": "total", "metavar": "NAME"},
    ),
    (
        "--min-cost",
        "Among the best repairs, take the one that is cheapest to run, or best by a model's objective.",
        FLAG,
    ),
    ("--max-change", "Move no bound by more than this.", {"metavar": "N|N%"}),
    (
        "--lock",
        "These bounds may not move: a constraint, a variable, FROM->TO, a node or an id, with * and ?. Repeatable.",
        {"metavar": "PATTERN", "multiple": True},
    ),
    ("--price", "These bounds move at P a unit. Repeatable.", {"metavar": "PATTERN=P", "multiple": True}),
    ("--by-priority", "In a network, protect priority 1 first, then 2, and so on.", FLAG),
)
