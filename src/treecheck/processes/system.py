"""Whether this system has the signals and process groups that a keeper needs."""

from __future__ import annotations

import os
import signal

from treecheck.model import InputError

POSIX = os.name == "posix" and hasattr(signal, "SIGKILL")


def require_posix(what: str) -> None:
    if not POSIX:
        raise InputError(f"{what} needs Linux, macOS or another POSIX system; on Windows, use WSL")
