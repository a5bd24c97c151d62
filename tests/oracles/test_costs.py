"""Every distance model, under costs by label that are no metric, against the definition."""

import re
from functools import cache
from itertools import combinations, product
from math import inf
from operator import mul
from random import Random

import pytest
from ortools.linear_solver.python import model_builder
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver
from samples import ask

import treecheck as tc
from treecheck.model import Clock, Options, problems
from treecheck.model.costs import Costs
from treecheck.oracles import exact
from treecheck.oracles.exact import SCALE, Row, Search
from treecheck.oracles.export import export
from treecheck.oracles.savings import Weights, saving
from treecheck.solving.engines import ENGINES, load_method

ORACLES = ["sat", "cpsat", "ilp"]
LABELS = ["a", "b", "c", ""]
DRAWS = [
    lambda rng: rng.randrange(5),
    lambda rng: rng.choice((0, 1000)),
    lambda rng: rng.randrange(3 * 10**6),
    lambda rng: rng.randrange(2**24),  # Low bits that add up to outweigh a leading one.
    lambda rng: rng.randrange(3) * 10**6 + rng.randrange(3),
    lambda rng: rng.randrange(1, 3) * 10**30 + rng.randrange(4),
    lambda rng: rng.randrange(4) * 10 ** rng.choice((0, 9, 18, 30)),
]


@cache
def drawn(seed, *labels):
    rng = Random(f"{seed} {labels}")
    if labels[0] == "rename" and rng.random() < 0.2:
        return inf
    return DRAWS[seed % len(DRAWS)](rng)


def costs_of(seed):
    deletes, inserts = ({x: drawn(seed, edit, x) for x in LABELS} for edit in ("delete", "insert"))
    renames = {x: {y: drawn(seed, "rename", x, y) for y in LABELS if y != x} for x in LABELS}
    return Costs().by_label(deletes, inserts, renames)


def case_of(seed, most=6):
    rng = Random(seed)

    def tree():
        parents = [-1, *(rng.randrange(node) for node in range(1, rng.randint(2, most)))]
        return tc.Tree(parents, rng.choices(LABELS, k=len(parents)))

    rule = rng.choice(["exact", "exact", "wildcard", "ignore"])
    ordered = rng.random() < 0.5
    costs = costs_of(seed)
    return tc.Instance(tree(), tree(), "distance", labels=rule, ordered=ordered, costs=costs)


def compatible(case, one, other):
    def relation(tree, a, b):
        a, b = tree.spans[a], tree.spans[b]
        return a.start in b, b.start in a, case.ordered and a.start < b.start

    return relation(case.pattern, one[0], other[0]) == relation(case.host, one[1], other[1])


def cost_of(case, mapping):
    deleted = set(case.pattern.order) - {u for u, _ in mapping}
    inserted = set(case.host.order) - {v for _, v in mapping}
    renames = sum(case.rename_cost(u, v) for u, v in mapping)
    return sum(map(case.delete_cost, deleted)) + sum(map(case.insert_cost, inserted)) + renames


def least_cost(case):
    mappings = [[]]
    for u in case.pattern.order:
        mappings += [
            [*mapping, (u, v)]
            for mapping in mappings
            for v in case.host.order
            if all(compatible(case, pair, (u, v)) for pair in mapping)
        ]
    return min(cost_of(case, mapping) for mapping in mappings)


def solved(engine, case, prune=True):
    answer = load_method(ENGINES[engine].method(case))(case, Options(prune=prune), Clock())
    assert all(compatible(case, *two) for two in combinations(answer.mapping, 2))
    assert cost_of(case, answer.mapping) == answer.value
    return answer.value


@pytest.mark.parametrize("engine", ORACLES)
def test_any_costs_meet_the_definition(engine):
    for seed in range(105):
        case = case_of(seed)
        assert solved(engine, case, prune=seed % 5 > 0) == least_cost(case), seed


def test_two_savings_become_small_weights_that_rank_mappings_alike():
    for costs in [(10**9, 1, 1), (1000, 1, 667), (97, 100, 131), (5, 5, 11), (0, 0, 3)]:
        case = ask("(b,b,b,b,b,b)a", "(c,c,c,c,c,c,c,c)a", "distance", "root", "exact", costs=costs)
        pairs = [(u, case.host.root) for u in case.pattern.order[:2]]
        true = [max(0, saving(case, *pair)) for pair in pairs]
        small = [Weights(case, Options(), Clock()).of(*pair) for pair in pairs]
        assert max(small) <= 14
        for numbers in product(range(-7, 8), repeat=2):
            one, other = (sum(map(mul, each, numbers)) for each in (true, small))
            assert (one > 0, one < 0) == (other > 0, other < 0)


def test_a_poor_suggestion_changes_no_answer(monkeypatch):
    lazy = f"{exact.SUGGESTING} dual_feasibility_tolerance: 0.3"
    monkeypatch.setattr(exact, "SUGGESTING", lazy)
    monkeypatch.setattr("treecheck.oracles.split.program.SUGGESTING", lazy)
    for seed in range(36):
        case = case_of(seed, 4)
        assert solved("ilp", case) == least_cost(case), seed


def weighted_clauses(text):
    """PySAT's own reader takes no weight of over 64 bits."""
    header, *lines = (line.split() for line in text.splitlines() if line[0] != "c")
    formula = WCNF()
    for weight, *literals, _ in lines:
        formula.append(list(map(int, literals)), None if weight == header[-1] else int(weight))
    return formula


def test_clauses_are_exported_for_any_costs():
    for seed in range(36):
        case = case_of(seed, 5)
        right = least_cost(case)
        for limit in (right - 1, right):
            text = export(case, "cnf", Options(), at_most=limit).text
            with Solver(bootstrap_with=CNF(from_string=text)) as solver:
                assert solver.solve() == (limit == right), seed
        text = export(case, "wcnf", Options()).text
        with RC2(weighted_clauses(text)) as solver:
            solver.compute()
            assert int(re.search(r"answer is (-?\d+)", text)[1]) + solver.cost == right, seed


@pytest.mark.parametrize("to", ["lp", "mps"])
def test_rows_are_exported_for_any_costs(to):
    for seed in range(36):
        case = case_of(seed, 5)
        text, pairs = export(case, to, Options(prune=seed % 5 > 0))
        empty = int(re.search(r"answer is (\d+)", text)[1])
        if to == "lp":
            terms = re.findall(r"\+ (\d*) ?(x\d+)", text.split("Subject To")[0])
            weights = {name: int(weight or 1) for weight, name in terms}
        else:
            weights = {x: int(weight) for x, weight in re.findall(r"(x\d+) +nodes +(\d+)", text)}
        for name, pair in pairs.items():
            assert empty - weights.get(name, 0) == cost_of(case, [pair])
        if to == "mps" and seed % len(DRAWS) < 2:
            model, solver = model_builder.Model(), model_builder.Solver("scip")
            assert model.import_from_mps_string(text)
            solver.solve(model)
            assert empty - round(solver.objective_value) == least_cost(case)


def test_the_cases_of_a_search_prove_its_optimum():
    branched = 0
    for seed in range(48):
        rng = Random(seed)
        weights = [DRAWS[seed % len(DRAWS)](rng) for _ in range(5)]
        rows = [Row(rng.sample(range(5), 3), rng.choices((1, 2, 3), k=3), 3) for _ in range(4)]
        search = Search(weights, [2] * 5, rows, 0, Clock())
        search.run()
        points = [x for x in product(range(3), repeat=5) if all(r.slack(x) >= 0 for r in rows)]
        assert search.value == max(sum(map(mul, weights, x)) for x in points)
        covered, cases = [], [case for case in search.tree if isinstance(case, exact.Case)]
        for ranges, prices, empty in cases:
            assert min(prices) >= 0
            for x in product(
                *(range(a, b + 1) for a, b in (ranges.get(i, (0, 2)) for i in range(5)))
            ):
                covered.append(x)
                bound = sum(price * row.slack(x) for price, row in zip(prices, rows, strict=True))
                worth = sum(map(mul, weights, x))
                assert bound < 0 if empty else bound < (search.value + 1 - worth) * SCALE
        assert sorted(covered) == list(product(range(3), repeat=5))
        branched += len(cases) > 1
    assert branched > 10


@pytest.mark.parametrize("engine", ORACLES)
def test_an_entry_takes_a_new_label_rule_or_refuses(engine, monkeypatch):
    monkeypatch.setitem(problems.LABEL_RULES, "made-up", problems.LabelRule("?"))
    case = ask("(b)a", "(a)b", "embed", "unrooted", "made-up")
    unordered, ordered, *_ = map(load_method, ENGINES[engine].methods.values())
    assert unordered(case, Options(), Clock()).value is True
    with pytest.raises(tc.Unsupported, match="cannot state --mode unrooted"):
        ordered(case, Options(), Clock())
