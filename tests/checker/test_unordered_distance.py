"""The rules on unordered distance accept `ilp`'s proofs, and nothing that is false."""

import json
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from random import Random
from runpy import run_path

import pytest
from distance_cases import case_of, drawn_costs, edited, grown
from support import PROJECT

import treecheck as tc
from treecheck.checker import Rejected, Unchecked, check_certificate
from treecheck.checker.unordered_distance import bounds, check
from treecheck.checker.unordered_distance.savings import Savings
from treecheck.model import Options
from treecheck.model.result import UNPROVED
from treecheck.oracles import split
from treecheck.oracles.savings import saving
from treecheck.solving.engines import run_engine
from treecheck.solving.evidence import with_evidence

PLANTED = run_path(str(PROJECT / "tests/kernel/planted_unordered.py"))["PLANTED"]
JUNK = [None, True, -1, 0.5, "1", [], [[]], {}, 10**400, "branch"]


def proved(case, **options):
    result = run_engine("ilp", case, Options(**options))
    assert result.certified, (result.detail, result.stats)
    return result.answer, result.certificate["steps"]


def test_every_method_proves_its_answer():
    seen = Counter()
    for seed in range(150):
        case = case_of(seed, 16 if seed % 3 else 6)
        answers = set()
        for options in [{}, {"table": True}, {"prune": False}][: 2 if seed % 3 else 3]:
            answer, steps = proved(case, **options)
            answers.add(answer)
            seen.update(step[0] for step in steps)
            cases = (each for step in steps if step[0] == "prices" for each in step[3])
            seen.update("opened" if None in c else "paired" for c in cases if c[0] == "branch")
        assert len(answers) == 1, seed
    assert set(seen) == {"tariff", "cancel", "split", "prices", "opened", "paired"}


@pytest.mark.parametrize(("name", "plant", "case", "false"), PLANTED, ids=[p[0] for p in PLANTED])
def test_each_rule_is_what_rejects_a_false_answer(monkeypatch, name, plant, case, false):
    assert run_engine("brute", case).answer < false["answer"]
    with pytest.raises(Rejected):
        check_certificate(case, false)
    plant(monkeypatch)
    check_certificate(case, false)


def damaged(steps, rng):
    steps = json.loads(json.dumps(steps))
    lists = [steps]
    for each in lists:
        lists += [item for item in each if isinstance(item, list) and item]
    for chosen in rng.choices(lists, k=rng.randint(1, 3)):
        if not chosen:
            continue
        place, roll = rng.randrange(len(chosen)), rng.random()
        if roll < 0.15:
            del chosen[place]
        elif roll < 0.25:
            chosen.insert(place, rng.choice(chosen))
        elif roll < 0.35:
            chosen[place] = rng.choice(JUNK)
        elif type(old := chosen[place]) is int:
            chosen[place] = rng.choice([0, old - 1, old + 1, old // 2, rng.randrange(6)])
    return steps


def test_no_damage_and_no_other_proof_shows_a_false_answer():
    for seed in range(70):
        rng, case = Random(seed), case_of(seed, 6)
        _, steps = proved(case, table=seed % 2 > 0)
        labels = sorted(set(case.host.labels))
        others = [replace(case, costs=drawn_costs(rng)).in_units for _ in range(2)]
        others += [replace(case, host=edited(rng, case.host, 1, labels)) for _ in range(2)]
        for other in [case, *others]:
            right = run_engine("brute", other).answer
            for attempt in [steps, *(damaged(steps, rng) for _ in range(15 * (other is case)))]:
                with pytest.raises(Rejected):
                    check(other, attempt, right + 1)


def test_made_up_steps_never_bound_a_saving_too_low():
    """Unlike damage, these are mostly well formed, and each starts from the true bounds."""
    accepted = Counter()
    for seed in range(60):
        rng, case = Random(seed), case_of(seed, 6)
        right, steps = proved(case, table=True)
        roots = [case.pattern.root], [case.host.root]
        for _ in range(20):
            u, v = rng.randrange(len(case.pattern)), rng.randrange(len(case.host))
            forests = rng.choice([roots, (0, 0)])
            leaf = [1, [u, rng.randrange(4)], [v, rng.randrange(4)]]
            branch = ["branch", *rng.choice([(u, v), (u, None), (None, v)]), rng.randrange(2)]
            step = rng.choice([
                ["cancel", *forests, [u]],
                ["split", *forests, u, v, rng.choice(["pattern", "host"])],
                ["prices", *forests, [branch, leaf, leaf]],
            ])  # fmt: skip
            attempt = [*steps, step, ["split", *roots, 0, 0, "host"]]
            with suppress(Rejected):
                check(case, attempt, right)
                accepted[step[0]] += 1
            with pytest.raises(Rejected):
                check(case, attempt, right + 1)
    assert len(accepted) == 3


def test_the_test_for_detours_is_the_triangle_inequality():
    outcomes = set()
    for seed in range(200):
        case = case_of(seed, 12)
        table = Savings(case, lambda work: None)
        us, vs = table.our_nodes, table.their_nodes
        saves = Counter({(f, g): max(0, saving(case, us[f], vs[g])) for f in us for g in vs})
        assert all(table.row(f)[g] == table.of(f, g) == saves[f, g] for f in us for g in vs)
        for x in us.keys() & vs.keys():
            ends = ((f, g) for f in [*us, None] for g in [*vs, None])
            pays = any(saves[f, x] + saves[x, g] > saves[f, g] + saves[x, x] for f, g in ends)
            assert table.detour_pays(x) == pays, seed
            outcomes.add(pays)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("steps", "complaint"),
    [
        ([["prices", [0], [0], [[1, [0, -1], []]]]], "a price is a whole number"),
        ([["prices", [0], [0], [["branch", 0, 0, 0], [1, [], []]]]], "a case is missing"),
        ([["prices", [0], [0], []]], "a case is missing"),
        ([["prices", [0], [0], [[0, [], []]]]], "is not a case"),
        ([["prices", [0] * 9, [0], []]], "larger than its tree"),
        ([["prices", [0], [0], [["branch", 0, 0, 0]] * 3_000]], "too deep"),
        ([["cancel", [0], [0], [0]]], "does not have"),
        ([["tariff", [-1, 9], [9, 9]]], "an amount is"),
        ([["split", [0], [0], 0, 0, "host"], ["tariff", [1, 1], [1, 1]]], "tariffs come before"),
    ],
)
def test_a_bad_step_is_named(steps, complaint):
    case = tc.Instance(tc.Tree([-1, 0], "ab"), tc.Tree([-1, 0], "ba"), "distance")
    with pytest.raises(Rejected, match=complaint):
        check(case, steps, 2)


def test_other_questions_are_refused():
    tree = tc.Tree([-1])
    with pytest.raises(Rejected, match="not valid for"):
        check(tc.Instance(tree, tree, "common"), [], 0)


def unrelated():
    rng = Random(2)
    return tc.Instance(grown(rng, 12, "abc"), grown(rng, 12, "abc"), "distance")


def test_the_checker_gives_up_on_too_much_work(monkeypatch):
    answer, steps = proved(unrelated())
    monkeypatch.setattr(bounds, "_MOST_WORK", 100_000)
    with pytest.raises(Unchecked):
        check(unrelated(), steps, answer)


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        ({"_PROVING_SECONDS": 1e-9, "_PROVING_TIMES": 0}, "too long to find"),
        ({"_NUMBERS_PER_VARIABLE": -1}, "too large"),
        ({"_GRACE": -1e9}, "could not be checked"),
    ],
)
def test_the_answer_comes_without_a_proof_that_is_over_a_limit(monkeypatch, limits, reason):
    answer, _ = proved(unrelated())
    for name, value in limits.items():
        monkeypatch.setattr(split, name, value)
    result = run_engine("ilp", unrelated(), Options(timeout=1e6))
    assert (result.answer, result.certified) == (answer, False)
    assert reason in result.stats[UNPROVED]


def test_reference_borrows_the_proof():
    result = run_engine("reference", unrelated())
    assert (result.status, result.certified) == ("decided", False)
    assert with_evidence(unrelated(), result, Options()).stats["certificate_from"] == "ilp"
