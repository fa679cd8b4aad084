"""A result, and all that can be done with it."""

import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, cast

from netfix.base import files
from netfix.base.errors import InputError, refusal
from netfix.base.exact import Number, format_roughly
from netfix.base.text import visible
from netfix.formats.frames import Frame
from netfix.formats.graph.reading import GraphDocument, NetworkxGraph
from netfix.formats.map import files_beside, is_map
from netfix.formats.model_files import model_written_for, patch_model
from netfix.formats.paths import STDIN
from netfix.formats.writing import files_of, patch, written_for
from netfix.model.model import Model, WrittenModel
from netfix.model.network import Network, Written
from netfix.model.results import Findings, SetDetails
from netfix.report.json_out import result_json
from netfix.report.screen import Screen

# With periods, one number for each.
Flow = Number | list[Number]


class Output(NamedTuple):
    """Files that are ready to be written."""

    contents: list[tuple[str, bytes]]
    warnings: list[str]
    # If they replace the inputs: the digests that those must still have.
    digests: dict[str, bytes]


@dataclass(eq=False)
class _InputHolder:
    """Holds the network or the model. Copies of a result share it, and a pickled result goes without."""

    network: Network | Model | None = None
    set_details: SetDetails | None = None
    # The files of the earlier version, which are inputs too.
    earlier: Sequence[str] = ()

    def __reduce__(self) -> tuple[type["_InputHolder"], tuple[()]]:
        return _InputHolder, ()

    def __deepcopy__(self, memo: object) -> "_InputHolder":
        return self


@dataclass(repr=False)
class Result(Findings):
    """The answer for one network or model. docs/python.md lists the public attributes and methods."""

    _input: _InputHolder = field(default_factory=_InputHolder, compare=False)

    @classmethod
    def of(
        cls, findings: Findings, set_details: SetDetails | None, network: Network | Model, earlier: Sequence[str] = ()
    ) -> "Result":
        return cls(**vars(findings), _input=_InputHolder(network, set_details, earlier))

    def _in_lists(self) -> "Result":
        """A caller gets plain lists, to sort, edit or pickle."""
        self.bottlenecks, self.changes = list(self.bottlenecks), list(self.changes)
        self.reasons, self.savings = list(self.reasons), list(self.savings)
        self.certificate.sets = list(self.certificate.sets)
        return self

    def __repr__(self) -> str:
        shortfall, penalty = (None if each is None else _short(each) for each in (self.shortfall, self.penalty))
        return (
            f"<Result {self.status}: shortfall {shortfall}, {len(self.bottlenecks)} bottlenecks, "
            f"penalty {penalty}, {len(self.changes)} changes>"
        )

    @property
    def _network(self) -> Network | Model:
        if self._input.network is None:
            raise refusal("a pickled result does not hold its network", "call this before pickling it")
        return self._input.network

    @cached_property
    def flows(self) -> list[Flow] | dict[tuple[Hashable, ...], Flow] | None:
        """A list in arc order; for a graph, a dict keyed by edge; None if there is no flow to report."""
        if self.arc_flows is None or self.is_model:
            return None
        flat = list(self.arc_flows)
        count = len(self.periods)
        network = self._input.network
        flows: list[Flow] = [flat[start : start + count] for start in range(0, len(flat), count)] if count else [*flat]
        if isinstance(network, Network) and isinstance(network.document, GraphDocument):
            return dict(zip(network.edges(), flows, strict=True))
        return flows

    def repaired_graph(self) -> NetworkxGraph:
        """A copy of the input graph with the changes applied."""
        from netfix.formats.graph.repaired import repaired_copy

        network = self._network
        if isinstance(network, Model) or not isinstance(network.document, GraphDocument) or self.arc_flows is None:
            raise refusal(
                "this result holds no repaired graph",
                "call repair() with a networkx graph, and see that the status is feasible or repaired",
            )
        return repaired_copy(network.document, network, self)

    def repaired_tables(self) -> tuple[Frame, ...]:
        """Copies of the input's data frames with the changes applied: the arcs, then each table of nodes."""
        from netfix.formats.frames.reading import FramesDocument

        network = self._network
        if isinstance(network, Model) or not isinstance(network.document, FramesDocument) or self.arc_flows is None:
            hint = "call repair() with data frames, and see that the status is feasible or repaired"
            raise refusal("this result holds no repaired tables", hint)
        from netfix.proof.fit import prove_fit

        frames, found = network.document.repaired(network, network.edits_for(self.changes))
        prove_fit(found, network, self)
        return tuple(frames)

    def save(self, path: str | os.PathLike[str] | None = None, *, in_place: bool = False) -> list[str]:
        """Write the repaired network or model as `-o` does, or as `--in-place` does. Returns the warnings."""
        if (path is None) != in_place:
            raise refusal("save() takes either a path or in_place=True", "give one of them")
        origin = self._network.origin
        if in_place and not origin.files:
            raise refusal("this input came from no file, so there is none to overwrite", "give save() a path")
        if path == STDIN:
            path = os.path.join(".", STDIN)
        output = self._output(None if path is None else os.fspath(path))
        if not in_place:
            inputs = set(map(files.identity, (*origin.paths(), *self._input.earlier)))
            files.protect_inputs((name for name, _ in output.contents), inputs)
        folder = origin.folder if in_place else ""
        contents = {os.path.join(folder, name): data for name, data in output.contents}
        digests = {os.path.join(folder, name): digest for name, digest in output.digests.items()}
        return output.warnings + files.write_files(contents, digests)

    def _output(self, path: str | None, into_folder: bool = False) -> Output:
        """The repaired input for this path, or with None for its own files. Into a folder, a map takes its files."""
        if (self.values if self.is_model else self.arc_flows) is None:
            hint = "call repair(), and see that the status is feasible or repaired"
            raise refusal(f"this result holds no repaired {'model' if self.is_model else 'network'}", hint)
        source = self._network
        if path is not None and into_folder and isinstance(source, Network) and is_map(source):
            patched = cast(Written, self._written(None))
            warnings = [f"{visible(path)}: {warning}" for warning in patched.warnings]
            losses = [loss.as_warning() for loss in patched.losses]
            return Output(files_beside(source, patched, path), warnings + losses, {})
        written, originals = self._written(path), source.origin.files
        if path is not None:
            return Output(files_of(written, path), written.warnings, {})
        if written.losses:
            raise InputError(*written.losses)
        changed = [
            (name, data) for name, data in zip(originals, written.contents, strict=True) if data != originals[name]
        ]
        digests = {name: files.digest(data) for name, data in originals.items() if changed}
        return Output(
            changed, [f"{visible(next(iter(originals)))}: {warning}" for warning in written.warnings], digests
        )

    def _written(self, path: str | None) -> Written | WrittenModel:
        """The content with the repair in it, which the repair's flow or values have been shown to fit."""
        from netfix.proof.fit import prove_fit

        source = self._network
        written: Written | WrittenModel
        if isinstance(source, Model):
            bounds = source.bounds_for(self.changes)
            written = patch_model(source, bounds) if path is None else model_written_for(source, bounds, path)
            if self.changes:
                prove_fit(written.model, source, self)
        else:
            edits = source.edits_for(self.changes)
            written = patch(source, edits) if path is None else written_for(source, edits, path)
            if self.changes:
                prove_fit(written.network, source, self)
        return written

    def to_json(self) -> str:
        """One line of JSON, as `--json` prints it."""
        origin = self._input.network.origin.files if self._input.network else {}
        return result_json(self, next(iter(origin), self.title))

    def report(self, *, width: int = 80, show_all: bool = False, colour: bool = False) -> str:
        """The report that the command prints."""
        # Importing rich takes a tenth of a small run, so only reports pay for it.
        from netfix.report.terminal import report

        return report(self._input.network, self, self._input.set_details, Screen(width, colour, show_all))

    def to_html(self) -> str:
        """The page that `--html` writes."""
        from netfix.report.page.document import page

        return page(self._network, self, self._input.set_details)

    def _repr_html_(self) -> str:
        from netfix.report.page.document import fragment

        return fragment(self._network, self, self._input.set_details)


def _short(amount: Number) -> str:
    """As Python shows it, unless it has too many digits to take in."""
    is_short = max(abs(amount.numerator), amount.denominator) < 10**30
    return str(amount) if is_short else format_roughly(amount)
