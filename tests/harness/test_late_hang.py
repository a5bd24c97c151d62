"""A case that was sent gets its whole time limit, even past --time."""

import time

import pytest

import treecheck as tc
from treecheck.harness.campaign import dispatch, overtime, worker

ONE = {"problem": "embed", "mode": "root", "labels": "ignore", "max_nodes": 6, "engines": "fast"}


@pytest.fixture
def calls(monkeypatch):
    """The run's clock, on which each call of the solver takes a second."""
    made = []
    for module in (dispatch, worker):
        monkeypatch.setattr(module, "monotonic", lambda: float(len(made)))
    return made


def test_the_last_case_gets_the_same_limit_as_the_first(calls, monkeypatch):
    limits = []
    monkeypatch.setattr(
        "treecheck.harness.solvers.inline.under_alarm",
        lambda call, limit: limits.append(limit) or call(),
    )
    report = tc.fuzz(
        solver=lambda case: calls.append(1) or tc.solve(case), time=5, timeout=90, **ONE
    )
    assert (report.ok, limits) == (True, [90] * 5)


def test_a_hang_at_the_very_end_is_a_finding_and_the_wait_is_announced(calls, monkeypatch, recwarn):
    def solver(case):
        calls.append(1)
        if len(calls) >= 4:
            alarms[0]()
            time.sleep(300)
        return tc.solve(case)

    alarms, timer = [], overtime.Timer
    monkeypatch.setattr(overtime, "Timer", lambda _, ring: alarms.append(ring) or timer(999, ring))
    report = tc.fuzz(solver=solver, time=4, timeout=1, **ONE)
    assert [finding.kind for finding in report.findings] == ["hang"]
    assert "waiting for solver on " in str(recwarn.pop(tc.InputWarning).message)


def test_a_case_that_loses_its_worker_after_the_end_is_not_forgotten(calls, monkeypatch):
    perform = worker.Worker.perform

    def lose_the_second_task(self, task):
        if not task["start"]:
            return perform(self, task)
        calls.extend([1] * 100)
        return {"lost": "its worker was killed"}

    monkeypatch.setattr(worker.Worker, "perform", lose_the_second_task)
    report = tc.fuzz(solver=lambda case: tc.solve(case), time=50, **ONE)
    assert (report.exit_status, report.outcomes["unconfirmed"]) == (3, 1)
