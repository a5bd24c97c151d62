"""Where tasks run: in this process, or in worker processes on this machine."""

from __future__ import annotations

import selectors
from typing import Protocol

from treecheck.harness.campaign.worker import Task, Worker
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.functions import Function
from treecheck.model.integers import dumps, loads
from treecheck.processes.lines import Died, Hung, LineProcess, python_module

# Time for a worker to stop its own children, and to remove their files.
STOP_SECONDS = 0.5


def start_worker(process: LineProcess, plan: str) -> None:
    process.start(python_module("treecheck.harness.campaign.worker"))
    process.send(plan)


def lost(worker: LineProcess, death: Exception) -> Task:
    """The outcome of a task whose worker died."""
    return {"lost": f"its worker {death}. {worker.stderr}".strip()}


class Pool(Protocol):
    """Runs tasks. `collect` returns a (task, outcome) pair for each that has finished.

    An outcome of {"lost": why} means that the worker died during the task. `collect(0)` returns
    only what has already finished, and runs nothing.
    """

    def has_room(self) -> bool: ...
    def submit(self, task: Task) -> None: ...
    def collect(self, timeout: float) -> list[tuple[Task, Task]]: ...
    def close(self) -> None: ...


class InlinePool:
    """Runs each task in this process, during `collect`, however long it takes."""

    def __init__(self, plan: Plan, inline: Function | None) -> None:
        self._worker = Worker(plan, inline)
        self._waiting: list[Task] = []

    def has_room(self) -> bool:
        return not self._waiting

    def submit(self, task: Task) -> None:
        self._waiting.append(task)

    def collect(self, timeout: float) -> list[tuple[Task, Task]]:
        tasks = self._waiting if timeout else []
        self._waiting = []
        return [(task, self._worker.perform(task)) for task in tasks]

    def close(self) -> None:
        self._worker.panel.close()


class LocalPool:
    def __init__(self, plan: Plan, jobs: int) -> None:
        self._plan, self._jobs = dumps(plan.to_json()), jobs
        self._idle: list[LineProcess] = []
        self._busy: dict[LineProcess, Task] = {}

    def has_room(self) -> bool:
        return len(self._busy) < self._jobs

    def submit(self, task: Task) -> None:
        worker = self._idle.pop() if self._idle else LineProcess()
        self._busy[worker] = task
        if not worker.running:
            start_worker(worker, self._plan)
        worker.send(dumps(task))

    def collect(self, timeout: float) -> list[tuple[Task, Task]]:
        with selectors.PollSelector() as selector:
            for worker in self._busy:
                for descriptor in worker.descriptors():
                    selector.register(descriptor, selectors.EVENT_READ)
            selector.select(timeout)
        finished = []
        for worker in list(self._busy):
            try:
                outcome = loads(worker.receive(0))
                self._idle.append(worker)
            except Hung:
                continue
            except (Died, ValueError) as death:
                outcome = lost(worker, death)
                worker.close()
            finished.append((self._busy.pop(worker), outcome))
        return finished

    def close(self) -> None:
        workers = {*self._idle, *self._busy}
        for worker in workers:
            worker.ask_to_stop()
        for worker in workers:
            worker.close(STOP_SECONDS / len(workers) + 0.05)
