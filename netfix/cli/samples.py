"""The sample networks that ship with netfix."""

from pathlib import Path

from netfix.base.errors import refusal
from netfix.base.text import quoted

_PACKAGE = Path(__file__).parent.parent


def samples() -> dict[str, Path]:
    # A wheel holds them inside the package; a checkout holds them beside it.
    folder = _PACKAGE / "samples" if (_PACKAGE / "samples").is_dir() else _PACKAGE.parent / "samples"
    return {path.stem: path for path in sorted(folder.iterdir()) if path.is_file()}


def listing() -> str:
    """Each sample's first line is a comment that describes it."""
    lines = (
        (name, path.suffix, path.read_text(encoding="utf-8").partition("\n")[0][2:]) for name, path in samples().items()
    )
    return "".join(f"{name:<11}{suffix:<7}{description}\n" for name, suffix, description in lines)


def sample(name: str) -> bytes:
    known = samples()
    if Path(name).stem not in known:
        raise refusal(f"there is no example {quoted(name)}", f"choose one of {', '.join(known)}")
    return known[Path(name).stem].read_bytes()
