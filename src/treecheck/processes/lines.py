"""A child process that is spoken to in lines, and that cannot outlive us. POSIX only."""

from __future__ import annotations

import os
import selectors
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic

from treecheck.model import InputError

STDERR_KEPT = 4_000
# Far above a mapping of ten million nodes, and it stops a solver that prints for ever.
MAX_REPLY_BYTES = 1 << 29


class Hung(Exception):
    """No whole line came in time."""


class Died(Exception):
    """The process ended, or closed its output, before it replied."""

    def __init__(self, status: int | None) -> None:
        self.status = status
        super().__init__(describe_exit(status))


def describe_exit(status: int | None) -> str:
    if status is None:
        return "closed its standard output"
    # A shell reports its command's signal as 128 plus the number.
    with suppress(ValueError):
        return f"was killed by {signal.Signals(-status if status < 0 else status - 128).name}"
    return f"exited with status {status}"


def python_module(module: str) -> list[str]:
    """The command for one of our modules. -P keeps the user's files from shadowing imports."""
    return [sys.executable, "-P", "-m", module]


class LineProcess:
    def __init__(self, command: Sequence[str], cwd: str | None = None) -> None:
        if os.name != "posix":
            raise InputError("worker processes need Linux, macOS or another POSIX system")
        pipe = subprocess.PIPE
        # The guard leads a new process group and kills it when our end of its pipe closes. That
        # happens even if we are killed outright, and it reaches the child's own children.
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", "read line; kill -9 0"],
            stdin=pipe,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )
        self._child = subprocess.Popen(
            command,
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            bufsize=0,
            cwd=cwd if cwd and os.path.isdir(cwd) else None,
            # A fixed hash seed makes a failure that depends on set order replay.
            env={"PYTHONHASHSEED": "0", **os.environ},
            process_group=self._guard.pid,
        )
        assert self._child.stdin
        assert self._child.stdout
        assert self._child.stderr
        self._pipes = self._child.stdin, self._child.stdout, self._child.stderr
        self._input, self._output, self._errors = (stream.fileno() for stream in self._pipes)
        for descriptor in (self._input, self._output, self._errors):
            os.set_blocking(descriptor, False)
        self._selector = selectors.PollSelector()
        self._selector.register(self._output, selectors.EVENT_READ)
        self._selector.register(self._errors, selectors.EVENT_READ)
        self._unsent = memoryview(b"")
        self._received = bytearray()
        self._has_line = self._ended = False
        self._stderr = b""

    @property
    def stderr(self) -> str:
        """The end of what it wrote to standard error since it was last sent a line."""
        return self._stderr.decode("utf-8", "replace").strip()

    def descriptors(self) -> list[int]:
        """What to wait on for news of this process."""
        return [fd for fd in (self._output, self._errors) if fd in self._selector.get_map()]

    def send(self, line: str, timeout: float | None = None) -> None:
        self._stderr = b""
        self._unsent = memoryview(line.encode() + b"\n")
        self._write()
        if self._unsent:
            end = None if timeout is None else monotonic() + timeout
            self._selector.register(self._input, selectors.EVENT_WRITE)
            try:
                while self._unsent and not self._ended:
                    self._pump(end)
            finally:
                self._selector.unregister(self._input)

    def receive(self, timeout: float | None) -> bytes:
        """The next line that is not blank."""
        end = None if timeout is None else monotonic() + timeout
        while True:
            while not (self._has_line or self._ended or len(self._received) > MAX_REPLY_BYTES):
                self._pump(end)
            line, _, self._received = self._received.partition(b"\n")
            self._has_line = b"\n" in self._received
            if line.strip():
                return bytes(line)
            if self._ended and not self._has_line:
                raise Died(self._exit_status(1))

    def unasked_output(self) -> bytes:
        """Whatever it has printed beyond the lines that were received."""
        with suppress(Hung):
            self._pump(monotonic())
        return bytes(self._received.strip())

    def finish(self, timeout: float) -> tuple[bytes, int | None]:
        """Give it no input and wait for its end: all its output, and its exit status."""
        end = monotonic() + timeout
        self._pipes[0].close()
        while not self._ended and len(self._received) <= MAX_REPLY_BYTES:
            self._pump(end)
        return bytes(self._received), self._exit_status(max(end - monotonic(), 0.1))

    def ask_to_stop(self) -> None:
        self._child.terminate()

    def close(self, patience: float = 0) -> None:
        """Kill it and all its children, after `patience` seconds for it to end by itself."""
        self._pipes[0].close()
        if patience:
            self._exit_status(patience)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        self._child.kill()  # In case it left the group.
        self._child.wait()
        self._guard.communicate()
        for stream in self._pipes:
            stream.close()

    def _exit_status(self, patience: float) -> int | None:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(patience)
        with suppress(BlockingIOError):
            self._keep_stderr(os.read(self._errors, 1 << 16))
        return self._child.returncode

    def _write(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._input, self._unsent) :]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self._unsent = memoryview(b"")

    def _pump(self, end: float | None) -> None:
        """Move whatever data is ready. Raises Hung once `end` has passed without a line."""
        wait = None if end is None else min(max(end - monotonic(), 0), 3600)
        for key, _ in self._selector.select(wait):
            if key.fd == self._input:
                self._write()
                continue
            chunk = os.read(key.fd, 1 << 20)
            if not chunk:
                self._selector.unregister(key.fd)
            if key.fd == self._errors:
                self._keep_stderr(chunk)
            else:
                self._received += chunk
                self._has_line |= b"\n" in chunk
                self._ended = not chunk
        replied = self._has_line and not self._unsent and not self._pipes[0].closed
        if end is not None and monotonic() >= end and not (replied or self._ended):
            raise Hung

    def _keep_stderr(self, chunk: bytes) -> None:
        self._stderr = (self._stderr + chunk)[-STDERR_KEPT:]
