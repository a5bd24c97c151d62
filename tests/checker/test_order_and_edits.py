"""The checker rejects each way to get order, ancestry or a cost wrong."""

from dataclasses import replace
from random import Random

import pytest
from samples import ask, with_order_or_skips

import treecheck as tc
from treecheck.checker import Rejected, check_mapping, check_witness

CHERRY, NESTED = "(a,b)r", "((b)a,b)r"


def descending(case):
    return replace(case, pattern=case.pattern.marked({"descendants": True}))


@pytest.mark.parametrize(
    ("case", "images", "complaint"),
    [
        (
            ask(CHERRY, CHERRY, ordered=True),
            [0, 2, 1],
            "node 1 is left of 2, but its image 2 is right",
        ),
        (
            descending(ask(CHERRY, NESTED)),
            [0, 1, 2],
            "node 1 is not above 2, but its image 1 is above",
        ),
        (
            descending(ask("((b)a)r", NESTED)),
            [0, 1, 3],
            "node 1 is above 2, but its image 1 is not",
        ),
        (descending(ask("((b)a)r", NESTED)), [0, 2, 1], "is above"),
        (descending(ask("(b)a", NESTED, "embed", "anywhere")), [1, 0], "no edge that suits"),
        (descending(ask(CHERRY, NESTED, ordered=True)), [0, 3, 2], "is left of"),
    ],
)
def test_a_wrong_mapping_is_rejected(case, images, complaint):
    with pytest.raises(Rejected, match=complaint):
        check_mapping(case, list(enumerate(images)), len(images))


def test_a_distance_must_cost_what_it_claims():
    case = ask(CHERRY, "(b,c)r", "distance", costs=(2, 3, 4))
    check_witness(case, [(0, 0), (2, 1)], 5)
    check_witness(case, [(0, 0), (1, 2), (2, 1)], 4)
    check_witness(case, [], 15)
    for asked, pairs, cost, complaint in [
        (case, [(0, 0), (2, 1)], 4, "costs 5"),
        (case, [(0, 1), (2, 2)], 13, "is above"),
        (case, [(0, 0), (1, 1), (2, 1)], 4, "used twice"),
        (replace(case, ordered=True), [(0, 0), (1, 2), (2, 1)], 4, "is left of"),
    ]:
        with pytest.raises(Rejected, match=complaint):
            check_witness(asked, pairs, cost)


def test_ordered_and_unordered_proofs_do_not_stand_for_each_other():
    case = ask(CHERRY, "(b,a)r", "embed", "root", "exact", ordered=True)
    proof = tc.solve(case).certificate
    assert tc.verify(case.pattern, case.host, proof).answer is False
    unordered = replace(case, ordered=False)
    assert "exact ordered, not embed root exact" in tc.verify(unordered, proof).reason
    assert not tc.verify(unordered, proof | {"ordered": False})
    assert not tc.verify(case, proof | {"steps": []})


def test_no_steps_prove_too_little():
    """Every pair is offered as a step, in several orders, for an answer below the right one."""
    forged = 0
    for case in (with_order_or_skips(seed, 7) for seed in range(500) if seed % 5 < 3):
        right = tc.solve(case)
        if case.pattern.descendants or not right.answer:
            continue
        leaves = [u for u, _ in right.mapping if case.pattern.parents.count(u) == 0]
        fewer = [pair for pair in right.mapping if pair[0] != (leaves or [-1])[0]]
        lower = (len(fewer), fewer) if case.problem == "common" else (False, None)
        if lower[0] == right.answer:
            continue
        pairs = [(u, v) for u in case.pattern.order[::-1] for v in case.host.order]
        proof = right.certificate | dict(zip(("answer", "mapping"), lower, strict=True))
        steps = []
        for pair in pairs + Random(0).sample(pairs, len(pairs)):
            outcome = tc.verify(case, proof | {"steps": [*steps, ["order", *pair]]})
            assert not outcome
            steps += [["order", *pair]] * (not outcome.reason.startswith("step"))
        forged += 1
    assert forged > 40


@pytest.mark.parametrize(
    "step", [["order", 0], ["order", 0, 9], ["order", -1, 0], "order", ["hall", 0, 0]]
)
def test_a_malformed_step_is_rejected(step):
    case = ask(CHERRY, "(b,a)r", "embed", "root", "exact", ordered=True)
    proof = tc.solve(case).certificate
    assert not tc.verify(case, proof | {"steps": [*proof["steps"], step]})
