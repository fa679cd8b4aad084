"""Writes files whole or not at all, and never over something that the user did not offer."""

import hashlib
import os
import re
import select
import shutil
import stat
from collections.abc import Iterable, Mapping
from contextlib import suppress

from netfix.base.errors import InputError, refusal
from netfix.base.system import signals_deferred

_DESCRIPTOR = re.compile(r"/(?:dev|proc/\d+(?:/task/\d+)?)/fd/(\d+)")


def identity(path: str | int) -> object:
    """Equal for two names of one file, whether or not it exists yet."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path) if isinstance(path, str) else object()
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else object()


def descriptor_of(path: str) -> int | None:
    """The open file of this process that a path such as /dev/stdout or /dev/fd/63 stands for."""
    for _ in range(40):
        folder, name = os.path.split(os.path.abspath(path))
        path = os.path.join(os.path.realpath(folder), name)
        if match := _DESCRIPTOR.fullmatch(path):
            return int(match[1])
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def is_stream(path: str) -> bool:
    """A descriptor, a device or a named pipe: it can be written to, but not replaced."""
    return descriptor_of(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


def digest(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()


def file_digest(path: str) -> str | None:
    """The digest of an ordinary file's content, in hex. None if it cannot be read."""
    with suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return None


def protect_inputs(outputs: Iterable[str], inputs: set[object]) -> None:
    """Refuse an output that is one of the inputs, which are given by `identity`, or that is named twice."""
    seen = set()
    for path in outputs:
        if (file := identity(path)) in inputs:
            hint = "choose another name, or use --in-place"
            raise refusal("this is an input, and netfix will not overwrite it unasked", hint, path)
        if file in seen and descriptor_of(path) is None:
            raise refusal("two outputs would go to this file", "give each its own name", path)
        seen.add(file)


def write_all(descriptor: int, data: bytes) -> None:
    """Write all of the data, though a single write may take only a part."""
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            select.select([], [descriptor], [])


def write_files(contents: Mapping[str, bytes], unchanged: Mapping[str, bytes] | None = None) -> list[str]:
    """Write the files beside their targets, and only then rename them into place. Returns the warnings.

    `unchanged` has the digests of files that must still be as they were read.
    """
    staged: list[tuple[str, str]] = []
    warnings: list[str] = []
    path = ""
    try:
        for path in contents:
            if is_stream(path):
                continue
            target = os.path.realpath(path)
            temporary = _name_beside(target)
            staged.append((temporary, target))
            with open(temporary, "xb") as stream:
                if os.path.exists(target):
                    warnings += _take_over(path, temporary)
                stream.write(contents[path])
                stream.flush()
                os.fsync(stream.fileno())
            os.utime(temporary)
        for path in filter(is_stream, contents):
            _write_stream(path, contents[path])
        for path, before in (unchanged or {}).items():
            _require_unchanged(path, before)
        # SIGTERM may end the process on the spot, so nothing may be left to tidy after this.
        with signals_deferred():
            _rename_all(staged)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        remove_files(temporary for temporary, _ in staged)
    return warnings


def _unwritable(path: str, error: OSError) -> InputError:
    return refusal(f"cannot write it: {error.strerror}", "check the folder, its permissions and the free space", path)


def _name_beside(path: str) -> str:
    return os.path.join(os.path.dirname(path), f".netfix-{os.urandom(6).hex()}.tmp")


def _rename_all(staged: list[tuple[str, str]]) -> None:
    """Put each temporary file in place of its target. If one fails, the targets before it are put back."""
    backups = {target: _name_beside(target) for _, target in staged[:-1] if os.path.exists(target)}
    renamed: list[str] = []
    target = ""
    try:
        for target, backup in backups.items():
            _back_up(target, backup)
        for temporary, target in staged:
            os.replace(temporary, target)
            renamed.append(target)
    except OSError as error:
        remove_files(path for path in renamed if path not in backups)
        for path in renamed:
            if path in backups:
                # Popped first, so that a backup which cannot be put back is not removed.
                os.replace(backups.pop(path), path)
        raise _unwritable(target, error) from error
    finally:
        remove_files(backups.values())


def _back_up(path: str, backup: str) -> None:
    try:
        os.link(path, backup)
    except OSError:
        # Not every file system has hard links.
        shutil.copy2(path, backup)


def remove_files(paths: Iterable[str]) -> None:
    """Remove those of the files that can be removed."""
    for path in paths:
        with suppress(OSError):
            os.unlink(path)


def is_protected(path: str) -> bool:
    """Whether the file is write-protected. Renaming and removing ignore that, and so does root."""
    if not os.path.exists(path):
        return False
    return not os.access(path, os.W_OK) or not os.stat(path).st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)


def _take_over(path: str, temporary: str) -> list[str]:
    """Give the new file the old one's owner and permissions. Returns what could not be kept."""
    old, lost = os.stat(path), []
    if is_protected(path):
        raise refusal("the file is write-protected", "make it writable, or write to another name", path)
    new = os.stat(temporary)
    if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
        try:
            os.chown(temporary, -1, old.st_gid)
            os.chown(temporary, old.st_uid, -1)
        except PermissionError:
            lost.append(f"{path}: its owner or group could not be kept")
    shutil.copystat(path, temporary)
    if old.st_nlink > 1:
        lost.append(f"{path}: the file had other hard links, and they keep the old content")
    return lost


def _write_stream(path: str, data: bytes) -> None:
    # Opening a descriptor's path anew would empty the file behind it, even one that the shell appends to.
    if (descriptor := descriptor_of(path)) is not None:
        write_all(descriptor, data)
        return
    with open(path, "wb") as stream:
        stream.write(data)


def _require_unchanged(path: str, before: bytes) -> None:
    with suppress(FileNotFoundError), open(path, "rb") as stream:
        if digest(stream.read()) == before:
            return
    raise refusal("the file changed while netfix was working, so nothing was written", "run it again", path)


def make_folder(path: str) -> None:
    try:
        os.makedirs(path or ".", exist_ok=True)
    except OSError as error:
        raise refusal(f"cannot make the folder: {error.strerror}", "choose another place", path) from error
