"""A child that exchanges lines with us on a system without POSIX, such as Windows.

There is no keeper, so this is only for our own engines: they start no process of their own, and end
by themselves once their case is solved and their input has closed.
"""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO

from treecheck.processes.allowance import POLL_SECONDS, Allowance
from treecheck.processes.lines import STDERR_KEPT, Died, Hung


class PortableProcess:
    """The part of `LineProcess` that the sandbox uses."""

    def __init__(self) -> None:
        self.running = False
        #: The tail of what the child wrote to standard error, once it has died.
        self.stderr = ""

    def start(self, command: Sequence[str]) -> None:
        self.stop()
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self._child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors
        )
        self.running, self.stderr = True, ""
        # Windows cannot wait on a pipe with a time limit, so a thread does the waiting.
        self._lines: SimpleQueue[bytes] = SimpleQueue()
        Thread(target=_forward, args=(self._child.stdout, self._lines), daemon=True).start()

    def send(self, line: str) -> None:
        assert self._child.stdin
        with suppress(OSError):  # The child has died, which `receive` reports.
            self._child.stdin.write(line.encode() + b"\n")
            self._child.stdin.flush()

    def receive(self, timeout: float | None) -> bytes:
        """The child's next line. Raises Hung after `timeout` seconds, and Died if it ends first."""
        allowance = Allowance(timeout)
        while not allowance.spent():
            with suppress(Empty):
                if line := self._lines.get(timeout=POLL_SECONDS):
                    return line
                status = self._child.wait()
                self._errors.seek(0)
                self.stderr = self._errors.read()[-STDERR_KEPT:].decode("utf-8", "replace").strip()
                raise Died(status)
        raise Hung

    def stop(self) -> None:
        if not self.running:
            return
        self.running = False
        self._child.kill()
        self._child.wait()
        self._errors.close()
        assert self._child.stdin
        with suppress(OSError):
            self._child.stdin.close()

    close = stop


def _forward(stream: IO[bytes], lines: SimpleQueue[bytes]) -> None:
    """Queue each line of the stream, and then b"" for its end."""
    with stream:
        for line in stream:
            lines.put(line)
    lines.put(b"")
