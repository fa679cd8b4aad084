"""Makes the file of a repaired or converted model."""

from netfix.base.errors import refusal
from netfix.base.text import visible
from netfix.formats.interface import Format
from netfix.formats.models.packing import packed, packing_of, split_packing, unpacked
from netfix.formats.paths import STDIN
from netfix.formats.table import (
    FORMATS,
    by_extension,
    extension_of,
    output_format,
    own_extension,
    require_workbook_extension,
)
from netfix.model.model import Model, NewBounds, WrittenModel


def patch_model(model: Model, bounds: NewBounds) -> WrittenModel:
    """The input's own content with only these numbers changed."""
    if not bounds:
        return WrittenModel(list(model.origin.files.values()), model, [])
    assert model.document
    return model.document.patch(model, bounds)


def model_written_for(
    model: Model, bounds: NewBounds, path: str, to: str | None = None, afresh: bool = False
) -> WrittenModel:
    """Patched if the path is of the input's own format, and otherwise converted. `to` names the format."""
    format, own = output_format(model.origin, path, to, afresh), None if afresh else FORMATS.get(model.origin.format)
    if format and format is own:
        require_workbook_extension(path, format, keeps_macros=own_extension(model.origin) == ".xlsm")
        written = patch_model(model, bounds)
        if format.write_model and _says_packing(path, model):
            written = _repacked(written, path)
    elif format and format.write_model:
        written = converted_model(model.edited(bounds), format, path)
    else:
        fault = f"a model cannot be written as {format.name.upper()}" if format else "the name does not tell the format"
        is_workbook = own and not own.write_model
        endings = f"{own_extension(model.origin) or '.xlsx'}, .lp or .mps" if is_workbook else ".lp or .mps"
        raise refusal(fault, "use --to lp or --to mps" if to or path == STDIN else f"end the name in {endings}", path)
    warnings = [f"{visible(path)}: {warning}" for warning in written.warnings]
    return written._replace(warnings=warnings + [loss.as_warning() for loss in written.losses])


def converted_model(model: Model, format: Format, path: str) -> WrittenModel:
    """The model written afresh, and packed if the path says so."""
    assert format.write_model
    # The file has been compared with this model, but may name and number its quantities otherwise.
    return _repacked(format.write_model(model), path)._replace(model=model)


def _repacked(written: WrittenModel, path: str) -> WrittenModel:
    (data,) = written.contents
    packing = split_packing(path)[1]
    return (
        written if packing_of(data) == packing else written._replace(contents=[packed(unpacked(data, path), packing)])
    )


def _says_packing(path: str, model: Model) -> bool:
    """A name that tells no format, or ends like the input's, gets the input's packing."""
    if path == STDIN or split_packing(path)[1]:
        return True
    return bool(by_extension(path)) and extension_of(path) != own_extension(model.origin)
