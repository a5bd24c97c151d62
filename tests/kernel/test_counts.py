"""The kernel counts for itself: it confirms the right count and no other."""

from math import comb, perm
from random import Random

import pytest
from kernel.exchanges import proof_of, verdicts
from samples import ask, decorated, path, random_tree, star
from support import needs_kernel

import treecheck as tc
from treecheck.kernel.statement import Statement

pytestmark = needs_kernel


def replies(claims):
    return verdicts(
        (Statement(case, answer).line, proof_of(case, {"answer": answer}))
        for case, answer in claims
    )


def seeded_counts():
    for seed in range(400):
        case, rng = decorated(seed, 10), Random(seed)
        yield tc.Instance(case.pattern, case.host, "count", case.mode, case.labels)
        pattern, host = random_tree(rng, rng.randint(1, 5)), random_tree(rng, rng.randint(4, 11))
        skips = [u for u in pattern.order if u != pattern.root and rng.random() < seed % 3 / 2]
        mode = rng.choice(["root", "anywhere"])
        yield tc.Instance(pattern.but(descendants=skips), host, "count", mode, ordered=seed % 2 > 0)


def test_only_the_right_count_is_confirmed():
    right = [(case, tc.solve(case).answer) for case in seeded_counts()]
    positive = [(case, answer) for case, answer in right if answer]
    assert len(positive) > 250
    assert replies(positive) == [f"confirmed count {answer:x}" for _, answer in positive]
    wrong = [
        (case, claim)
        for (case, answer), (_, of_another) in zip(right[1:], right, strict=False)
        for claim in (answer - 1, answer + 1, of_another)
        if claim > 0 and claim != answer
    ]
    assert set(replies(wrong)) == {"rejected"}


def test_a_count_is_verified_without_being_certified():
    result = tc.solve("(,);", "(,,);", problem="count", kernel=True)
    assert (result.answer, result.verified, result.certified) == (6, True, False)


@pytest.mark.parametrize(
    ("case", "answer"),
    [
        (ask(star("", 40), star("", 60), "count"), perm(60, 40)),
        (ask(star("", 10), star("", 30), "count", ordered=True), comb(30, 10)),
        (
            ask(star("a,b", 20), star("a,b", 25), "count", "root", "exact"),
            perm(25, 20) ** 2,
        ),
    ],
    ids=["equal", "ordered", "two labels"],
)
def test_many_leaves(case, answer):
    assert replies([(case, answer), (case, answer + 1)]) == [
        f"confirmed count {answer:x}",
        "rejected",
    ]


def test_what_is_too_large_is_declined():
    assert replies([(tc.Instance(path(1000), path(1000), "count"), 1)]) == ["too large"]
