"""The steps that prove an ordered distance: they prove the true one, and nothing higher."""

from dataclasses import replace
from random import Random

import pytest
from similar_trees import edited, random_case, zigzag
from support import PUBLIC_DATA, needs_public_data

import treecheck as tc
from treecheck.checker import Rejected, Unchecked, check_certificate, value_of
from treecheck.checker.ordered_distance import check, corridor, sides
from treecheck.model import Options
from treecheck.model.result import UNPROVED
from treecheck.solving.engines import run_engine

BOTH = (False, True)
EXACT = [["forests"], *(["corridor", mirrored, swapped] for mirrored in BOTH for swapped in BOTH)]
STRINGS = [["strings", mirrored] for mirrored in BOTH]


def proves(case, step, answer):
    try:
        check(case, [step], answer)
    except Rejected:
        return False
    return True


def ask(pattern, host, **more):
    return tc.Instance(tc.read(pattern), tc.read(host), "distance", ordered=True, **more)


@pytest.mark.parametrize(("engine", "most", "seeds"), [("brute", 5, 120), ("reference", 24, 120)])
def test_each_step_proves_no_more_than_the_truth(engine, most, seeds, monkeypatch):
    too_weak = 0
    for seed in range(seeds):
        monkeypatch.setattr(corridor, "_MOST_CELLS_AT_ONCE", 1 if seed % 2 else 1 << 24)
        case = random_case(seed, most).in_units
        right = run_engine(engine, case).answer
        for step in EXACT + STRINGS:
            for false in (right + 1, 2 * right + 3, right + 10**40):
                assert not proves(case, step, false), (seed, step)
        assert all(proves(case, step, right) for step in EXACT), seed
        too_weak += not all(proves(case, step, right) for step in STRINGS)
    assert 0 < too_weak < seeds / 2


def test_the_rows_that_deep_trees_skip_hide_no_mapping():
    for seed in range(12):
        rng = Random(seed)
        tree = zigzag(60, rng)
        costs = {"by_label": {"a": {"delete": seed % 2, "insert": seed % 3}}}
        trees = edited(tree, seed, rng), edited(tree, 6, rng)
        case = tc.Instance(*trees, "distance", ordered=True, costs=costs)
        right = run_engine("reference", case).answer
        for step in EXACT[1:]:
            assert (proves(case, step, right), proves(case, step, right + 1)) == (True, False)


def test_damaged_and_borrowed_proofs_prove_nothing_false():
    rejected = 0
    for seed in range(150):
        rng, case = Random(seed), random_case(seed, 5)
        proof = run_engine("fast", case, Options(table=seed % 2 > 0, seed=seed // 2)).certificate
        mapping = [pair for pair in proof["mapping"] if rng.random() < 0.8]
        other = random_case(seed + 1, 5)
        for target in (case, replace(case, costs=other.costs), replace(other, costs=case.costs)):
            try:
                claim = {"mapping": mapping, "answer": value_of(target, mapping)}
                steps = rng.choice([proof["steps"], [rng.choice(EXACT + STRINGS)]])
                check_certificate(target, proof | target.stated() | claim | {"steps": steps})
            except Rejected:
                rejected += 1
            else:
                assert claim["answer"] == run_engine("brute", target).answer, seed
    assert 100 < rejected < 400


@pytest.mark.parametrize(
    "steps",
    [
        [],
        [[]],
        [None],
        ["forests"],
        [["forests"], ["forests"]],
        [["forests", True]],
        [[["forests"]]],
        [["strings"]],
        [["strings", 1]],
        [["corridor", False, 10**99]],
        [["corridor", *[False] * 10_000]],
        [["hall", 0, 0, -1, [], []]],
    ],
)
def test_a_malformed_step_is_rejected(steps):
    with pytest.raises(Rejected, match="step"):
        check(ask("(a)r;", "(b)r;"), steps, 1)


def test_the_steps_are_not_valid_without_order():
    case = ask("(a,b)r;", "(b,a)r;")
    assert proves(case, ["forests"], 2)
    with pytest.raises(Rejected, match="without --ordered"):
        check(replace(case, ordered=False), [["forests"]], 2)


def test_costs_near_the_ends_of_machine_integers():
    for power in (*range(24, 33), *range(56, 65)):
        case = ask("((a,b)x,c)r;", "(a,(b,c)x)r;", costs=(2**power - 1, 2**power, 2**power + 1))
        for step in EXACT:
            assert proves(case, step, 2 ** (power + 1) - 1)
            assert not proves(case, step, 2 ** (power + 1))


@pytest.mark.parametrize("limit", ["MOST_CELLS", "MOST_BYTES"])
def test_a_table_that_is_too_large_leaves_the_answer_uncertified(limit, monkeypatch):
    case = ask("((a,b)x,c)r;", "(a,(b,c)x)r;", costs=(1, 1, 1), labels="ignore")
    options = Options(table=True, seed=3)
    proof = run_engine("fast", case, options).certificate
    monkeypatch.setattr(sides, limit, 1)
    result = run_engine("fast", case, options)
    assert (result.answer, result.certified, result.certificate) == (2, False, None)
    assert "would take too" in result.stats[UNPROVED]
    with pytest.raises(Unchecked):
        check_certificate(case, proof)


def test_a_proof_is_withheld_if_there_is_no_time_to_check_it(monkeypatch):
    monkeypatch.setattr("treecheck.algorithms.fast.distance.search._CHECK_SECONDS_A_CELL", 1e6)
    result = tc.solve(ask("(a)r;", "(b)r;"), table=True, timeout=1_000)
    assert (result.status, result.answer, result.certified) == ("decided", 1, False)
    assert "time limit" in result.stats[UNPROVED]


def test_the_table_option_reaches_each_method_and_step():
    seen = set()
    for seed in range(200):
        result = run_engine("fast", random_case(seed, 9), Options(table=True, seed=seed))
        assert result.certified, seed
        seen.add((result.stats["method"], result.certificate["steps"][0][0]))
    assert {method for method, _ in seen} == {"labels", "strings", "corridor", "tables"}
    assert {step for _, step in seen} == {"strings", "corridor"}


@pytest.mark.slow
@needs_public_data
def test_the_real_pairs_are_certified_and_one_more_is_not():
    _, *rows = (PUBLIC_DATA / "distances" / "expected.tsv").read_text().splitlines()
    assert len(rows) == 12
    for name, _, ordered, *_ in (row.split("\t") for row in rows):
        case = tc.Instance(*tc.read_all(PUBLIC_DATA / "distances" / name), "distance", ordered=True)
        result = tc.solve(case)
        assert (result.answer, result.certified) == (int(ordered), True), name
        assert not proves(case, result.certificate["steps"][0], result.answer + 1), name
