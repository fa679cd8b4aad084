"""Chooses between a workbook's tables and its Solver model."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from netfix.base.errors import InputError, NetfixError, Place, refusal
from netfix.base.text import listed, quoted
from netfix.formats.csv.document import TextFile
from netfix.formats.grids.reading import read_tables
from netfix.formats.interface import File
from netfix.formats.options import ReadOptions
from netfix.formats.workbook import open_tables
from netfix.model.model import Model
from netfix.model.network import Network

IsFeasible = Callable[[Network | Model], bool]

# Whoever gives one of these means the tables.
_FOR_TABLES = ["nodes", "range", "matrix", "column", "ignore_column", "unlimited"]
_FOR_TABLES += ["closed", "undirected", "source", "sink", "require"]


def read_workbook(file: File, is_feasible: IsFeasible) -> Network | Model:
    """The model if --solver is given or no tables can be read, and otherwise the tables."""
    opened, options = open_tables(file), file.options
    if isinstance(opened, TextFile):
        return read_tables(file, open_tables)
    # These need openpyxl, which is known to be installed only now.
    from netfix.formats.models.solver.dialog import sheets_with_models
    from netfix.formats.models.solver.reading import chosen_sheets, read_solver_model
    from netfix.formats.workbook.document import WorkbookFile

    assert isinstance(opened, WorkbookFile)
    book = opened.book
    for_tables = [f"--{name.replace('_', '-')}" for name in _FOR_TABLES if getattr(options, name)]
    if options.solver:
        if for_tables:
            message = f"{listed(for_tables)} {'is' if len(for_tables) == 1 else 'are'} for tables, not for --solver"
            raise refusal(message, f"leave out {listed(for_tables)}", file.name)
        return read_solver_model(book, options)
    sheets = chosen_sheets(book, options.sheet)
    try:
        network = read_tables(file, lambda each: opened if each is file else open_tables(each))
    except InputError as table_error:
        if not sheets:
            raise
        if for_tables:
            offer = Place(file.name).fault("the workbook also has a Solver model", "read that with --solver instead")
            raise InputError(*table_error.faults, offer) from None
        return _model_instead(file.name, table_error, lambda: read_solver_model(book, options))
    if sheets := sheets or sheets_with_models(book):
        _mention(
            network, file.name, sheets, lambda title: read_solver_model(book, ReadOptions(sheet=[title])), is_feasible
        )
    return network


def _model_instead(file: str, table_error: InputError, read_model: Callable[[], Model]) -> Model:
    """The Solver model, with a note on why no tables were read."""
    # A fault with no cell says only that no table was found, or that several were.
    faults = [fault for fault in table_error.faults if fault.file != file]
    try:
        model = read_model()
    except InputError as model_error:
        raise InputError(*model_error.faults, *faults) from None
    # On the model's own sheets, what looked like a faulty table is the model's layout.
    own = tuple(str(Place(file, 1, block.sheet, "A1")).removesuffix("A1") for block in model.read)
    faults = [fault for fault in faults if not (fault.file or "").startswith(own)]
    why = f" ({faults[0].file}: {faults[0].message})" if faults else ""
    model.notes.insert(
        0, f"The workbook has no tables that netfix can read{why}, so its Solver model was read, as with --solver."
    )
    return model


def _mention(
    network: Network, file: str, sheets: list[str], model_on: Callable[[str], Model], is_feasible: IsFeasible
) -> None:
    """Names --solver in a note, or in a doubt if the model has another verdict than the tables."""
    # The models on the sheets that the tables came from are the ones that should agree with them.
    for title in [title for title in sheets if any(block.sheet == title for block in network.read)] or sheets:
        with suppress(NetfixError):
            if (verdict := is_feasible(model_on(title))) != is_feasible(replace(network, strict=False)):
                tables, solver = ("infeasible", "feasible") if verdict else ("feasible", "infeasible")
                message = f"the tables that were read are {tables}, but the Solver model on {quoted(title)} is {solver}"
                network.doubts.append(Place(file).fault(message, "read the model with --solver"))
                return
    where = listed(list(map(quoted, sheets)), joint="or")
    network.notes.append(f"The tables were read. To read the Solver model on {where} instead, use --solver.")
