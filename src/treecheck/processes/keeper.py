"""The keeper: a process that runs one child at a time, and kills all the child's descendants.

Killing the child's process group is not enough, because a descendant can leave the group, as GNU
`timeout` does, or the session. On Linux the keeper is a subreaper, so it inherits every orphaned
descendant and can kill it. Elsewhere it reaches only the child's group.

Standard input is a socket to the owner, a `KeeperClient`. A request is one byte: START, TERMINATE
(send the child SIGTERM) or STOP (kill it and its descendants). START carries the child's three
standard streams, and is followed by a 4-byte length and that much JSON. The keeper sends back the
lines "started PID", "exit STATUS" and "stopped 0".

When the socket closes, even because the owner got SIGKILL, the keeper kills everything and exits.
It imports nothing from treecheck, so that it starts quickly.
"""

from __future__ import annotations

import json
import os
import select
import signal
import socket
import sys
from contextlib import suppress

START, TERMINATE, STOP = b"s", b"t", b"k"
_PR_SET_CHILD_SUBREAPER = 36


class Keeper:
    def __init__(self) -> None:
        self._owner = socket.socket(fileno=0)
        self._child = self._group = 0

    def serve(self) -> None:
        """Handle requests until the socket closes, or SIGTERM, SIGINT or SIGHUP arrives."""
        # Each signal's number is written to this pipe, so one `select` waits for both sources.
        signals_in, signals_out = os.pipe()
        os.set_blocking(signals_out, False)
        signal.set_wakeup_fd(signals_out, warn_on_full_buffer=False)
        for number in (signal.SIGCHLD, signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            signal.signal(number, lambda *_: None)
        while True:
            if signals_in in select.select([signals_in, self._owner.fileno()], [], [])[0]:
                if set(os.read(signals_in, 4096)) != {signal.SIGCHLD}:
                    return
                self._reap()
                continue
            request, descriptors, _, _ = socket.recv_fds(self._owner, 1, 3)
            if request == START:
                self._start(descriptors)
            elif request == TERMINATE and self._child:
                os.kill(self._child, signal.SIGTERM)
            elif request == STOP:
                self.stop()
                self._say("stopped 0")
            elif not request:
                return

    def stop(self) -> None:
        if self._group:
            with suppress(OSError):
                os.killpg(self._group, signal.SIGKILL)
        # The children of each process that we kill become ours, so repeat until none is left.
        while self._reap():
            for pid in _own_children() or [self._child]:
                if pid:
                    with suppress(OSError):
                        os.kill(pid, signal.SIGKILL)
                        self._report_exit(*os.waitpid(pid, 0))
        self._group = 0

    def _start(self, descriptors: list[int]) -> None:
        size = int.from_bytes(self._owner.recv(4, socket.MSG_WAITALL))
        command, directory, environment = json.loads(self._owner.recv(size, socket.MSG_WAITALL))
        for descriptor in descriptors:
            os.set_inheritable(descriptor, False)
        try:
            with suppress(OSError):
                os.chdir(directory)
            self._child = self._group = os.posix_spawnp(
                command[0],
                command,
                environment,
                file_actions=[(os.POSIX_SPAWN_DUP2, fd, n) for n, fd in enumerate(descriptors)],
                setpgroup=0,
                setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),
            )
            self._say(f"started {self._child}")
        except (OSError, ValueError) as error:
            os.write(descriptors[2], f"{command[0]}: {error}\n".encode())
            self._say("exit 127")
        for descriptor in descriptors:
            os.close(descriptor)

    def _reap(self) -> bool:
        """Reap the children that have exited, and return whether any child remains."""
        while True:
            try:
                pid, status = os.waitpid(-1, os.WNOHANG)
            except ChildProcessError:
                return False
            if not pid:
                return True
            self._report_exit(pid, status)

    def _report_exit(self, pid: int, status: int) -> None:
        """Tell the owner if the process that was reaped is its child, and not a descendant."""
        if pid == self._child:
            self._child = 0
            self._say(f"exit {os.waitstatus_to_exitcode(status)}")

    def _say(self, line: str) -> None:
        with suppress(OSError):
            self._owner.sendall(f"{line}\n".encode())


def _own_children() -> list[int]:
    me = os.getpid()
    with suppress(OSError), open(f"/proc/{me}/task/{me}/children") as listed:
        return list(map(int, listed.read().split()))
    found = []
    for name in filter(str.isdigit, os.listdir("/proc") if os.path.isdir("/proc") else ()):
        with suppress(OSError, IndexError), open(f"/proc/{name}/stat", "rb") as stat:
            if int(stat.read().rpartition(b")")[2].split()[1]) == me:
                found.append(int(name))
    return found


if __name__ == "__main__":
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    keeper = Keeper()
    try:
        keeper.serve()
    finally:
        keeper.stop()
