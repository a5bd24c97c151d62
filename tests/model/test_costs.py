"""Costs by label, with fractions and forbidden renames: from the user's input to the answer."""

import json
import pickle
import shlex
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import permutations
from math import inf
from random import Random

import numpy as np
import pytest
from pysat.formula import CNF
from pysat.solvers import Solver
from samples import ask

import treecheck as tc
from treecheck.cli.main import main
from treecheck.formats.instances import write_instance
from treecheck.harness.shrink import shrink
from treecheck.model.costs import COSTS, as_costs, varying

TABLE = {
    "delete": 1,
    "insert": 1,
    "rename": 1.5,
    "by_label": {"a": {"delete": 2, "insert": 0.5, "rename": {"b": 0.25, "c": None}}},
}
ENGINES = ["fast", "reference", "brute", "sat", "cpsat", "ilp"]
SOLVE = ["solve", "{r{a}{a}}", "{r{b}{c}}", "--problem", "distance"]


def priced(pattern, host, costs, ordered=True):
    return ask(pattern, host, "distance", costs=costs, ordered=ordered)


def test_the_three_functions_follow_the_table():
    case = priced("(a,b)r", "(a,b,c)r", TABLE)
    assert [case.delete_cost(u) for u in range(3)] == [1, 2, 1]
    assert [case.insert_cost(v) for v in range(4)] == [1, 0.5, 1, 1]
    assert [case.rename_cost(1, v) for v in range(4)] == [1.5, 0, 0.25, inf]
    assert case.rename_cost(2, 1) == 1.5
    assert tuple(case.costs) == (1, 1, 1.5)
    assert case.costs != (1, 1, 1.5) == priced("a", "a", "1,1,1.5").costs
    assert pickle.loads(pickle.dumps(case)) == case


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("pattern", "host", "costs", "answer"),
    [
        ("(a,a)r", "(b,c)r", TABLE, 3.25),
        ("(b,c)r", "(a,a)r", TABLE, 3),
        ("(a,b,c)r", "r", (0.1, 1, 1), 0.3),
        ("(a)r", "(b)r", (0.5, 0.5, None), 1),
        ("(a,a)r", "(b)r", (10**12, 1, 0.000001), Decimal("1000000000000.000001")),
        ("(a,a)r", "(b)r", (10**400, 1, None), 2 * 10**400 + 1),
    ],
)
def test_each_engine_is_exact(pattern, host, costs, answer, engine):
    result = tc.solve(priced(pattern, host, costs), engine=engine)
    assert (result.answer, type(result.answer)) == (answer, type(answer))


@pytest.mark.parametrize(
    ("costs", "version"),
    [((2, 1, 3), 3), ((2.0, 1, 3), 3), ((1, 1, 0.5), 4), ((1, 1, None), 4), (TABLE, 4)],
)
def test_the_new_format_is_written_only_when_needed(costs, version, tmp_path):
    case = priced("a", "b", costs)
    write_instance(tmp_path / "case.json", case)
    assert json.loads((tmp_path / "case.json").read_text())["format"] == f"treecheck/{version}"
    assert tc.read(tmp_path / "case.json") == case


def test_a_number_too_long_for_a_float_survives_a_file(tmp_path, capsys):
    long = Decimal("123456789012345.000001")
    write_instance(tmp_path / "case.json", replace(priced("a", "b", (long, 0, None)), expect=long))
    assert main(["solve", str(tmp_path / "case.json"), "--engine", "all", "--json"]) == 0
    assert '"answer": 123456789012345.000001' in capsys.readouterr().out


def test_functions_are_tabulated_for_the_trees_at_hand():
    def rename(a, b):
        return inf if b == "no" else np.float32(1 / 3)

    case = priced("(one,three)r", "(four,no)r", {"delete": len, "rename": rename})
    assert (case.delete_cost(2), case.rename_cost(1, 1), case.rename_cost(1, 2)) == (
        5,
        0.333333,
        inf,
    )
    assert tc.Instance.from_json(case.to_json()) == case
    assert replace(case, pattern=tc.read("seventy;")).delete_cost(0) == 7
    with pytest.raises(tc.InputError, match=r"costs: delete\('r'\): must be at least 0, not -1"):
        priced("r", "r", (lambda _: -1, 1, 1))
    with pytest.raises(tc.InputError, match="a run takes no functions"):
        tc.fuzz(costs=(len, 1, 1), cases=1)


@pytest.mark.parametrize(
    ("costs", "complaint"),
    [
        ("1,1,-0.5", "rename: must be at least 0, not -0.5"),
        ("1,1,0.1234567", "rename: 0.1234567 has more than 6 decimal places"),
        ("1,x,1", "insert: must be a number, not 'x'"),
        ("nan,1,1", "delete: must be a number"),
        ("null,1,1", "delete: only a rename can be forbidden"),
        ("1,1", "expected three numbers"),
        ("nothing.json", "which is no file"),
        ('{"delete": true}', "delete: must be a number, not True"),
        ('{"delete": 1e999999999}', "delete: must be a number"),
        ('{"delete": 1, "delete": 2}', "appears twice"),
        ('{"by_label": {"a": {"rename": 2}}}', "by_label: 'a': rename: expected an object"),
        ('{"by_label": {"a": {"remove": 2}}}', "by_label: 'a': remove: unknown key"),
        ('{"by_label": {"a": {"rename": {"b": "1"}}}}', "'a': rename: 'b': must be a number"),
        ('{"delete": 1,}', "line 1, column 1"),
    ],
)
def test_a_bad_cost_gets_one_message(costs, complaint, capsys):
    assert main([*SOLVE, "--costs", costs]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert complaint in message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_costs_warns_of_a_label_that_neither_tree_has(encoding, tmp_path, capsys):
    table = TABLE | {"by_label": TABLE["by_label"] | {"Ä": {"delete": 3}}}
    (file := tmp_path / "costs.json").write_text(json.dumps(table, ensure_ascii=False), encoding)
    assert main([*SOLVE, "--costs", str(file)]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("3.25: ")
    assert err.splitlines() == [
        "treecheck: warning: costs: by_label: neither tree has the label 'Ä'"
    ]
    with pytest.warns(tc.InputWarning, match="neither tree"):
        assert tc.solve(*SOLVE[1:3], problem="distance", costs=file).answer == 3.25


def test_an_instance_cannot_name_a_file(tmp_path):
    (file := tmp_path / "costs.json").write_text("{}")
    with pytest.raises(tc.InputError, match="expected three numbers"):
        tc.Instance.from_json(priced("a", "a", TABLE).to_json() | {"costs": str(file)})


@pytest.mark.parametrize(("limit", "satisfiable"), [("3.25", True), ("3.249999", False)])
def test_an_export_is_in_the_common_unit(limit, satisfiable, capsys):
    flags = ["--costs", json.dumps(TABLE), "--to", "cnf", "--at-most", limit]
    assert main(["export", *SOLVE[1:], *flags]) == 0
    text = capsys.readouterr().out
    assert "in units of 0.25" in text
    with Solver(bootstrap_with=CNF(from_string=text).clauses) as solver:
        assert solver.solve() is satisfiable


@pytest.mark.parametrize(
    ("costs", "reply", "kind"),
    [
        ((0.1, 1, 1), 0.1 + 0.1 + 0.1, None),
        ((0.1, 1, 1), Fraction(3, 10), None),
        ((0.1, 1, 1), (0.1 + 0.1 + 0.1, [(0, 0)]), None),
        ((10**15, 1, 1), 3e15 + 64, None),
        ((0.1, 1, 1), 0.300001, "wrong answer"),
        ((0.1, 1, 1), 0.3000001, "garbage"),
        ((10**15, 1, 1), 3 * 10**15 + 1, "wrong answer"),
        ((0.1, 1, 1), float("nan"), "garbage"),
        ((0.1, 1, None), (0.3, [(1, 0)]), "invalid mapping"),
    ],
)
def test_a_float_is_right_only_within_rounding(costs, reply, kind):
    case = priced("(a,b,c)r", "r", costs)
    report = tc.check(case, solver=lambda _: reply, costs=costs, ordered=True)
    assert [finding.kind for finding in report.findings] == [kind] * bool(kind)
    assert report.ok == (kind is None)


def sent(**options):
    cases = []

    def solver(case):
        cases.append(case)
        raise tc.Unsupported

    tc.fuzz(solver=solver, cases=150, max_nodes=6, ordered=True, **options)
    return cases


@pytest.mark.parametrize("kinds", ["any", "by-label", "fractions", "fractions,forbidden"])
def test_a_run_varies_only_the_kinds_that_are_asked_for(kinds):
    cases = sent(costs=kinds)
    assert {kind for case in cases for kind in case.costs.kinds} == set(kinds.split(",")) - {"any"}
    assert all(cost == inf or cost * 8 % 1 == 0 for case in cases for cost in case.costs.amounts())


def test_a_metric_holds_on_the_nodes_of_every_case():
    cases = sent(costs="by-label,fractions,forbidden,metric")
    assert any(len(case.costs.kinds) == 3 for case in cases)
    for case in cases:
        labels = sorted({*case.pattern.labels, *case.host.labels})
        star = tc.Tree([-1] + [0] * (len(labels) - 1), labels)
        both = replace(case, pattern=star, host=star)

        def edit(a, b, both=both):
            if a is None or b is None:
                return both.insert_cost(b) if a is None else both.delete_cost(a)
            cost = both.rename_cost(a, b)
            return both.delete_cost(a) + both.insert_cost(b) if cost == inf else cost

        for a, b, c in permutations([*range(len(labels)), None], 3):
            assert 0 < edit(a, c) == edit(c, a) <= edit(a, b) + edit(b, c)


@pytest.mark.parametrize(
    ("costs", "symmetric", "metric"),
    [
        ((1, 1, 2), True, True),
        ((1, 1, 3), True, False),
        ((1, 2, 1), False, False),
        ({"by_label": {"a": {"rename": {"b": 2}}}}, False, False),
        ({"by_label": {"a": {"delete": 3, "insert": 3}}}, True, False),
    ],
)
def test_a_setting_refuses_costs_that_break_it(costs, symmetric, metric):
    assert COSTS.allows("by-label,symmetric", as_costs(costs)) == symmetric
    assert COSTS.allows("by-label,metric", as_costs(costs)) == metric
    assert COSTS.allows("any", as_costs(costs)) == isinstance(costs, tuple)


def test_the_shrinker_keeps_only_the_entry_that_matters():
    costs = varying.drawn(Random(3), list("abcr"), ("by-label", "fractions", "forbidden"))
    costs = costs.by_label(costs.deletes | {"b": 7.375}, costs.inserts, costs.renames)
    case = priced("((b)a,c)r", "(c,a)r", costs)

    def fails(case):
        return len(set(map(case.delete_cost, range(len(case.pattern))))) > 1

    small = shrink(case, fails)
    assert (len(small.pattern), len(small.host)) == (2, 1)
    assert sorted(small.costs.amounts()) == [1, 1, 1, 2]


def test_a_solver_that_ignores_the_table_is_caught_and_replayed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plain.py").write_text(
        "import treecheck as tc\n"
        "def solve(case):\n"
        "    return tc.solve(case, costs=tuple(case.costs)).answer\n"
    )
    options = {"costs": "by-label,fractions", "ordered": True, "max_nodes": 6, "out": "out"}
    (finding, *_) = tc.fuzz(solver="plain.py:solve", fail_fast=True, jobs=1, **options).findings
    assert len(list(finding.instance.costs.amounts())) == 4
    assert main(shlex.split(finding.replay)[1:]) == 1
