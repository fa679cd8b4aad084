"""Writes files whole or not at all."""

import os
import stat
from collections.abc import Iterable, Mapping
from contextlib import suppress

from netfix.errors import refusal


def identity(path: str) -> object:
    """Equal for two names of one file, whether or not it exists yet."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else object()


def protect_inputs(outputs: Iterable[str], inputs: set[object]) -> None:
    seen = set()
    for path in outputs:
        if (file := identity(path)) in inputs:
            raise refusal(
                "this is an input, and netfix will not overwrite it unasked",
                "choose another name, or use --in-place",
                path,
            )
        if file in seen:
            raise refusal("two outputs would go to this file", "give each its own name", path)
        seen.add(file)


def write_files(contents: Mapping[str, bytes]) -> None:
    """All are written beside their targets first, and only then renamed into place."""
    staged: list[tuple[str, str]] = []
    path = ""
    try:
        for path, data in contents.items():
            if os.path.exists(path) and not os.path.isfile(path):
                # A device or a named pipe cannot be replaced.
                with open(path, "wb") as stream:
                    stream.write(data)
                continue
            target = os.path.realpath(path)
            temporary = os.path.join(os.path.dirname(target), f".netfix-{os.urandom(6).hex()}.tmp")
            staged.append((temporary, target))
            with open(temporary, "xb") as stream:
                if os.path.exists(target):
                    os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
        for temporary, path in staged:
            os.replace(temporary, path)
    except OSError as error:
        raise refusal(
            f"cannot write it: {error.strerror}", "check the folder, its permissions and the free space", path
        ) from error
    finally:
        for temporary, _ in staged:
            with suppress(OSError):
                os.unlink(temporary)


def make_folder(path: str) -> None:
    try:
        os.makedirs(path or ".", exist_ok=True)
    except OSError as error:
        raise refusal(f"cannot make the folder: {error.strerror}", "choose another place", path) from error
