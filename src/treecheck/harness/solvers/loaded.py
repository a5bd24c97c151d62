"""The files that a solver loaded, so that a checkpoint is not resumed with an edited solver.

A Python process logs its own files (see recorder/). For any other process, we see the files that it
has mapped into memory.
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

#: Stands in for the digest of a file that the solver writes, and that so is not part of its code.
WRITTEN = "written"
#: Stands in for the digest of a file whose contents changed during the run.
UNSTEADY = "changed during the run"
#: The prefix of the temporary folders that hold a case for a command.
CASE_FOLDER = "treecheck-case-"
_RECORDER = str(Path(__file__).with_name("recorder"))
# Not the solver's code. `identity.release` covers our own files, and the case folders hold input.
_IGNORED_PREFIXES: tuple[str, ...] = ("/proc/", "/sys/", "/dev/std", "/dev/fd/", f"{PACKAGE}/")
_IGNORED_PREFIXES += (os.path.join(tempfile.gettempdir(), CASE_FOLDER),)
_SYSTEM = re.compile(rf"(?:/usr|{re.escape(sys.base_prefix)})?/(?:bin|lib|lib64|share|etc)/")
# Shared mappings are left out, as the process may write to them.
_MAPPED = re.compile(r"^\S+ r..p \S+ \S+ \S+ +(/.*)$", re.MULTILINE)


class LoadLog:
    """The temporary file to which a solver's Python processes log the files that they use."""

    def __init__(self, directory: str) -> None:
        self._log = tempfile.NamedTemporaryFile(buffering=0, prefix="treecheck-")  # noqa: SIM115
        self.path, self._directory = self._log.name, directory
        #: The time of modification of each file, as it was last reported.
        self._read: dict[str, int] = {}
        self._written: set[str] = set()

    def environment(self) -> dict[str, str]:
        path = os.pathsep.join(filter(None, [_RECORDER, os.environ.get("PYTHONPATH")]))
        return {"PYTHONPATH": path, "TREECHECK_LOADED": self.path}

    def new_digests(self, others: Iterable[str]) -> dict[str, str]:
        """A digest of each file that was logged since the last call, or is new among `others`.

        WRITTEN or UNSTEADY may stand in for a digest.
        """
        self._log.seek(0)
        records = os.fsdecode(self._log.read()).split("\0")[:-1]
        self._log.truncate(0)
        records += [f"r{_modified(path)} {path}" for path in others if path not in self._read]
        found = {}
        for record in records:
            head, _, path = record.partition(" ")
            modified = int(head[1:])
            if path.startswith(_IGNORED_PREFIXES) or "__pycache__" in path:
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
    """The non-system programs and libraries mapped by a process or its descendants. Linux only."""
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
