"""Order, descendants and distance: the kernel confirms the right answer, and no other."""

import json
from contextlib import closing
from dataclasses import replace
from itertools import product
from random import Random

import pytest
from kernel.exchanges import damaged, proof_of, verdicts
from samples import ask, path, random_tree, with_order_or_skips
from support import PUBLIC_DATA, needs_kernel, needs_public_data

import treecheck as tc
from treecheck.checker import value_of
from treecheck.kernel import cases
from treecheck.kernel.process import Kernel
from treecheck.kernel.statement import Statement
from treecheck.model import Unsupported

pytestmark = [needs_kernel, pytest.mark.filterwarnings("ignore:costs. by_label")]


@pytest.fixture(scope="module")
def kernel():
    with closing(Kernel()) as kernel:
        yield kernel


def claim_of(case, engine="brute"):
    result = tc.solve(case, engine=engine)
    return {"answer": result.answer, "mapping": result.mapping or []}


def with_costs_by_label(seed, nodes):
    rng = Random(seed)
    labels, prices = ["", "a", "b", "-", r"\-"], [0, 0.1, 0.25, 1, 3]

    def own():
        renames = {other: rng.choice([*prices, None]) for other in rng.sample(labels, 2)}
        return {"delete": rng.choice(prices), "insert": rng.choice(prices), "rename": renames}

    costs = {"rename": rng.choice([1, 0.5, None]), "by_label": {a: own() for a in labels[1:]}}
    trees = [random_tree(rng, rng.randint(1, nodes), labels) for _ in range(2)]
    rule = ["exact", "wildcard", "regex", "ignore"][seed % 4]
    return tc.Instance(*trees, "distance", "root", rule, ordered=rng.random() < 0.5, costs=costs)


def solved(seeds, nodes):
    """With answers by brute force. A count above 0 is proved in another way."""
    for seed in range(seeds):
        case = with_order_or_skips(seed, nodes) if seed % 6 else with_costs_by_label(seed // 6, 5)
        claim = claim_of(case)
        if not (case.problem == "count" and claim["answer"]):
            yield case, claim


def false_claims(case, claim):
    """Each has as good a mapping as there is, so that as little as possible is wrong with it."""
    answer, mapping = claim["answer"], claim["mapping"]
    if case.problem == "distance":
        unit = case.costs.from_units(1)
        for dropped in range(len(mapping)):
            fewer = mapping[:dropped] + mapping[dropped + 1 :]
            if (cost := value_of(case, fewer)) != answer:
                yield {"answer": cost, "mapping": fewer}
        if answer:
            yield claim | {"answer": round(answer - unit, 6)}
    elif case.problem == "common":
        by_depth = sorted(mapping, key=lambda pair: case.pattern.depths[pair[0]])
        yield {"answer": abs(answer - 1), "mapping": by_depth[:-1]}
    elif answer:
        yield {"answer": False, "mapping": []}


def test_true_claims_are_confirmed_and_false_ones_rejected(kernel):
    rejected = 0
    for case, claim in solved(500, 7):
        assert kernel.confirms(case, claim, 60), case.to_json()
        for lie in false_claims(case, claim):
            assert not kernel.confirms(case, lie, 60), case.to_json()
            rejected += 1
    assert rejected > 400


@pytest.mark.slow
def test_damaged_proofs():
    rng, exchanges = Random(0), []
    for case, claim in solved(400, 6):
        for lie in list(false_claims(case, claim))[:1]:
            statement = Statement(case, lie["answer"]).line
            exchanges += [(statement, each) for each in damaged(proof_of(case, lie), rng)]
    seen = verdicts(exchanges)
    assert set(seen) == {"rejected", "rejected: malformed"}
    assert seen.count("rejected") > 10_000


def test_proofs_of_other_instances():
    known = list(solved(150, 4))
    proofs = [proof_of(case, claim) for case, claim in known]
    lies = [
        Statement(c, lie["answer"]).line for c, claim in known for lie in false_claims(c, claim)
    ]
    assert len(lies) > 100
    assert set(verdicts(product(lies, proofs))) == {"rejected"}


def test_proofs_under_other_costs_or_another_order():
    exchanges = []
    for case, claim in solved(600, 7):
        others = [replace(case, ordered=not case.ordered)]
        if case.problem == "distance":
            others += [replace(case, costs=costs) for costs in ((1, 1, 1), (2, 1, 1), (1, 1, 0))]
        elif case.pattern.descendants:
            others.append(replace(case, pattern=case.pattern.but(descendants=None)))
        elif case.problem == "embed" and len(case.pattern) > 1:
            others.append(case.asking(descendants=True))
        for other in others:
            if isinstance(claim["answer"], int) and claim_of(other)["answer"] != claim["answer"]:
                exchanges.append((Statement(other, claim["answer"]).line, proof_of(case, claim)))
    assert len(exchanges) > 200
    assert set(verdicts(exchanges)) == {"rejected"}


@pytest.mark.parametrize(
    ("case", "answer", "mapping"),
    [
        (ask("(a,b)", "(b,a)", "embed", "root", "exact", ordered=True), True, [0, 2, 1]),
        (ask("(,)", "(())").asking(descendants=True), True, [0, 1, 2]),
        (ask("(())", "(,)").asking(descendants=True), True, [0, 1, 2]),
        (ask("(,)", "(())", "distance"), 0, [0, 1, 2]),
        (ask("(a,b)", "(b,a)", "distance", ordered=True), 0, [0, 2, 1]),
        (ask("a", "b", "distance", costs={"rename": None}), 0, [0]),
    ],
    ids=["order", "a sibling inside", "not below", "ancestry", "order of edits", "forbidden"],
)
def test_a_mapping_that_breaks_one_rule(kernel, case, answer, mapping):
    assert not kernel.confirms(case, {"answer": answer, "mapping": list(enumerate(mapping))}, 60)


def test_proofs_with_case_splits(kernel, monkeypatch):
    sides, numbers = set(), cases.Split.numbers
    monkeypatch.setattr(cases.Split, "numbers", lambda s: sides.add(s.side) or numbers(s))
    for seed in range(12):
        rng = Random(seed)
        case = tc.Instance(*(random_tree(rng, 22, "abc") for _ in range(2)), "distance")
        claim = claim_of(case, "ilp")
        assert kernel.confirms(case, claim, 60)
        assert not kernel.confirms(case, next(false_claims(case, claim)), 60)
    assert sides == {0, 1}


def test_a_distance_of_thousands_of_digits(kernel):
    case = ask("(a,b)", "(a)", "distance", costs=(10**5000 + 1, 1, 1))
    assert kernel.confirms(case, {"answer": 10**5000 + 1, "mapping": [[0, 0], [1, 1]]}, 60)
    assert not kernel.confirms(case, {"answer": 10**5000, "mapping": [[0, 0], [1, 1]]}, 60)


def test_a_proof_that_is_too_large_is_left_out(kernel):
    case = tc.Instance(path(3000), path(3001), "distance", ordered=True)
    with pytest.raises(Unsupported, match="too large"):
        kernel.confirms(case, {"answer": 1, "mapping": [[u, u] for u in range(3000)]}, 60)


@needs_public_data
@pytest.mark.slow
def test_the_public_distances(kernel):
    lines = (PUBLIC_DATA / "bracket" / "ted_test_data.txt").read_text().splitlines()
    known = []
    for *texts, distance in (lines[i + 1 : i + 4] for i, s in enumerate(lines) if s[:1] == "#"):
        trees = [tc.read(text, format="bracket") for text in texts]
        known.append(tc.Instance(*trees, "distance", ordered=True, expect=float(distance)))
    assert len(known) == 81
    stored = (PUBLIC_DATA / "questions" / "distances.jsonl").read_text().splitlines()
    for case in known + [tc.Instance.from_json(json.loads(line)) for line in stored]:
        assert kernel.confirms(
            case, {"answer": case.expect, "mapping": tc.solve(case).mapping}, 300
        )
