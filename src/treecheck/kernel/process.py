"""Runs the kernel as a long-lived child process that checks one claim after another."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress
from typing import Any

from treecheck.kernel.elaborator import elaborate
from treecheck.kernel.statement import Statement, as_line
from treecheck.model import Clock, InputError, Instance, OutOfTime, Tree, Unsupported
from treecheck.processes.lines import Died, Hung, LineProcess
from treecheck.processes.system import require_posix

# Code extracted from Coq recurses along lists, so it needs a large stack. OCaml scans that stack at
# every minor collection, so a large young heap saves time.
_WITH_A_LARGE_STACK = ["/bin/sh", "-c", 'ulimit -s "$(ulimit -H -s)" 2>/dev/null; exec "$0"']
_LARGE_YOUNG_HEAP = {"OCAMLRUNPARAM": "s=4M"}
_TRIAL_SECONDS = 30.0
# A self-test at start-up: certificates for two one-node trees, and whether each is sound.
_TRIALS = (
    ({"answer": True, "mapping": [[0, 0]]}, True),
    ({"answer": True, "mapping": []}, False),
    ({"answer": False}, False),
)


def find_kernel() -> str:
    require_posix("--kernel")
    named = os.environ.get("TREECHECK_KERNEL")
    if found := shutil.which(os.path.abspath(named) if named else "treecheck-kernel"):
        return found
    where = (
        f"no program is at $TREECHECK_KERNEL, {named}"
        if named
        else "no treecheck-kernel is on the PATH"
    )
    raise InputError(
        f"--kernel: {where}; run `make kernel` in treecheck's source (it needs Coq and OCaml), "
        "and set TREECHECK_KERNEL to build/treecheck-kernel"
    )


class Kernel:
    def __init__(self) -> None:
        self._process = LineProcess(_LARGE_YOUNG_HEAP)

    def start(self) -> None:
        """Start the kernel if need be. Raises InputError if it is missing or fails a self-test."""
        if self._process.running:
            return
        path, dot = find_kernel(), Instance(Tree([-1]), Tree([-1]))
        self._process.start([*_WITH_A_LARGE_STACK, path])
        with suppress(Unsupported):
            if all(self.confirms(dot, proof, _TRIAL_SECONDS) == sound for proof, sound in _TRIALS):
                return
        self.close()
        raise InputError(f"--kernel: {path} is not this release's kernel; run `make kernel` again")

    def confirms(
        self, instance: Instance, certificate: dict[str, Any], limit: float | None
    ) -> bool:
        """Whether the kernel confirms the certificate's answer.

        Raises Unsupported if there is no verdict: the question is outside its scope, or the kernel
        died or ran out of memory or of its `limit` in seconds.
        """
        clock = Clock(limit)
        try:
            try:
                statement = Statement(instance, certificate["answer"])
                proof = as_line(*elaborate(instance, certificate, statement.number, clock))
            except (LookupError, TypeError, ValueError):
                return False  # The certificate is malformed, even if the checker accepted it.
            self.start()
            self._process.send(f"{statement.line}\n{proof}", clock.remaining())
            reply = self._process.receive(clock.remaining()).decode(errors="replace")
        except (OutOfTime, Hung):
            self._process.stop()
            raise Unsupported("the kernel gave no verdict within the time limit") from None
        except Died as death:
            self._process.stop()
            raise Unsupported(f"the kernel {death}") from None
        except MemoryError:
            reply = "too large"
        if reply == "too large":
            raise Unsupported("the proof is too large for the kernel")
        return reply == f"confirmed {statement.claim}"

    def close(self) -> None:
        self._process.close()
