"""For `common` and `distance`, a solver's mapping has a value of its own."""

from types import SimpleNamespace

import pytest
from samples import ask

import treecheck as tc

COMMON = ask("(a,b)r", "(a,c)r", "common", "root", "exact")
DISTANCE = ask("(a)r", "(b)r", "distance", "root", "exact", costs=(1, 1, 0.3))
BEST = [(0, 0), (1, 1)]


def findings(case, reply):
    declared = {"problem": case.problem, "costs": "fractions" if case is DISTANCE else None}
    report = tc.check([case], solver=lambda _: reply, jobs=1, **declared)
    assert report.ok == (not report.findings)
    return report.findings


def kinds(case, reply):
    return [finding.kind for finding in findings(case, reply)]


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


@pytest.mark.parametrize(
    ("case", "reply", "kind", "words"),
    [
        (DISTANCE, (1, BEST), "wrong answer", "answered 1, but the right answer is 0.3, as its"),
        (COMMON, (1, BEST), "wrong answer", "answered 1, but the right answer is 2, as its"),
        (DISTANCE, (0.3, BEST[:1]), "invalid mapping", "0.3 is right; its mapping achieves only 2"),
        (COMMON, (3, BEST[:1]), "invalid mapping", "3 is wrong, as the right one is 2; its"),
    ],
)
def test_a_finding_says_which_part_is_wrong(case, reply, kind, words):
    (finding,) = findings(case, reply)
    assert finding.kind == kind
    assert words in finding.reason
