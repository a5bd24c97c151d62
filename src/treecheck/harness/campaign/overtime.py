"""A warning that says what a run is still waiting for once --time is up."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from threading import TIMEOUT_MAX, Timer

from treecheck.harness.campaign.cases import Cases
from treecheck.harness.campaign.worker import Task
from treecheck.harness.judging.slowness import SECONDS
from treecheck.harness.judging.titles import title
from treecheck.harness.plan import Plan
from treecheck.model import InputWarning


@contextmanager
def announcing_overtime(
    plan: Plan, cases: Cases, running: list[Task], wait: float
) -> Iterator[None]:
    """With --time, warn of the cases still `running` if the block lasts over `wait` seconds.

    The warning comes from a timer thread, because this thread may be running the slow case itself.
    """

    def announce() -> None:
        spans = [(task["start"], task["stop"] - 1) for task in list(running) if "stop" in task]
        if where := ", ".join(f"{cases.index(a)} to {cases.index(b)}" for a, b in spans):
            titles = [title(name, plan.solvers) for name in plan.solvers]
            who, timeout = " or ".join(titles) or "an engine", plan.options.timeout
            if not timeout and plan.command == "fuzz" and plan.support.on_timeout == "decline":
                timeout = SECONDS
            limit = f"{timeout:g} s" if timeout else "4 s to 60 s, by size"
            note = f"--time is up; waiting for {who} on a case (among {where})"
            warnings.warn(f"{note}, which gets its whole limit: {limit}", InputWarning, 1)

    timer = Timer(min(wait, TIMEOUT_MAX), announce)
    if plan.time is not None:
        timer.start()
    try:
        yield
    finally:
        timer.cancel()
