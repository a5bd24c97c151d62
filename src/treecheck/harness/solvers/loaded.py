"""The files that a solver really loaded, so that a checkpoint is not credited to an edited one.

Python processes log their own (see recorder/). Of any other, we see what it has mapped into memory.
"""

from __future__ import annotations

import os
import re
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from treecheck.harness.solvers.identity import PACKAGE, digest

#: In place of a digest: a file that the solver writes itself, and so is no part of it;
WRITTEN = "written"
#: and one that had two contents during the run.
UNSTEADY = "changed during the run"
#: How the temporary folders begin that hold a case for a command.
CASE_FOLDER = "treecheck-case-"
_RECORDER = str(Path(__file__).with_name("recorder"))
# The release stands for our own code, and our temporary files hold the cases.
_NO_PART: tuple[str, ...] = ("/proc/", "/sys/", "/dev/std", "/dev/fd/", f"{PACKAGE}/")
_NO_PART += (os.path.join(tempfile.gettempdir(), CASE_FOLDER),)
_SYSTEM = re.compile(rf"(?:/usr|{re.escape(sys.base_prefix)})?/(?:bin|lib|lib64|share|etc)/")
# Shared mappings are left out, as the process may write to them.
_MAPPED = re.compile(r"^\S+ r..p \S+ \S+ \S+ +(/.*)$", re.MULTILINE)


class LoadLog:
    def __init__(self, directory: str) -> None:
        self._log = tempfile.NamedTemporaryFile(buffering=0, prefix="treecheck-")  # noqa: SIM115
        self.path, self._directory = self._log.name, directory
        #: The time of modification of each file, as it was last reported.
        self._read: dict[str, int] = {}
        self._written: set[str] = set()

    def environment(self) -> dict[str, str]:
        path = os.pathsep.join(filter(None, [_RECORDER, os.environ.get("PYTHONPATH")]))
        return {"PYTHONPATH": path, "TREECHECK_LOADED": self.path}

    def news(self, others: Iterable[str]) -> dict[str, str]:
        """A digest of each file that was logged since the last call, or is new among `others`."""
        self._log.seek(0)
        records = os.fsdecode(self._log.read()).split("\0")[:-1]
        self._log.truncate(0)
        records += [f"r{_modified(path)} {path}" for path in others if path not in self._read]
        found = {}
        for record in records:
            head, _, path = record.partition(" ")
            modified = int(head[1:])
            if path.startswith(_NO_PART) or "__pycache__" in path:
                continue
            if head[0] == "w":
                self._written.update([path] if os.path.exists(path) else [])
            elif self._read.get(path) != modified and (not modified or os.path.isfile(path)):
                self._read[path] = modified
                found[path] = digest(path) if _modified(path) == modified else UNSTEADY
        found |= dict.fromkeys(self._written & self._read.keys(), WRITTEN)
        # Relative where it can be, so that a project may be moved together with its checkpoint.
        return {path.removeprefix(f"{self._directory}/"): mark for path, mark in found.items()}

    def close(self) -> None:
        with suppress(OSError):
            self._log.close()


def mapped_files(process: int | None) -> set[str]:
    """The programs and libraries of a process and its descendants, but the system's. Linux only."""
    files, family = set(), [str(process)] if process else []
    for member in family:
        with suppress(OSError):
            files.update(_MAPPED.findall(os.fsdecode(Path(f"/proc/{member}/maps").read_bytes())))
            for children in Path(f"/proc/{member}/task").glob("*/children"):
                family += children.read_text().split()
    return {file for file in files if not _SYSTEM.match(file)}


def _modified(path: str) -> int:
    with suppress(OSError):
        return os.stat(path).st_mtime_ns
    return 0
