"""Writing a file so that a reader sees all of it or none."""

from __future__ import annotations

import errno
import os
from contextlib import suppress

from treecheck.model import InputError


def write_atomic(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace `path`, making its folder if needed. Text is written as UTF-8."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe must be written to, not replaced.
            with open(path, "wb") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot write: {error.strerror}") from None


def _replace(target: str, data: bytes) -> None:
    folder = os.path.dirname(target)
    os.makedirs(folder, exist_ok=True)
    partial = os.path.join(folder, f".{os.urandom(8).hex()}.partial")
    try:
        with open(partial, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(partial, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(partial)
        raise


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise the InputError that `write_atomic` would, so that a long run can fail before it starts.

    The test leaves no file or folder behind.
    """
    folder = os.path.dirname(os.path.realpath(path))
    while not os.path.lexists(folder):
        folder = os.path.dirname(folder)
    try:
        if os.path.isdir(path) or os.fspath(path).endswith(os.sep):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if os.path.isfile(path) or not os.path.exists(path):
            probe = os.path.join(folder, f".{os.urandom(8).hex()}.partial")
            _replace(probe, b"\n")
            os.unlink(probe)
    except OSError as error:
        cause = f"{folder} is not a folder" if not os.path.isdir(folder) else error.strerror
        raise InputError(f"{os.fspath(path)}: cannot write: {cause}") from None
