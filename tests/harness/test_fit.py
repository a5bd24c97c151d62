"""Fitting a solver without an adapter, and a first try that explains itself."""

import sys
from pathlib import Path

import pytest
from samples import ask
from support import PROJECT, treecheck

import treecheck as tc
from treecheck.harness.campaign import dispatch
from treecheck.harness.template import fill
from treecheck.reports.run import finding_lines
from treecheck.reports.terminal import Style

PLANTED = Path(__file__).with_name("planted.py")
ONE = ["--problem", "embed", "--mode", "root", "--labels", "ignore"]
BOUNDS = {"min_nodes": 3, "max_nodes": 6, "max_degree": 2, "alphabet": "A,B"}


@pytest.mark.parametrize("run", [tc.fuzz, tc.exhaust])
@pytest.mark.parametrize("declared", [False, True])
def test_bounds_hold_for_every_call_even_while_shrinking(run, declared):
    def solver(instance):
        seen.extend([instance.pattern, instance.host])
        return tc.solve(instance).answer and len(instance.host) < 5

    seen, solver.supports = [], BOUNDS if declared else {}
    settings = {"max_nodes": 6} if declared else BOUNDS
    assert run(solver=solver, problem="embed", fail_fast=True, **settings).findings
    assert all(3 <= len(t) <= 6 and t.degree <= 2 and set(t.labels) <= set("AB") for t in seen)


@pytest.mark.parametrize(
    ("problem", "answer", "sure", "status"),
    [
        ("embed", lambda truth, odd: truth and odd, "yes", 0),
        ("embed", lambda truth, odd: truth and odd, "no", 1),
        ("embed", lambda truth, odd: truth or odd, "no", 0),
        ("embed", lambda truth, odd: False, "yes", 3),
        ("common", lambda truth, odd: max(0, truth - odd), "yes", 0),
        ("common", lambda truth, odd: truth + odd, "yes", 1),
    ],
)
def test_only_one_answer_may_be_a_claim(problem, answer, sure, status):
    def solver(instance):
        return answer(tc.solve(instance).answer, len(instance.host) % 2 == 1)

    settings = {"mode": "root", "labels": "ignore", "cases": 60, "max_nodes": 9, "shrink_budget": 0}
    assert tc.fuzz(solver=solver, problem=problem, one_sided=sure, **settings).exit_status == status


def test_a_template_spells_both_trees():
    text = (
        r"{pattern.nodes} {host.edge-count}\n{pattern.edges}\n{host.parents}\n{host.later-parents}"
    )
    assert fill(text, ask("(,)", "(())"), 1) == "3 2\n1 2\n1 3\n0 1 2\n1 2\n"
    assert fill(text, ask("a", "()"), 0) == "1 1\n-1 0\n0\n"
    with pytest.raises(tc.Unsupported):
        fill(text, ask("a", "a", "embed", "root", "exact"), 0)


@pytest.mark.parametrize(
    ("redirection", "base", "status"), [("", 1, 0), ("<{input}", 1, 0), ("", 0, 1)]
)
def test_a_contest_solver_needs_no_adapter(redirection, base, status):
    report = tc.fuzz(
        solver_cmd=f"{sys.executable} -S {PROJECT}/examples/contest_solver.py {redirection}",
        solver_input=r"{pattern.nodes}\n{pattern.edges}\n{host.nodes}\n{host.edges}",
        solver_base=base,
        **{"problem": "isomorphic", "mode": "root", "cases": 30, "max_nodes": 9},
        **{"shrink_budget": 0, "fail_fast": True},
    )
    assert report.exit_status == status


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("echo found: 1 # {pattern} {host}", ["{pattern}: ", "found: 1", "matched nothing"]),
        ("cat >/dev/null", ['"parents"', "(nothing)", "flush"]),
    ],
)
@pytest.mark.slow
def test_a_first_try_that_fails_alike_stops_and_explains(command, expected, tmp_path):
    # Only the command that never replies gets a short limit.
    limit = 0.1 if "flush" in expected else 200
    words = ["--solver-cmd", command, "--timeout", limit, "--shrink-budget", 0, "--jobs", 1]
    done = treecheck("fuzz", *ONE, *words, cwd=tmp_path)
    explanation = done.stdout.partition("failed alike")[2]
    assert all(part in explanation for part in (*expected, "The likely fix"))
    assert (done.returncode, int(explanation.split(" cases failed")[0].split()[-1]) <= 5) == (
        1,
        True,
    )


def test_an_adapter_that_fails_to_import_shows_where(tmp_path):
    (tmp_path / "a.py").write_text("x = 1\nimport absent_library\n")
    done = treecheck("fuzz", "--solver", "a.py:f", cwd=tmp_path)
    assert (done.returncode, 'a.py", line 2' in done.stderr) == (2, True)
    assert "functions.py" not in done.stderr


def test_a_command_that_is_not_told_the_variant_is_warned():
    with pytest.warns(tc.InputWarning, match=r"no \{problem\}, .* --problem embed\|common$"):
        tc.fuzz(solver_cmd="echo yes # {pattern} {host} {mode}", labels="ignore", cases=0)


def test_time_bounds_the_shrinking_too(monkeypatch):
    def solver(instance):
        calls.append(instance)
        return not tc.solve(instance).answer

    calls = []
    monkeypatch.setattr(dispatch, "monotonic", lambda: 100.0 * len(calls))
    report = tc.fuzz(solver=solver, problem="embed", time=50)
    assert (report.exit_status, len(calls)) == (1, 1)


def test_an_invalid_mapping_is_drawn_as_given_and_nothing_is_cut():
    long = "x" * 90
    given = {"answer": True, "mapping": [[0, 0], [1, 1], [2, 1]]}
    (finding,) = tc.check(ask("(,)", f"({long}y,)"), solver=lambda _: given).findings
    text = "\n".join(finding_lines(finding, Style(width=60)))
    assert f"#2 → {long}y#1  (fails)" in text
    assert "the pair at fault is [2, 1]" in " ".join(text.split())
    (finding,) = tc.check(ask("a", "(" + "," * 99 + ")"), solver=lambda _: False).findings
    assert "  host, 101 nodes: parents [-1, 0 x 100]" in finding_lines(finding, Style())


def test_findings_come_last_and_the_families_on_request(tmp_path):
    words = ["fuzz", "--solver", f"{PLANTED}:wrong", "--fail-fast", "--shrink-budget", 0]
    plain, verbose = (treecheck(*words, *more, cwd=tmp_path).stdout for more in ([], ["--verbose"]))
    assert (plain[:6], verbose[:6]) == ("engine", "family")
    assert plain.splitlines()[-3].startswith("  replay: ")
