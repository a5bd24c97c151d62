"""A pool on Dask distributed. Its workers need treecheck, and any solver under test, installed."""

from __future__ import annotations

import os
import threading
from contextlib import suppress
from time import monotonic, sleep
from typing import Any

from treecheck.harness.campaign.worker import Task, Worker
from treecheck.harness.plan import Plan
from treecheck.model import InputError

CONNECT_SECONDS = 10
# Tasks in flight for each thread of the cluster: one running, one on its way.
TASKS_PER_THREAD = 2

# On a Dask worker: our Worker for each run and thread, kept so that solvers start only once.
_workers: dict[tuple[str, int], Worker] = {}


def _perform(run: str, plan: dict[str, Any], task: Task) -> Task:
    key = run, threading.get_ident()
    if key not in _workers:
        _workers[key] = Worker(Plan.from_json(plan))
    return _workers[key].perform(task)


def _release(run: str) -> None:
    for key in [key for key in list(_workers) if key[0] == run]:
        _workers.pop(key).panel.close()


class ClusterPool:
    """Dask runs a dead worker's task again, and a task's one future is collected once."""

    def __init__(self, plan: Plan, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: install treecheck[cluster]") from None
        try:
            self._client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"--scheduler {address}: cannot connect: {error}") from None
        self._address, self._plan, self._run = address, plan.to_json(), os.urandom(8).hex()
        self._futures: dict[Any, Task] = {}
        self._threads, self._counted_at = 1, -float("inf")

    def has_room(self) -> bool:
        if monotonic() > self._counted_at + 2:
            with suppress(OSError):
                self._threads = max(1, sum(self._connected().nthreads().values()))
            self._counted_at = monotonic()
        return len(self._futures) < TASKS_PER_THREAD * self._threads

    def submit(self, task: Task) -> None:
        future = self._connected().submit(_perform, self._run, self._plan, task, pure=False)
        self._futures[future] = task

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
            self._client.run(_release, self._run, on_error="ignore", callback_timeout=1)
        self._client.close()

    def _connected(self) -> Any:
        if self._client.status != "running":
            raise InputError(f"--scheduler {self._address}: the connection was lost; use --resume")
        return self._client
