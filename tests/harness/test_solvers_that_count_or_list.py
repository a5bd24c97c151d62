"""Solvers under test that count, list mappings, or never asked for either."""

import json
from math import factorial

import pytest
from samples import ask, star
from support import treecheck

import treecheck as tc
from treecheck.formats.instances import write_instance
from treecheck.solving.blame import judge

SIX = ask("(,)", "(,,)", "count")


def test_a_solver_gets_only_what_it_asks_for():
    def solver(instance):
        seen.append(instance)
        return tc.solve(instance)

    seen = []
    assert tc.fuzz(solver=solver, cases=150, max_nodes=10)
    assert tc.check(solver=solver, require_all=True)
    assert all(instance.basic for instance in seen)
    assert "ask for them" in tc.check(SIX, solver=solver).verdict

    seen, solver.supports = [], {"problem": "count", "features": ["closed"]}
    assert tc.fuzz(solver=solver, cases=150, max_nodes=10)
    assert {(i.problem, i.features) for i in seen} == {("count", ()), ("count", ("closed",))}


def test_without_a_solver_every_problem_is_fuzzed():
    report = tc.fuzz(cases=150, max_nodes=5, jobs=1)
    problems = {variant.split()[0] for variant in report.mix["variants"]}
    assert (report.ok, problems) == (True, {"embed", "common", "isomorphic", "count", "distance"})


def test_named_engines_get_the_unordered_variants():
    report = tc.fuzz(cases=600, max_nodes=10, engines="fast,reference", jobs=1)
    assert (report.ok, len(report.mix["variants"])) == (True, 48)


def test_a_count_is_blamed_only_on_the_word_of_two_engines():
    (finding,) = tc.check(SIX, solver=lambda _: 3, problem="count", engines="fast").findings
    assert "fast and reference, which share no logic, both count 6" in finding.reason
    mine, said = tc.Result("mine", "decided", 3), lambda name, n: tc.Result(name, "decided", n)
    for ours in ([said("fast", 6)], [said("fast", 6), said("sat", 6), said("brute", 3)]):
        assert [found.culprit for found in judge(SIX, [*ours, mine]).findings] == ["unknown"]


@pytest.mark.parametrize("problem", ["count", "embed"])
@pytest.mark.parametrize(
    ("damage", "kind"),
    [
        (lambda found: map(dict, found), None),
        (lambda found: found[1:], "missing mapping"),
        (lambda found: [], "missing mapping"),
        (lambda found: [*found[1:], found[1][::-1]], "repeated mapping"),
        (lambda found: [*found, [(0, 0), (1, 1), (2, 1)]], "invalid mapping"),
        (lambda found: 6, "garbage"),
    ],
)
def test_a_list_of_mappings_is_checked(damage, kind, problem):
    def solver(instance):
        return {"mappings": damage(list(tc.mappings(instance)))}

    report = tc.check(ask("(,)", "(,,)", problem), solver=solver, problem=problem)
    assert [finding.kind for finding in report.findings] == [kind] * bool(kind)
    assert report.ok == (kind is None)


def test_a_count_of_many_digits_survives_every_pipe_and_file(tmp_path):
    leaves = star("", 2000)
    write_instance(tmp_path / "c.json", ask(leaves, leaves, "count", expect=factorial(2000)))
    (tmp_path / "s.py").write_text("import math\ndef f(i):\n    return math.factorial(2000)\n")
    words = ["c.json", "--solver", "s.py:f", "--problem", "count", "--engines", "fast", "--json"]
    assert treecheck("check", *words, "--jobs", 2, cwd=tmp_path).returncode == 0
    printed = treecheck("solve", "c.json", "--json", cwd=tmp_path).stdout
    assert len(json.loads(printed, parse_int=str)["answer"]) == 5736
    assert treecheck("solve", "c.json", cwd=tmp_path).stdout.startswith("33162750924")
    assert "33162750924" in repr(tc.solve(tmp_path / "c.json"))


def test_options_that_no_family_suits_are_refused_before_any_worker_starts():
    with pytest.raises(tc.InputError, match="the family digits needs room for"):
        tc.fuzz(families="digits", max_nodes=5, cases=5, jobs=2)
