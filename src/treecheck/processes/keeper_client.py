"""The owner's side of a keeper (see keeper.py): start a child, get its exit status, kill it."""

from __future__ import annotations

import json
import os
import selectors
import signal
import socket
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress

from treecheck.processes import keeper
from treecheck.processes.allowance import Allowance
from treecheck.processes.system import require_posix


class KeeperClient:
    def __init__(self) -> None:
        require_posix("running a worker process")
        self._socket, theirs = socket.socketpair()
        with theirs:
            # Its own session keeps it alive when our whole process group is signalled.
            self._process = subprocess.Popen(
                [sys.executable, "-I", "-S", keeper.__file__],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        self._unread = b""
        #: The keeper's lines about the present child, such as b"exit" -> the exit status.
        self._replies: dict[bytes, int] = {}
        #: False once the keeper has gone.
        self.connected = True

    def start(
        self,
        command: Sequence[str],
        directory: str,
        streams: list[int],
        environment: dict[str, str],
    ) -> None:
        # With a fixed hash seed, a failure that depends on the order of a set can be replayed.
        environment = {"PYTHONHASHSEED": "0", **os.environ, **environment}
        request = json.dumps([command, directory, environment]).encode()
        self._replies.clear()
        with suppress(OSError):
            socket.send_fds(self._socket, [keeper.START], streams)
            self._socket.sendall(len(request).to_bytes(4) + request)

    def child(self) -> int | None:
        """The child's process id, or None if the keeper has not reported it yet."""
        return self._await(b"started", 0)

    def terminate(self) -> None:
        with suppress(OSError):
            self._socket.send(keeper.TERMINATE)

    def exit_status(self, patience: float) -> int | None:
        """The child's exit status, or None if it does not exit within `patience` seconds."""
        return self._await(b"exit", patience)

    def stop(self) -> None:
        """Kill the child and all its descendants, and wait until they are gone."""
        with suppress(OSError):
            self._socket.send(keeper.STOP)
        if self._await(b"stopped", None) is None and b"started" in self._replies:
            with suppress(OSError):  # The keeper was killed. We can still kill the child's group.
                os.killpg(self._replies[b"started"], signal.SIGKILL)

    def close(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)  # A fork of ours may hold a copy.
        self._socket.close()
        self._process.wait()

    def _await(self, word: bytes, patience: float | None) -> int | None:
        """The number in the keeper's `word` reply, or None if none comes in `patience` seconds."""
        allowance = Allowance(patience)
        with selectors.PollSelector() as selector:
            selector.register(self._socket, selectors.EVENT_READ)
            while self.connected and word not in self._replies:
                if selector.select(allowance.next_wait()):
                    self._read()
                elif allowance.spent():
                    break
        return self._replies.get(word)

    def _read(self) -> None:
        chunk = b""
        with suppress(OSError):
            chunk = self._socket.recv(4096)
        self.connected = bool(chunk)
        *lines, self._unread = (self._unread + chunk).split(b"\n")
        self._replies.update((word, int(number)) for word, number in map(bytes.split, lines))
