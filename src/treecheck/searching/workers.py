"""Runs tasks in worker processes, and yields their events in the order of the tasks.

A search with a time-out uses a worker even with one job. A runaway regular expression never polls
the clock, and a signal would reach only the main thread, but a process can always be killed.
"""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from math import inf
from time import monotonic
from typing import Any

from treecheck.formats.collection import Piece
from treecheck.formats.trees import ReadOptions
from treecheck.model import OutOfTime, Tree, Unsupported
from treecheck.model.integers import loads
from treecheck.processes.channel import Channel
from treecheck.processes.lines import Died, Hung, LineProcess, python_module
from treecheck.searching.records import Done, Event, Match, Note, SearchSettings, Task
from treecheck.searching.scanner import Scanner

#: Small files are sent together, up to this many characters, to keep the workers evenly busy.
PARCEL = 1 << 17
_EVENTS: dict[str, Any] = {kind.__name__: kind for kind in (Match, Note, Done)}


class Workers:
    def __init__(
        self,
        patterns: Sequence[Tree],
        settings: SearchSettings,
        reading: ReadOptions,
        jobs: int,
        timeout: float | None,
    ) -> None:
        self._setup = json.dumps([[p.to_json() for p in patterns], settings, vars(reading)])
        self._jobs, self._end = jobs, inf if timeout is None else monotonic() + timeout
        self._all: list[LineProcess] = []

    def perform(self, tasks: Iterable[Task]) -> Generator[tuple[Task, list[Event]], None, None]:
        """Run the tasks, and yield (task, events) for each burst of their events.

        Each task is first yielded with no events, so that the caller knows which one it is waiting
        for. Raises OutOfTime at the time-out, and Unsupported if a worker dies or declines.
        """
        busy: deque[tuple[LineProcess, list[Task]]] = deque()
        try:
            for parcel in _parcels(tasks):
                if len(busy) < self._jobs:
                    worker = self._start()
                else:
                    worker = busy[0][0]
                    yield from self._collect(*busy.popleft())
                worker.send(json.dumps([_to_json(task) for task in parcel]))
                busy.append((worker, parcel))
            while busy:
                yield from self._collect(*busy.popleft())
        except Hung:
            raise OutOfTime from None
        except Died as death:
            said = " ".join(worker.stderr for worker in self._all).strip()
            raise Unsupported(f"a worker {death}. {said}".strip()) from None
        finally:
            for worker in self._all:
                worker.close()

    def _start(self) -> LineProcess:
        worker, start = LineProcess(), monotonic()
        self._all.append(worker)
        worker.start(python_module("treecheck.searching.workers"))
        worker.send(self._setup)
        if len(self._all) == 1:
            # Start-up does not count towards the time-out. Later workers start as this one works.
            worker.receive(None)
            self._end += monotonic() - start
        return worker

    def _collect(
        self, worker: LineProcess, parcel: list[Task]
    ) -> Iterator[tuple[Task, list[Event]]]:
        for task in parcel:
            events: list[Event] = []
            while True:
                start = monotonic()
                yield task, events
                # The time that the caller spends on the events does not count towards the time-out.
                self._end += monotonic() - start
                if events and isinstance(events[-1], Done):
                    break
                if (left := self._end - monotonic()) <= 0:
                    raise OutOfTime
                reply = loads(worker.receive(None if left == inf else left))
                if isinstance(reply, str):
                    raise Unsupported(reply)
                events = [_event(*sent) for sent in reply]


def _event(kind: str, fields: list[Any], attributes: dict[str, Any]) -> Event:
    event: Event = _EVENTS[kind](*fields)
    if attributes:
        vars(event).update(attributes)
    return event


def _parcels(tasks: Iterable[Task]) -> Iterator[list[Task]]:
    """Group consecutive tasks into lists of about PARCEL characters of JSON."""
    parcel, size = [], 0
    for task in tasks:
        parcel.append(task)
        size += 200 + (len(task.piece.text) if task.piece else 20 * sum(map(len, task.trees)))
        if size >= PARCEL:
            yield parcel
            parcel, size = [], 0
    if parcel:
        yield parcel


def _to_json(task: Task) -> list[Any]:
    trees = [(tree.to_json(), tree.title, tree.root_assumed) for tree in task.trees]
    return [task.source, task.piece, trees, task.error, task.warning]


def _from_json(source: int, piece: Any, trees: list[Any], error: str, warning: str) -> Task:
    hosts = [Tree(**data, title=title, root_assumed=assumed) for data, title, assumed in trees]
    return Task(source, Piece(*piece) if piece else None, hosts, error, warning)


def _serve() -> None:
    channel = Channel()
    requests = channel.requests()
    patterns, settings, reading = next(requests)
    channel.reply([])
    scanner = Scanner(
        [Tree(**p) for p in patterns], SearchSettings(*settings), ReadOptions(**reading)
    )
    try:
        for parcel in requests:
            for task in parcel:
                for burst in scanner.bursts(_from_json(*task)):
                    channel.reply(
                        [
                            (type(each).__name__, each, getattr(each, "__dict__", {}))
                            for each in burst
                        ]
                    )
    except Unsupported as reason:
        channel.reply(str(reason))


if __name__ == "__main__":
    _serve()
