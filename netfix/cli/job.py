"""What is asked for one file, and what comes back. A worker computes; only the main process prints and writes."""

from dataclasses import dataclass, field
from typing import Literal

from netfix.base.files import descriptor_of
from netfix.formats.map import named_files
from netfix.formats.paths import find_node_tables
from netfix.model.results import Goal
from netfix.report.json_out import error_json
from netfix.report.screen import Screen
from netfix.report.tables import Summary


@dataclass
class Job:
    """One command on one file, with its options."""

    command: Literal["check", "solve", "verify", "convert"]
    file: str
    reading: dict[str, object]
    # Standard input and other descriptors, read by the main process, since a spawned worker does not have them.
    held: dict[str, bytes] = field(default_factory=dict)
    goal: Goal | None = None
    engine: str = "auto"
    time_limit: float | None = None
    minimal: bool = False
    tolerance: str | None = None
    # The path of an earlier version of the input.
    since: str | None = None
    saved_result: str = ""
    output: str | None = None
    output_format: str | None = None
    # Under --out-dir and in a batch: `output` lies in a folder that also gets the files which a map names.
    into_folder: bool = False
    in_place: bool = False
    flows: str | None = None
    html: str | None = None
    # The JSON goes to this path plus .result.json, or plus .error.json.
    result_stem: str | None = None
    # None if no report is wanted.
    screen: Screen | None = None
    as_json: bool = False
    # The other jobs leave a core free, and --jobs allows its use.
    has_second_core: bool = False
    # What `named_by` has found, shared by the copies of a job.
    named: dict[str, list[str]] = field(default_factory=dict)

    def named_by(self, file: str) -> list[str]:
        """The files that a map names; none for any other input."""
        if file not in self.named:
            # Looking into a descriptor may use it up.
            self.named[file] = named_files(file) if descriptor_of(file) is None else []
        return self.named[file]

    def inputs(self, file: str) -> list[str]:
        """The file, and then its node tables or the files that it names."""
        nodes = self.reading.get("nodes")
        return [file, *(self.named_by(file) or (nodes if isinstance(nodes, tuple) else find_node_tables(file)))]


@dataclass
class Outcome:
    """What a job gives: its exit code, and all that is to be shown and written."""

    code: int
    summary: Summary
    report: str = ""
    json: bytes = b""
    error: str = ""
    warnings: list[str] = field(default_factory=list)
    # Pairs of path and content; the path "-" is standard output.
    files: list[tuple[str, bytes]] = field(default_factory=list)
    # Files that the user asked to have overwritten.
    rewritten: dict[str, bytes] = field(default_factory=dict)
    # The digests of the inputs behind them, as they were read.
    digests: dict[str, bytes] = field(default_factory=dict)


def failure(job: Job, message: str) -> Outcome:
    summary = Summary(job.file, "error", error=message.partition("\n")[0])
    return Outcome(2, summary, json=f"{error_json(message, job.file)}\n".encode(), error=message)
