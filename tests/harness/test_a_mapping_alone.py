"""For `common` and `distance`, a solver may reply with nothing but its mapping."""

from types import SimpleNamespace

import pytest
from samples import ask

import treecheck as tc

COMMON = ask("(a,b)r", "(a,c)r", "common", "root", "exact")
DISTANCE = ask("(a)r", "(b)r", "distance", "root", "exact", costs=(1, 1, 0.3))
BEST = [(0, 0), (1, 1)]


def kinds(case, reply):
    declared = {"problem": case.problem, "costs": "fractions" if case is DISTANCE else None}
    report = tc.check([case], solver=lambda _: reply, jobs=1, **declared)
    assert report.ok == (not report.findings)
    return [finding.kind for finding in report.findings]


@pytest.mark.parametrize("case", [COMMON, DISTANCE])
@pytest.mark.parametrize(
    ("reply", "found"),
    [
        (BEST, []),
        (tuple(BEST), []),
        (set(BEST), []),
        (dict(BEST), []),
        ({"mapping": BEST}, []),
        (SimpleNamespace(mapping=dict(BEST)), []),
        ([(0, 0)], ["wrong answer"]),
        ({}, ["wrong answer"]),
        ([(0, 0), (1, 0)], ["invalid mapping"]),
        ([(0, 0), (1,)], ["invalid mapping"]),
        ([0, 1], ["garbage"]),
        ({"size": 2}, ["garbage"]),
    ],
)
def test_its_value_is_the_answer(case, reply, found):
    assert kinds(case, reply) == found


@pytest.mark.parametrize("problem", ["embed", "isomorphic", "count"])
def test_it_is_no_reply_to_other_problems(problem):
    assert kinds(ask("(a)r", "(a)r", problem), BEST) == ["garbage"]
