"""The options that attach a solver as its author wrote it."""

import json
import os
import shutil
import subprocess
import sys
import time
import venv
from glob import glob

import pytest
from samples import ask
from support import treecheck

import treecheck as tc
from treecheck.harness.judging import panel
from treecheck.harness.judging.titles import title
from treecheck.reports.html import report_page

ONE = {"problem": "embed", "mode": "root", "labels": "ignore"}
FLAGS = [f"--{key}={value}" for key, value in ONE.items()]
APART = """
import importlib.util, sys
import treecheck

def solve(case):
    assert isinstance(case, treecheck.Instance) and not importlib.util.find_spec("numpy")
    if case.host.height > 5:
        raise treecheck.Unsupported
    return len(case.pattern.children[case.pattern.root]) <= case.host.degree

solve.supports = {"labels": ["ignore", "regex"]}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def replays(finding):
    path = f"{os.path.dirname(sys.executable)}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(finding.replay, shell=True, env={"PATH": path}, capture_output=True)
    return done.returncode == 1 and finding.kind.encode() in done.stdout


@pytest.mark.parametrize("run", [tc.fuzz, tc.exhaust])
@pytest.mark.parametrize(
    ("supports", "holds"),
    [
        ({"equal_sizes": True}, lambda c: len(c.pattern) == len(c.host)),
        ({"closed": "all"}, lambda c: len(c.pattern.closed) == len(c.pattern)),
        ({"closed": "inner"}, lambda c: set(c.pattern.closed) == set(c.pattern.parents) - {-1}),
    ],
    ids=["equal sizes", "all", "inner"],
)
def test_it_holds_for_every_call_even_while_shrinking(run, supports, holds):
    def solver(case):
        seen.append(case)
        return tc.solve(case).answer and len(case.host) < 5

    seen, solver.supports = [], supports
    report = run(solver=solver, max_nodes=12 if run is tc.fuzz else 6, fail_fast=True, **ONE)
    assert len(report.findings[0].instance.host) == 5
    assert all(map(holds, seen))


def test_a_template_with_one_size_gets_equal_sizes():
    script = "read n; read a; read b; [ $(echo $a $b | wc -w) = $((2 * n)) ] && echo $n"
    template = r"{pattern.nodes}\n{pattern.parents}\n{host.parents}"
    run = {"problem": "common", "mode": "root", "cases": 30, "shrink_budget": 0, "jobs": 1}
    report = tc.fuzz(solver_cmd=script, solver_input=template, **run)
    assert {finding.kind for finding in report.findings} == {"wrong answer"}
    assert report.columns[script]["not_run"] == 0


def test_closed_nodes_are_left_out_of_a_commands_files():
    run = {"closed": "all", "max_nodes": 2, "jobs": 1} | ONE
    report = tc.exhaust(solver_cmd="cmp -s {pattern} {host} && echo yes || echo no", **run)
    assert (report.ok, report.outcomes["confirmed"]) == (True, 4)


def test_closed_in_solve_and_search():
    pattern, host = "(a,b)r;", "((a,(c)b)r,(a,b)r,(a,b,c)r)s;"
    for closed, places in ((None, 3), ("inner", 2), ("all", 1)):
        flag = ["--closed", closed] if closed else []
        assert len(list(tc.search(pattern, host, closed=closed))) == places
        assert len(treecheck("search", pattern, host, *flag).stdout.splitlines()) == places
        count = {"problem": "count", "mode": "anywhere", "labels": "exact"}
        assert tc.solve(pattern, host, closed=closed, **count).answer == places
        words = [f"--{key}={value}" for key, value in count.items()]
        done = treecheck("solve", pattern, host, "--json", *flag, *words)
        assert json.loads(done.stdout)["answer"] == places
    with pytest.raises(tc.InputError, match="closed: unknown value 'some'"):
        tc.solve(pattern, host, closed="some")


def test_a_function_runs_in_a_python_with_nothing_installed(tmp_path):
    venv.create("bare")
    (tmp_path / "mine.py").write_text(APART)
    run = {"problem": "embed", "fail_fast": True, "out": "found", "jobs": 2}
    (finding,) = tc.fuzz(solver="mine.py:solve", solver_python="bare/bin/python", **run).findings
    assert finding.kind == "wrong answer"
    assert replays(finding)
    for wrong, message in (("bare/python", "no such program"), ("/bin/echo", "as it started")):
        with pytest.raises(tc.InputError, match=message):
            tc.fuzz(solver="mine.py:solve", solver_python=wrong)


def test_a_function_runs_in_the_oldest_python_that_is_promised(tmp_path):
    beside = glob(os.path.join(sys.base_prefix, "..", "3.10*", "bin", "python"))
    python = next(iter(beside), None) or shutil.which("python3.10")
    if not python or subprocess.run([python, "-c", ""], capture_output=True).returncode:
        pytest.skip("Python 3.10 is not installed")
    (tmp_path / "mine.py").write_text(APART.replace('"numpy"', '"ortools"'))
    run = {"problem": "embed", "labels": "regex", "fail_fast": True, "out": "found"}
    report = tc.fuzz(solver="mine.py:solve", solver_python=python, **run)
    assert [finding.kind for finding in report.findings] == ["wrong answer"]


@pytest.mark.slow
def test_a_slow_solver_declines_and_is_spared_the_like(monkeypatch):
    def solver(case):
        time.sleep(100 * (case.larger_size > 12))
        return tc.solve(case)

    monkeypatch.setattr(panel, "SECONDS", 0.25)
    report = tc.fuzz(solver=solver, on_timeout="decline", cases=300, **ONE)
    columns = report.columns["solver"]
    assert (report.ok, columns["timed_out"]) == (True, 0)
    assert 0 < 3 * columns["declined"] < columns["not_run"]
    assert f"spared {columns['not_run']} cases like those that were slow" in report.verdict


def test_a_solver_that_is_always_too_slow_is_not_ok():
    run = {"on_timeout": "decline", "timeout": 0.05, "cases": 40}
    assert tc.fuzz(solver=lambda case: time.sleep(100), **run).exit_status == 3


def test_a_name_stands_in_every_report_and_in_the_replay():
    report = tc.fuzz(
        solver_cmd="echo no # {pattern} {host}",
        solver_name="nay",
        out="found",
        fail_fast=True,
        **ONE,
    )
    assert (report.solvers, report.findings[0].culprit) == (["nay"], "nay")
    assert replays(report.findings[0])
    for names in ("fast", ["a", "b"], " "):
        with pytest.raises(tc.InputError, match="--solver-name"):
            tc.fuzz(solver_cmd="cat", solver_name=names)


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("./lad {pattern} {host}", "./lad {pattern} {host}"),
        ("cd build && A=1 timeout 5 ./bin/lad -p {pattern} -t {host}", "lad"),
        ("/opt/environments/old/bin/python3 -u /srv/solvers/mine.py", "mine.py"),
        ("java -Xss64m -jar target/matcher.jar {pattern} {host}", "matcher.jar"),
        ("/srv/solvers/of/the/course/week3/mine.py:solve", "mine.py:solve"),
        ("/srv/solvers/of/the/course/week3/bin/fast", "/srv/solvers/of/the/course/week3/bin/fast"),
    ],
)
def test_a_long_name_is_shortened(name, short):
    assert title(name, [name]) == short
    assert name == short or title(name, [name, f"{name} --other"]) == name


def test_several_numbers_that_match_are_pointed_out():
    command = r"printf 'size 1\nsize 2\n' # {pattern} {host}"
    case = ask("()", "()", "common")
    (finding,) = tc.check(
        case, solver_cmd=command, solver_size=r"size (\d+)", jobs=1, **ONE | {"problem": "common"}
    ).findings
    assert "first match, 1, but later in the output it also matches 2" in finding.reason


def test_standard_error_comes_before_the_likely_fix():
    done = treecheck("fuzz", "--solver-cmd", f"{sys.executable} -c 'import nowhere'", *FLAGS)
    advice = done.stdout.partition("failed alike")[2]
    assert advice.index("ModuleNotFoundError") < advice.index("it was given")
    assert "The likely fix: mend what its standard error reports (ModuleNotFoundError" in advice


def test_the_page_gives_the_trees_and_explains_its_table():
    cases = [ask("(a,'<b>')r", "('<b>',a)r"), ask("a", "a", "common")]
    solver = lambda case: False  # noqa: E731
    solver.supports = {"problem": ["embed"]}
    page = report_page(tc.check(cases, solver=solver))
    assert page.count('<td class="wrong">1</td>') == 1
    assert '<pre class="copy">(a,&lt;b&gt;)r;</pre>' in page.replace("&#x27;", "")
    assert "reference was not run on 2 cases: one certificate settles the case" in page
    assert "was not run on 1 case: outside what it declares" in page
