"""Whatever proof the built kernel is handed, it confirms no false claim."""

from dataclasses import replace
from itertools import product
from random import Random

import pytest
from kernel.exchanges import damaged, proof_of, verdicts
from samples import ask, decorated, random_instances
from support import needs_kernel

import treecheck as tc
from treecheck.kernel.statement import Statement

pytestmark = needs_kernel


def solved(cases):
    """With the answer by brute force, which shares nothing with the proof."""
    for case in cases:
        if case.problem != "count":
            certificate = tc.solve(case, engine="reference").certificate
            yield case, tc.solve(case, engine="brute").answer, certificate


def lies(answer):
    return [not answer] if isinstance(answer, bool) else {abs(answer - 1), answer + 1}


@pytest.mark.slow
def test_damaged_proofs():
    rng, exchanges = Random(0), []
    cases = [*random_instances(54, 7), *(decorated(seed, 7) for seed in range(144))]
    for case, answer, certificate in solved(cases):
        for lie in lies(answer):
            # The shapes and the steps are right, and the mapping has the size that is claimed.
            mapping = (certificate["mapping"] or [])[: case.mapping_size(lie)]
            proof = proof_of(case, certificate | {"answer": lie, "mapping": mapping})
            statement = Statement(case, lie).line
            exchanges += [(statement, each) for each in damaged(proof, rng)]
    seen = verdicts(exchanges)
    assert set(seen) == {"rejected", "rejected: malformed"}
    assert seen.count("rejected") > 20_000


def test_proofs_of_other_instances():
    exchanges, honest = [], []
    for variant in product(("embed", "common"), ("root", "anywhere", "unrooted"), ["exact"]):
        known = list(solved(random_instances(40, 4, [variant])))
        proofs = [proof_of(case, certificate) for case, _, certificate in known]
        for (case, answer, _), own in zip(known, proofs, strict=True):
            honest.append((Statement(case, answer).line, own))
            exchanges += product([Statement(case, lie).line for lie in lies(answer)], proofs)
    assert all(line.startswith("confirmed ") for line in verdicts(honest))
    assert set(verdicts(exchanges)) == {"rejected"}


def test_proofs_of_the_same_trees_under_another_question():
    exchanges = []
    for case, answer, certificate in solved(decorated(seed, 7) for seed in range(600)):
        others = [replace(case, mode=mode) for mode in ("root", "anywhere", "unrooted")]
        others += [
            replace(case, labels="ignore"),
            replace(case, pattern=case.pattern.but(closed=())),
        ]
        for other in others:
            if tc.solve(other, engine="brute").answer != answer:
                exchanges.append((Statement(other, answer).line, proof_of(case, certificate)))
    assert len(exchanges) > 200
    assert set(verdicts(exchanges)) == {"rejected"}


@pytest.mark.parametrize(
    ("parents", "verdict"),
    [
        ("3 0 1 0 1 1", "confirmed embed true"),
        ("3 0 0 1 1", "rejected"),
        ("3 0 1 2 1 1", "rejected"),
        ("3 0 1 0 1 2", "rejected"),
        ("3 0 1 0 1 3", "rejected"),
        ("3 1 2 1 0 1 1", "rejected"),
    ],
    ids=["a path", "two roots", "a cycle", "a loop", "no such parent", "no root"],
)
def test_the_host_must_be_a_tree(parents, verdict):
    statement = f"1 0 0 0 {parents} 0 0 0 0 0 0 0 0 1"
    hints = ([0, 1, 0, 0, 3, *depths, 1, 0, 0, *[0] * 15] for depths in product(range(4), repeat=3))
    assert min(verdicts((statement, proof) for proof in hints)) == verdict


def test_it_prints_the_claim_that_it_confirmed():
    cases = [ask("(,)", "(())", problem) for problem in ("embed", "common", "isomorphic")]
    exchanges = [(Statement(c, answer).line, proof_of(c, p)) for c, answer, p in solved(cases)]
    claims = ["embed false", "common 2", "isomorphic false"]
    assert verdicts(exchanges) == [f"confirmed {claim}" for claim in claims]
