"""Output files that appear whole or not at all."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from hiprec.errors import refuse

FileName: TypeAlias = str | os.PathLike[str]

_MOST_LINKS = 40  # As in Linux.


def writable(path: FileName, argument: str = "path") -> Path:
    """Return the file that `path` leads to, or raise InputError if it could not be written."""
    if not os.fspath(path) or "\0" in os.fspath(path):
        raise refuse(argument, path, "is not a file name")
    try:
        if is_stream(Path(path)):
            return Path(path)
        target = Path(os.path.realpath(path))
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise refuse(argument, path, "is a folder, not a file")
        if not target.parent.is_dir():
            raise refuse(argument, path, "is in a folder that does not exist")
    except OSError as error:
        raise refuse(argument, path, f"cannot be written: {error.strerror}") from None
    if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise refuse(argument, path, "cannot be written: permission denied")
    return target


@contextmanager
def atomic_file(path: FileName, argument: str = "path") -> Iterator[BinaryIO]:
    """Open a binary file that takes the place of `path` only if the block ends without an error."""
    target = writable(path, argument)
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        if is_stream(target):
            # Opening /dev/stdout by its name would empty the file that it appends to.
            descriptor = _own_descriptor(target)
            with open(target if descriptor is None else os.dup(descriptor), "wb") as file:
                yield file
            return
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise refuse(argument, path, f"cannot be written: {error.strerror or error}") from None


def is_stream(path: Path) -> bool:
    """Tell a device, a pipe or an open file such as /dev/stdout, which is written to and never replaced."""
    return _own_descriptor(path) is not None or path.is_char_device() or path.is_fifo()


def _own_descriptor(path: Path) -> int | None:
    """Return N if the path leads to /dev/fd/N."""
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
            return int(path.name) if os.path.lexists(path) else None
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None
