"""A function gets its cases in batches, and each failure is still pinned on its case."""

import pytest

import treecheck as tc
from treecheck.harness.solvers.imported import FunctionSolver

RUN = {"max_nodes": 5, "problem": "embed", "mode": "root", "jobs": 1, "shrink_budget": 0}
SOLVER = """
import os, time
import treecheck as tc

def solve(case):
    with open("journal", "a") as journal:
        print(case.pattern, case.host, file=journal)
    if (case.pattern.parents, case.host.parents) == ((-1, 0, 1, 2, 3), (-1, 0, 0, 0, 0)):
        {}
    return tc.solve(case).answer
"""


@pytest.fixture
def lengths(tmp_path, monkeypatch):
    def send_ahead(solver, cases):
        send(solver, cases)
        seen.append(solver.ahead)

    seen, send = [], FunctionSolver.send_ahead
    monkeypatch.setattr(FunctionSolver, "send_ahead", send_ahead)
    monkeypatch.chdir(tmp_path)
    return seen


@pytest.mark.parametrize(
    ("deed", "kind"),
    [
        ("return True", "wrong answer"),
        ("os._exit(3)", "crash"),
        ("time.sleep(100)", "hang"),
        ("raise KeyError", "exception"),
    ],
)
@pytest.mark.slow
def test_only_the_case_at_fault_fails(deed, kind, lengths, tmp_path):
    (tmp_path / "mine.py").write_text(SOLVER.format(deed))
    report = tc.exhaust(solver="mine.py:solve", timeout=1, **RUN)
    (finding,) = report.findings
    assert (finding.kind, finding.instance.host.degree) == (kind, 4)
    assert (report.outcomes["failed"], report.outcomes["confirmed"]) == (1, 17 * 17 - 1)
    assert max(lengths) > 4


def test_a_slow_call_ends_its_batch_and_no_case_is_sent_twice(lengths, tmp_path):
    (tmp_path / "mine.py").write_text(SOLVER.format("time.sleep(0.2)"))
    assert tc.exhaust(solver="mine.py:solve", **RUN).ok
    calls = (tmp_path / "journal").read_text().splitlines()
    assert len(calls) == len(set(calls)) == 17 * 17


def test_a_second_engine_runs_only_if_it_is_named_or_needed():
    run = RUN | {"max_nodes": 3, "solver": lambda case: tc.solve(case)}
    assert tc.exhaust(**run).columns["reference"]["right"] == 0
    assert tc.exhaust(**run, engines="fast,reference").columns["reference"]["right"] == 16
    counted = tc.exhaust(**run | {"problem": "count"})
    assert (
        counted.columns["reference"]["right"] == counted.mix["variants"]["count root ignore"]["yes"]
    )
