"""Logs each file that this Python process runs, reads or writes. It imports nothing of ours.

A record is "r" or "w", the file's time of modification, a space, its path and a zero byte.
"""

from __future__ import annotations

import os
import sys

_STANDARD_LIBRARY = os.path.dirname(os.__file__)
# For each audit event that loads a file, which of its arguments is the path.
_PATH_AT = {"open": 0, "import": 1, "ctypes.dlopen": 0, "sqlite3.connect": 0, "os.rename": 1}
_PATH_AT.update({"subprocess.Popen": 0, "os.exec": 0, "os.posix_spawn": 0, "exec": 0})
_logs: list[str] = []
_seen: set[tuple[str, str, bool]] = set()


def record_to(log: str) -> None:
    """Start logging to the file `log`. An audit hook cannot be removed, so "" pauses it instead."""
    if not _logs:
        sys.addaudithook(_audit_hook)
    _logs[:] = [log]


def _audit_hook(event: str, arguments: tuple[object, ...]) -> None:
    if event not in _PATH_AT or not any(_logs):
        return
    # A module's code object names its source, even when it came from the cache.
    named = getattr(arguments[_PATH_AT[event]], "co_filename", arguments[_PATH_AT[event]])
    if not isinstance(named, (str, bytes, os.PathLike)):
        return
    if event == "open":
        flags = arguments[2]  # The arguments are path, mode and flags.
        written = isinstance(flags, int) and bool(flags & (os.O_WRONLY | os.O_RDWR))
    else:
        written = event == "os.rename"
    try:
        _note(_logs[0], os.fsdecode(named), written)
    except (OSError, ValueError):
        return


def _note(log: str, name: str, written: bool) -> None:
    path = os.path.abspath(name)
    standard = path.startswith(_STANDARD_LIBRARY) and "-packages" not in path
    if standard or name.startswith("<") or path == log or (log, path, written) in _seen:
        return
    _seen.add((log, path, written))
    modified = os.stat(path).st_mtime_ns if os.path.exists(path) else 0
    descriptor = os.open(log, os.O_WRONLY | os.O_APPEND)
    os.write(descriptor, os.fsencode(f"{'w' if written else 'r'}{modified} {path}\0"))
    os.close(descriptor)
