"""The parent of one child at a time, which leaves none of its descendants behind.

A child can leave its process group, as GNU `timeout` does, or its session. On Linux the keeper is
a subreaper, so it inherits such strays; elsewhere it reaches the child's group only.

Standard input is a socket. A request is one byte: START, with three descriptors and then sized
JSON; TERMINATE; or STOP. When the socket closes, even because its owner was killed outright, the
keeper stops everything and ends. It imports nothing of ours, so that it starts quickly.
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
        alarm, bell = os.pipe()
        os.set_blocking(bell, False)
        signal.set_wakeup_fd(bell, warn_on_full_buffer=False)
        for number in (signal.SIGCHLD, signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            signal.signal(number, lambda *_: None)
        while True:
            if alarm in select.select([alarm, self._owner.fileno()], [], [])[0]:
                if set(os.read(alarm, 4096)) != {signal.SIGCHLD}:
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
        # Killing one generation hands us the next.
        while self._reap():
            for pid in _own_children() or [self._child]:
                if pid:
                    with suppress(OSError):
                        os.kill(pid, signal.SIGKILL)
                        os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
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
        """Collect those that have ended. True if any is left."""
        while True:
            try:
                pid, status = os.waitpid(-1, os.WNOHANG)
            except ChildProcessError:
                return False
            if not pid:
                return True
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
