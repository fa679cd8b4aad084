"""From an LP or MPS file to a model."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from netfix.base.bounds import lower_of
from netfix.base.errors import Fault, refusal
from netfix.base.text import listed, quoted
from netfix.formats.interface import File
from netfix.formats.models.draft import Draft
from netfix.formats.models.lp_doubts import doubts_about_namesakes
from netfix.formats.models.lp_reading import read_lp
from netfix.formats.models.mps_reading import read_mps
from netfix.formats.models.names import CONSTANTS, distinct_names, note_on_names, writer_of
from netfix.formats.models.packing import packing_of, unpacked
from netfix.formats.models.patching import LpDocument, MpsDocument
from netfix.formats.models.prices import with_commented_prices
from netfix.formats.models.ranges import with_range_variables
from netfix.formats.models.stated import StatedModel, priced_model
from netfix.formats.options import ReadOptions
from netfix.formats.source import Inputs, Source, decode
from netfix.formats.tables.assemble import title_of
from netfix.formats.tables.quick import is_worthwhile
from netfix.model.model import Model

# Options for the tables and graphs of networks. Those for workbooks and node tables are dealt with for every format.
_FOR_NETWORKS = ("matrix", "closed", "undirected", "source", "sink", "require", "column", "ignore_column", "unlimited")


def read_lp_file(file: File) -> Model:
    reader = read_lp(source := _source_of(file))
    draft, spots = reader.draft, reader.draft.spots()
    stated = draft.stated(is_worthwhile(source.text))
    stated.constraints = distinct_names(draft.constraints.names)
    if writer_of(source.text) == "Gurobi":
        reader.doubts += doubts_about_namesakes(reader, draft, stated, reader.repeated)
    model = _model(file, source, draft, stated, reader.doubts)
    model.place = draft.places(source.name, spots, source.line_at)
    model.notes += reader.notes
    if stated.constraints != draft.constraints.names:
        _join_namesakes(model, draft.constraints.names)
    if unused := [name for name in reader.unused if name not in CONSTANTS]:
        model.notes.append(f"These variables are in no constraint, and may be misspelt: {listed(unused, 3)}.")
    model.document = LpDocument(
        source,
        packing=packing_of(file.data),
        read=_reading_again(file, source, read_lp_file),
        spots=spots,
        constants=reader.constants,
        bounds_end=reader.bounds_end,
        has_bounds=reader.has_bounds,
        syntax=reader.syntax,
    )
    return model


def read_mps_file(file: File) -> Model:
    reader = read_mps(source := _source_of(file))
    draft, spots = reader.draft, reader.draft.spots()
    model = _model(file, source, draft, draft.stated(is_worthwhile(source.text)), reader.doubts)
    model.place = draft.places(source.name, spots, int)
    model.notes += reader.notes
    model.document = MpsDocument(
        source,
        packing=packing_of(file.data),
        read=_reading_again(file, source, read_mps_file),
        spots=spots,
        kinds=reader.kinds,
        entries=reader.entries,
        headers=reader.headers,
        sets=reader.sets,
        split=reader.split,
    )
    return model


def _join_namesakes(model: Model, written: Sequence[str]) -> None:
    """Constraints that shared a name have been numbered. A pattern for the first still reaches them all."""
    firsts: dict[str, int] = {}
    namesakes: dict[int, int] = {}
    reached = {quantity: list(limits) for quantity, limits in model.limits_of.items()}
    for quantity, name in enumerate(written, model.variables):
        if (first := firsts.setdefault(name, quantity)) != quantity:
            namesakes[quantity] = first
            reached.setdefault(first, []).append(quantity)
    names, usual_label = model.names, model.label

    def label(quantity: int) -> str | None:
        first = namesakes.get(quantity, quantity)
        own = usual_label(first)
        return own and own + names[quantity].removeprefix(names[first])

    model.label, model.limits_of = label, reached
    second, first = next(iter(namesakes.items()))
    model.notes.append(
        f"Some constraints share a name, so the later ones are numbered: {quoted(names[second])} is the "
        f"{quoted(names[first])} on line {model.place(lower_of(second)).line}. A pattern for the name reaches them all."
    )


def _reading_again(file: File, source: Source, read: Callable[[File], Model]) -> Callable[[bytes], Model]:
    path, options = file.path, replace(file.options, encoding=source.encoding)
    return lambda data: read(File(path, options, Inputs({path: data})))


def refuse_network_options(options: ReadOptions, name: str) -> None:
    if given := [f"--{name.replace('_', '-')}" for name in _FOR_NETWORKS if getattr(options, name)]:
        message = f"{listed(given)} {'is' if len(given) == 1 else 'are'} for networks, and this file is a model"
        raise refusal(message, f"leave out {listed(given)}", name)


def _source_of(file: File) -> Source:
    options = file.options
    refuse_network_options(options, file.name)
    if options.decimal == ",":
        raise refusal("LP and MPS files have a decimal point", "leave out --decimal", file.name)
    return decode(file.path, unpacked(file.data, file.name), options.encoding) if packing_of(file.data) else file.source


def _model(file: File, source: Source, draft: Draft, stated: StatedModel, doubts: list[Fault]) -> Model:
    if not draft.variables.numbers:
        raise refusal("the model has no variables", "export it again after it has been built", file.name)
    model = priced_model(stated, title_of(file.name), file.options)
    model.doubts += [source.doubt, *doubts] if source.doubt else doubts
    model.notes += note_on_names(stated.variables, stated.constraints, writer_of(source.text))
    return with_range_variables(_with_own_prices(model, source, draft))


def _with_own_prices(model: Model, source: Source, draft: Draft) -> Model:
    if (priced := with_commented_prices(model, source, draft.constraints.names)) is model:
        return model
    # Equal bounds that are stated apart, and then priced apart, are two numbers.
    columns = priced.columns
    apart = (at for at in model.equalities if at < model.variables and draft.variables.is_stated_apart(at))
    priced.equalities -= {at for at in apart if columns.lower_penalty[at] != columns.upper_penalty[at]}
    return priced
