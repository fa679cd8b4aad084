"""The sample networks and models that ship with netfix."""

import zipfile
from pathlib import Path

from netfix.base.errors import refusal
from netfix.base.text import quoted

_PACKAGE = Path(__file__).parent.parent


def samples() -> dict[str, Path]:
    # A wheel holds them inside the package; a checkout holds them beside it.
    folder = _PACKAGE / "samples" if (_PACKAGE / "samples").is_dir() else _PACKAGE.parent / "samples"
    return {path.stem: path for path in sorted(folder.iterdir()) if path.is_file()}


def listing() -> str:
    return "".join(f"{name:<11}{path.suffix:<7}{_description(path)}\n" for name, path in samples().items())


def _description(path: Path) -> str:
    """A workbook's title, or the comment on a text's first line."""
    if path.suffix != ".xlsx":
        return path.read_text(encoding="utf-8").partition("\n")[0][2:]
    with zipfile.ZipFile(path) as archive:
        return archive.read("docProps/core.xml").decode().partition("<dc:title>")[2].partition("<")[0]


def sample(name: str) -> bytes:
    known = samples()
    if Path(name).stem not in known:
        raise refusal(f"there is no example {quoted(name)}", f"choose one of {', '.join(known)}")
    return known[Path(name).stem].read_bytes()
