"""Unordered distance by the method for similar trees, forced on pairs that others can answer."""

import csv
from collections import Counter
from random import Random

import pytest
from distance_cases import case_of, edited, grown
from support import PUBLIC_DATA, needs_public_data

import treecheck as tc
from treecheck.checker import value_of
from treecheck.model import Clock, Options, OutOfTime
from treecheck.model.costs import Costs
from treecheck.oracles import split
from treecheck.oracles.savings import priced, saving
from treecheck.oracles.split import relaxation, top_down
from treecheck.oracles.split.kinds import Kinds
from treecheck.oracles.split.subproblems import Subproblems
from treecheck.oracles.split.top_down import TopDown
from treecheck.solving.engines import run_engine


def finished(case):
    method = TopDown(case, Options(), Clock())
    method.run()
    cost, mapping = priced(case, method.mapping())
    assert value_of(case, mapping) == cost == method.lower_bound
    return method, cost


@pytest.fixture(params=["splitting", "by programs"])
def each_step(request, monkeypatch):
    """Make small pairs take the steps that are meant for large ones."""
    monkeypatch.setattr(relaxation, "_FEW_PAIRS", 0)
    if request.param == "splitting":
        monkeypatch.setattr(top_down, "_FEW_NODES", 0)
    return request.param


@pytest.mark.parametrize(("engine", "most"), [("brute", 5), ("reference", 9)])
def test_it_agrees_with_the_other_engines(each_step, engine, most):
    steps = Counter()
    for seed in range(200):
        case = case_of(seed, most)
        method, cost = finished(case)
        assert cost == run_engine(engine, case).answer, seed
        steps.update(type(forests.reason).__name__ for forests in method._forests.values())
    assert steps["Cancelled"]
    assert steps["Split" if each_step == "splitting" else "Priced"]


def test_it_agrees_with_bottom_up_where_it_must_branch(each_step):
    branched = 0
    for seed in range(30):
        case = case_of(seed, 30)
        method, cost = finished(case)
        bottom_up = Subproblems(case, Options(), Clock())
        bottom_up.fill(exactly=True)
        assert cost == priced(case, bottom_up.mapping())[0], seed
        branched += method.stats["branched"]
    assert branched


def test_the_table_of_savings_and_its_tariffs_fit_the_costs():
    for seed in range(150):
        case = case_of(seed, 9)
        kinds = Kinds(case, Clock())
        table, tariffs = kinds.savings(kinds.ours, kinds.theirs), kinds.tariffs()
        for u, x in enumerate(kinds.ours):
            for v, y in enumerate(kinds.theirs):
                assert table[u, v] == max(0, saving(case, u, v)), seed
                for ours, theirs, shared in tariffs:
                    assert min(ours[x], theirs[y], shared[x] * (x == y)) >= 0, seed
                    assert table[u, v] <= ours[x] + theirs[y] + shared[x] * (x == y), seed


@pytest.mark.parametrize(
    ("costs", "right"),
    [
        (Costs(5, 5, 9).by_label({}, {}, {"f": {"x": 1}, "x": {"g": 1}}), 2),
        (Costs(5, 5, 9).by_label({"x": 0}, {}, {"f": {"x": 1}}), 6),
        (Costs(5, 5, 9).by_label({}, {"x": 0}, {"x": {"g": 1}}), 6),
    ],
)
def test_equal_subtrees_are_not_cancelled_where_a_detour_pays(monkeypatch, costs, right):
    trees = (tc.Tree([-1, 0, 0], labels) for labels in ("rfx", "rxg"))
    case = tc.Instance(*trees, "distance", costs=costs)
    monkeypatch.setattr(top_down, "_FEW_NODES", 0)
    assert finished(case)[1] == right == tc.solve(case, engine="brute").answer
    monkeypatch.setattr(Kinds, "cancelling", lambda kinds: [True] * len(kinds))
    assert finished(case)[1] == 9


def test_a_poor_suggestion_changes_no_answer(monkeypatch):
    lazy = f"{relaxation.SUGGESTING} dual_feasibility_tolerance: 0.3"
    right = [finished(case_of(seed, 9))[1] for seed in range(60)]
    for parameters in (lazy, f"{lazy} max_number_of_iterations: 1"):
        monkeypatch.setattr(relaxation, "SUGGESTING", parameters)
        assert [finished(case_of(seed, 9))[1] for seed in range(60)] == right


def test_a_large_tree_with_few_edits_takes_few_programs():
    rng = Random(1)
    labels = [str(number) for number in range(5_000)]
    parents = [-1, *map(rng.randrange, range(1, 5_000))]
    renamed = [f"new {label}" if int(label) % 1_000 == 7 else label for label in labels]
    result = tc.solve(tc.Tree(parents, labels), tc.Tree(parents, renamed), problem="distance")
    assert (result.answer, result.stats["programs"]) == (5, 0)


class Polls(Clock):
    """Runs out after a number of polls."""

    def __init__(self, polls):
        super().__init__()
        self.polls = polls

    def check(self):
        super().check()
        if self.ticks > self.polls:
            raise OutOfTime


def hard_case():
    rng = Random(3)
    pattern = grown(rng, 70, "abc")
    return tc.Instance(pattern, edited(rng, pattern, 8, "abc"), "distance")


def test_a_time_out_has_true_bounds():
    case, clock, bounds = hard_case(), Clock(), []
    forced = Options(table=True)
    right = split.solve(case, forced, clock).value
    for polls in range(0, clock.ticks, clock.ticks // 8):
        try:
            assert split.solve(case, forced, Polls(polls)).value == right
        except OutOfTime as stop:
            bounds.append((stop.lower_bound, value_of(case, stop.mapping)))
    assert all(lower <= right <= upper and lower < upper for lower, upper in bounds)
    assert bounds[0][0] < bounds[-1][0]
    assert bounds[0][1] > bounds[-1][1]


def test_a_limit_of_size_keeps_the_bounds():
    case = hard_case()
    with pytest.raises(tc.Unsupported, match="--max-variables") as limit:
        split.solve(case, Options(max_variables=2), Clock())
    upper_bound = value_of(case, limit.value.mapping)
    assert 0 < limit.value.lower_bound <= tc.solve(case).answer <= upper_bound < 140


@pytest.mark.slow
@needs_public_data
def test_the_public_pairs():
    folder = PUBLIC_DATA / "distances"
    with (folder / "expected.tsv").open() as lines:
        rows = [row for row in csv.DictReader(lines, delimiter="\t") if row["unordered"]]
    assert rows
    for row in rows:
        case = tc.Instance(*tc.read_all(folder / row["file"]), "distance")
        result = tc.solve(case)
        assert result.answer == value_of(case, result.mapping) == int(row["unordered"]), row["file"]
        assert result.certified
