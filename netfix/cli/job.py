"""What is asked for one file, and what comes back. A worker computes; only the main process prints and writes."""

from dataclasses import dataclass, field
from typing import Literal, cast

from netfix.formats.reading import FurtherFiles, further_files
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
    # Under -q no suspects are sought.
    quiet: bool = False
    # The other jobs leave a core free, and --jobs allows its use.
    has_second_core: bool = False
    shows_progress: bool = False
    # What `further` has found, shared by the copies of a job.
    found: dict[tuple[str, ...], FurtherFiles] = field(default_factory=dict)

    def further(self, file: str) -> FurtherFiles:
        """The node tables of this input, or the files that it names."""
        return self._further(file, *cast(tuple[str, ...], self.reading.get("nodes", ())))

    def _further(self, file: str, *nodes: str) -> FurtherFiles:
        if (file, *nodes) not in self.found:
            self.found[file, *nodes] = further_files(file, nodes)
        return self.found[file, *nodes]

    def files_read(self) -> list[str]:
        """The input and the earlier version, each with its further files, and the saved result."""
        paths = [self.file, *self.further(self.file).paths]
        if self.since:
            # --nodes is not for the earlier version.
            paths += [self.since, *self._further(self.since).paths]
        if self.saved_result:
            paths.append(self.saved_result)
        return paths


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
    # Every file that was read, foreseen or not.
    read: list[str] = field(default_factory=list)


def failure(job: Job, message: str) -> Outcome:
    summary = Summary(job.file, "error", error=message.partition("\n")[0])
    return Outcome(2, summary, json=f"{error_json(message, job.file)}\n".encode(), error=message)
