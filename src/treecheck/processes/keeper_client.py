"""Our end of the socket to a keeper: start a child, learn how it ended, kill all that it began."""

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

from treecheck.model import InputError
from treecheck.processes import keeper
from treecheck.processes.allowance import Allowance


class KeeperClient:
    def __init__(self) -> None:
        if os.name != "posix":
            raise InputError("worker processes need Linux, macOS or another POSIX system")
        self._socket, theirs = socket.socketpair()
        with theirs:
            # In a session of its own, it survives whatever is aimed at our process group.
            self._process = subprocess.Popen(
                [sys.executable, "-I", "-S", keeper.__file__],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        self._unread = b""
        self._news: dict[bytes, int] = {}
        #: False once the keeper has gone.
        self.connected = True

    def start(
        self,
        command: Sequence[str],
        directory: str,
        streams: list[int],
        environment: dict[str, str],
    ) -> None:
        # A fixed hash seed makes a failure that depends on set order replay.
        environment = {"PYTHONHASHSEED": "0", **os.environ, **environment}
        order = json.dumps([command, directory, environment]).encode()
        self._news.clear()
        with suppress(OSError):
            socket.send_fds(self._socket, [keeper.START], streams)
            self._socket.sendall(len(order).to_bytes(4) + order)

    def child(self) -> int | None:
        """Its process id, once the keeper has said it."""
        return self._await(b"started", 0)

    def terminate(self) -> None:
        with suppress(OSError):
            self._socket.send(keeper.TERMINATE)

    def exit_status(self, patience: float) -> int | None:
        return self._await(b"exit", patience)

    def stop(self) -> None:
        """Returns when the child and all its descendants are gone."""
        with suppress(OSError):
            self._socket.send(keeper.STOP)
        if self._await(b"stopped", None) is None and b"started" in self._news:
            with suppress(OSError):  # Somebody killed the keeper, so do what can be done.
                os.killpg(self._news[b"started"], signal.SIGKILL)

    def close(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)  # A fork of ours may hold a copy.
        self._socket.close()
        self._process.wait()

    def _await(self, word: bytes, patience: float | None) -> int | None:
        allowance = Allowance(patience)
        with selectors.PollSelector() as selector:
            selector.register(self._socket, selectors.EVENT_READ)
            while self.connected and word not in self._news:
                if selector.select(allowance.next_wait()):
                    self._read()
                elif allowance.spent():
                    break
        return self._news.get(word)

    def _read(self) -> None:
        chunk = b""
        with suppress(OSError):
            chunk = self._socket.recv(4096)
        self.connected = bool(chunk)
        *lines, self._unread = (self._unread + chunk).split(b"\n")
        self._news.update((word, int(number)) for word, number in map(bytes.split, lines))
