"""A child process that exchanges lines of text with us, and cannot outlive us. POSIX only."""

from __future__ import annotations

import os
import select
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from treecheck.processes.allowance import Allowance
from treecheck.processes.keeper_client import KeeperClient

STDERR_KEPT = 4_000
# This stops a solver that prints for ever. A mapping of ten million nodes is far smaller.
MAX_REPLY_BYTES = 1 << 29


class Hung(Exception):
    """The time limit passed before a complete reply came."""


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
    """Runs one child at a time. `stop` kills the child, and `close` also ends its keeper."""

    def __init__(self, environment: dict[str, str] | None = None) -> None:
        self._environment = environment or {}
        self._keeper: KeeperClient | None = None
        self.running = False
        self._stderr = b""

    def start(self, command: Sequence[str], directory: str = "") -> None:
        self.stop()
        self._keeper = self._keeper or KeeperClient()
        (its_input, self._input), (self._output, its_output) = os.pipe(), os.pipe()
        self._errors, its_errors = os.pipe()
        self._open = {self._input, self._output, self._errors}
        for descriptor in self._open:
            os.set_blocking(descriptor, False)
        # The `selectors` module would add as much time as a quick solver's whole call takes.
        self._poll, self._readable = select.poll(), [self._output, self._errors]
        for descriptor in self._readable:
            self._poll.register(descriptor, select.POLLIN)
        self._unsent = memoryview(b"")
        self._received = bytearray()
        self._has_line = self._ended = False
        self._stderr, self.running = b"", True
        streams = [its_input, its_output, its_errors]
        try:
            self._keeper.start(command, directory or os.getcwd(), streams, self._environment)
        finally:
            for descriptor in streams:
                os.close(descriptor)

    @property
    def stderr(self) -> str:
        """The tail of what the child has written to standard error since the last `send`."""
        return self._stderr.decode("utf-8", "replace").strip()

    @property
    def pid(self) -> int | None:
        return self._keeper.child() if self._keeper and self.running else None

    def descriptors(self) -> list[int]:
        """The child's output and error pipes that are still open, for a caller to poll."""
        return list(self._readable)

    def send(self, line: str, timeout: float | None = None) -> None:
        """Write a line to the child. Raises Hung if it is not all written in `timeout` seconds."""
        self._stderr = b""
        self._unsent = memoryview(line.encode() + b"\n")
        self._write()
        if self._unsent:
            allowance = Allowance(timeout)
            self._poll.register(self._input, select.POLLOUT)
            try:
                while self._unsent and not self._ended:
                    self._pump(allowance)
            finally:
                self._poll.unregister(self._input)

    def receive(self, timeout: float | None) -> bytes:
        """The child's next line that is not blank.

        Raises Hung if none comes in `timeout` seconds, and Died if the child's output ends first.
        """
        allowance = Allowance(timeout)
        while True:
            while not (self._has_line or self._ended or len(self._received) > MAX_REPLY_BYTES):
                self._pump(allowance)
            line, _, self._received = self._received.partition(b"\n")
            self._has_line = b"\n" in self._received
            if line.strip():
                return bytes(line)
            if self._ended and not self._has_line:
                raise Died(self._exit_status(2))

    def unread_output(self) -> bytes:
        """What the child has printed that `receive` has not returned. It does not wait."""
        self._transfer(0)
        return bytes(self._received.strip())

    def finish(self, timeout: float) -> tuple[bytes, int | None]:
        """Close the child's input, wait for it to end, and return its output and exit status.

        Raises Hung if its output has not ended after `timeout` seconds.
        """
        allowance = Allowance(timeout)
        self._close_pipe(self._input)
        while not self._ended and len(self._received) <= MAX_REPLY_BYTES:
            self._pump(allowance)
        return bytes(self._received), self._exit_status(max(allowance.left, 1))

    def ask_to_stop(self) -> None:
        """Send the child SIGTERM, without waiting."""
        if self._keeper:
            self._keeper.terminate()

    def stop(self, patience: float = 0) -> None:
        """Give the child `patience` seconds to exit, then kill it and its descendants."""
        if not self.running:
            return
        assert self._keeper
        self._close_pipe(self._input)
        if patience:
            self._keeper.exit_status(patience)
        self._keeper.stop()
        self.running = False
        for descriptor in list(self._open):
            self._close_pipe(descriptor)
        if not self._keeper.connected:
            self.close()

    def close(self, patience: float = 0) -> None:
        try:
            self.stop(patience)
        finally:
            keeper, self._keeper, self.running = self._keeper, None, False
            if keeper:
                keeper.close()

    def _close_pipe(self, descriptor: int) -> None:
        if descriptor in self._open:
            self._open.remove(descriptor)
            os.close(descriptor)

    def _exit_status(self, patience: float) -> int | None:
        assert self._keeper
        status = self._keeper.exit_status(patience)
        with suppress(BlockingIOError):
            self._keep_stderr(os.read(self._errors, 1 << 16))
        return status

    def _write(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._input, self._unsent) :]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self._unsent = memoryview(b"")

    def _pump(self, allowance: Allowance) -> None:
        """Do one `_transfer`. Raises Hung if the time is up and the child has yet to reply."""
        self._transfer(allowance.next_wait())
        replied = self._has_line and not self._unsent and self._input in self._open
        if not (replied or self._ended) and allowance.spent():
            raise Hung

    def _transfer(self, seconds: float | None) -> None:
        """Wait up to `seconds` for a pipe to be ready, then read or write each ready one once."""
        for descriptor, _ in self._poll.poll(None if seconds is None else 1000 * seconds):
            if descriptor == self._input:
                self._write()
                continue
            chunk = os.read(descriptor, 1 << 16)
            if not chunk:
                self._poll.unregister(descriptor)
                self._readable.remove(descriptor)
            if descriptor == self._errors:
                self._keep_stderr(chunk)
            else:
                self._received += chunk
                self._has_line |= b"\n" in chunk
                self._ended = not chunk

    def _keep_stderr(self, chunk: bytes) -> None:
        self._stderr = (self._stderr + chunk)[-STDERR_KEPT:]
