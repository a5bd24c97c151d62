"""A pool on Dask distributed. Its workers need treecheck, and any solver under test, installed."""

from __future__ import annotations

import os
import threading
import warnings
from contextlib import suppress
from time import monotonic, sleep
from typing import Any

from treecheck.harness.campaign.pools import STOP_SECONDS, lost, start_worker
from treecheck.harness.campaign.worker import Task
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.identity import release
from treecheck.model import InputError, InputWarning
from treecheck.model.integers import dumps, loads
from treecheck.processes.lines import Died, LineProcess

CONNECT_SECONDS = 10
# How long a cluster may have no worker before the run gives up.
EMPTY_SECONDS = 60.0
# A run that gets SIGKILL cannot release its worker processes, so each exits when idle this long.
IDLE_SECONDS = 10.0
# Tasks in flight for each thread of the cluster: one running, one on its way.
TASKS_PER_THREAD = 2


class _Slot:
    """On a Dask worker: the treecheck worker process that one thread keeps for one run."""

    def __init__(self) -> None:
        self._process, self._in_use = LineProcess(), threading.Lock()
        self._timer = threading.Timer(0, self._close)

    def perform(self, run: str, plan: str, task: Task) -> Task:
        self._timer.cancel()
        with self._in_use:
            if run in _released:
                return {"lost": "its run is over"}
            try:
                if not self._process.running:
                    start_worker(self._process, plan)
                self._process.send(dumps(task))
                return dict(loads(self._process.receive(None)))
            except (Died, ValueError) as death:
                self._process.close()
                return lost(self._process, death)
            finally:
                self._timer = threading.Timer(IDLE_SECONDS, self._close)
                self._timer.daemon = True
                self._timer.start()

    def shut_down(self) -> None:
        self._process.ask_to_stop()
        self._close()
        self._timer.cancel()

    def _close(self) -> None:
        with self._in_use:
            self._process.close(STOP_SECONDS)


_slots: dict[tuple[str, int], _Slot] = {}
_released: set[str] = set()


def _perform(run: str, wanted: str, plan: str, task: Task) -> Task:
    if release() != wanted:
        return {"error": _mismatch("a worker", release(), wanted)}
    return _slots.setdefault((run, threading.get_ident()), _Slot()).perform(run, plan, task)


def _release(run: str) -> None:
    """On a Dask worker: stop this run's worker processes, and refuse its remaining tasks."""
    _released.add(run)
    for owner, thread in list(_slots):
        if owner == run:
            _slots.pop((owner, thread)).shut_down()


def _mismatch(worker: str, found: object, wanted: str) -> str:
    has = f"treecheck {found}" if isinstance(found, str) else "another treecheck, or none"
    return f"--scheduler: {worker} has {has}; install this version, {wanted}, on every worker"


class ClusterPool:
    """A Pool that runs its tasks on a Dask cluster.

    Dask reruns the task of a worker that dies. Each task has one future, which is collected once,
    so no outcome is counted twice.
    """

    def __init__(self, plan: Plan, address: str, seconds: float | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: install treecheck[cluster]") from None
        try:
            self._client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"--scheduler {address}: cannot connect: {error}") from None
        self._address, self._run = address, os.urandom(8).hex()
        self._plan = dumps(plan.to_json())
        self._futures: dict[Any, Task] = {}
        self._threads, self._counted_at = 1, -float("inf")
        self._patience = min(seconds or EMPTY_SECONDS, EMPTY_SECONDS)
        self._empty_since: float | None = None
        self._version_checked: set[str] = set()

    def has_room(self) -> bool:
        if monotonic() > self._counted_at + 2:
            with suppress(OSError):
                self._check_workers(self._connected().nthreads())
            self._counted_at = monotonic()
        return len(self._futures) < TASKS_PER_THREAD * self._threads

    def submit(self, task: Task) -> None:
        arguments = self._run, release(), self._plan, task
        self._futures[self._connected().submit(_perform, *arguments, pure=False)] = task

    def collect(self, timeout: float) -> list[tuple[Task, Task]]:
        end = monotonic() + timeout
        while not (done := [f for f in self._futures if f.done()]) and monotonic() < end:
            sleep(0.005)
        self._connected()
        finished = []
        for future in done:
            try:
                outcome = future.result(timeout=CONNECT_SECONDS)
            except Exception as error:
                outcome = {"lost": f"{type(error).__name__}: {error}"}
            finished.append((self._futures.pop(future), outcome))
            future.release()
        return finished

    def close(self) -> None:
        with suppress(Exception):
            self._connected().cancel(list(self._futures))
            self._client.run(_release, self._run, on_error="ignore")
        self._client.close()

    def _check_workers(self, threads: dict[str, int]) -> None:
        """Take in each worker's number of threads.

        Raises InputError if a new worker has another release, or if there has been no worker for
        too long.
        """
        self._threads = max(1, sum(threads.values()))
        if new := sorted(threads.keys() - self._version_checked):
            for worker, found in self._client.run(release, workers=new, on_error="return").items():
                if found != release() and not isinstance(found, OSError):
                    raise InputError(_mismatch(f"the worker {worker}", found, release()))
            self._version_checked.update(new)
        where = f"--scheduler {self._address}"
        if threads:
            self._empty_since = None
        elif self._empty_since is None:
            self._empty_since = monotonic()
            note = f"{where} has no workers; waiting up to {self._patience:g} s for one"
            warnings.warn(note, InputWarning, stacklevel=2)
        elif monotonic() > self._empty_since + self._patience:
            raise InputError(f"{where} had no workers for {self._patience:g} s")

    def _connected(self) -> Any:
        if self._client.status != "running":
            raise InputError(f"--scheduler {self._address}: the connection was lost; use --resume")
        return self._client
