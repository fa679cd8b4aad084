"""From an LP or MPS file to a model."""

from collections.abc import Callable
from dataclasses import replace

from netfix.base.errors import Fault, refusal
from netfix.base.text import listed
from netfix.formats.interface import File
from netfix.formats.models.draft import Draft
from netfix.formats.models.lp_reading import read_lp
from netfix.formats.models.mps_reading import read_mps
from netfix.formats.models.names import CONSTANTS, note_on_names, writer_of
from netfix.formats.models.packing import packing_of, unpacked
from netfix.formats.models.patching import LpDocument, MpsDocument
from netfix.formats.models.prices import with_commented_prices
from netfix.formats.models.ranges import with_range_variables
from netfix.formats.source import Inputs, Source, decode
from netfix.formats.tables.assemble import title_of
from netfix.formats.tables.quick import is_worthwhile
from netfix.model.model import Model

# Options for the tables and graphs of networks. Those for workbooks and node tables are dealt with for every format.
_FOR_NETWORKS = ("matrix", "closed", "undirected", "source", "sink", "require", "column", "ignore_column", "unlimited")


def read_lp_file(file: File) -> Model:
    reader = read_lp(source := _source_of(file))
    model, spots = _model(file, source, reader.draft, reader.doubts), reader.draft.spots()
    model.place = reader.draft.places(source.name, spots, source.line_at)
    if unused := [name for name in reader.unused if name not in CONSTANTS]:
        model.notes.append(f"These variables are in no constraint, and may be misspelt: {listed(unused, 3)}.")
    shared = source, packing_of(file.data), _reading_again(file, source, read_lp_file), spots
    model.document = LpDocument(*shared, reader.constants, reader.bounds_end, reader.has_bounds, reader.syntax)
    return model


def read_mps_file(file: File) -> Model:
    reader = read_mps(source := _source_of(file))
    model, spots = _model(file, source, reader.draft, reader.doubts), reader.draft.spots()
    model.place = reader.draft.places(source.name, spots, int)
    model.notes += reader.notes
    shared = source, packing_of(file.data), _reading_again(file, source, read_mps_file), spots
    model.document = MpsDocument(*shared, reader.kinds, reader.entries, reader.headers, reader.sets, reader.split)
    return model


def _reading_again(file: File, source: Source, read: Callable[[File], Model]) -> Callable[[bytes], Model]:
    path, options = file.path, replace(file.options, encoding=source.encoding)
    return lambda data: read(File(path, options, Inputs({path: data})))


def _source_of(file: File) -> Source:
    options = file.options
    if given := [f"--{name.replace('_', '-')}" for name in _FOR_NETWORKS if getattr(options, name)]:
        message = f"{listed(given)} {'is' if len(given) == 1 else 'are'} for networks, and this file is a model"
        raise refusal(message, f"leave out {listed(given)}", file.name)
    if options.decimal == ",":
        raise refusal("LP and MPS files have a decimal point", "leave out --decimal", file.name)
    return decode(file.path, unpacked(file.data, file.name), options.encoding) if packing_of(file.data) else file.source


def _model(file: File, source: Source, draft: Draft, doubts: list[Fault]) -> Model:
    if not draft.variables.numbers:
        raise refusal("the model has no variables", "export it again after it has been built", file.name)
    model = draft.model(title_of(file.name), file.options, is_worthwhile(source.text))
    model.doubts += [source.doubt, *doubts] if source.doubt else doubts
    variables, constraints = model.names[: model.variables], model.names[model.variables :]
    model.notes += note_on_names(variables, constraints, writer_of(source.text))
    return with_range_variables(_with_own_prices(model, source, draft))


def _with_own_prices(model: Model, source: Source, draft: Draft) -> Model:
    if (priced := with_commented_prices(model, source)) is model:
        return model
    # Equal bounds that are stated apart, and then priced apart, are two numbers.
    spots, columns = draft.variables.spots, priced.columns
    apart = (at for at in model.equalities if at < model.variables and spots[2 * at] != spots[2 * at + 1])
    priced.equalities -= {at for at in apart if columns.lower_penalty[at] != columns.upper_penalty[at]}
    return priced
