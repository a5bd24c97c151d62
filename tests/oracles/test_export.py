"""Each export is read and solved by a solver's own reader, and decoded by its map alone."""

import re
import subprocess
import sys

import pytest
from ortools.linear_solver.python import model_builder
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver
from samples import ask, random_instances
from support import treecheck

import treecheck as tc
from treecheck.checker import check_mapping
from treecheck.model import Options
from treecheck.oracles.export import export

CASES = list(random_instances(54, 6))


def satisfiable(text):
    with Solver(bootstrap_with=CNF(from_string=text)) as solver:
        return solver.solve()


def decoded(text, is_true):
    entries = re.findall(r"^. map (\S+) (\d+) (\d+)$", text, re.MULTILINE)
    return [(int(u), int(v)) for name, u, v in entries if is_true(name)]


def test_cnf():
    for instance in CASES:
        answer = tc.solve(instance).answer
        if instance.problem == "embed":
            assert satisfiable(export(instance, "cnf", Options()).text) == answer
            continue
        for size in range(1, len(instance.pattern) + 1):
            assert satisfiable(export(instance, "cnf", Options(), size).text) == (size <= answer)


def test_wcnf():
    for instance in CASES:
        answer, text = tc.solve(instance).answer, export(instance, "wcnf", Options()).text
        with RC2(WCNF(from_string=text)) as solver:
            model = solver.compute()
            if instance.problem == "embed":
                assert (model is not None) == answer
            else:
                assert len(instance.pattern) - solver.cost == answer
                check_mapping(instance, decoded(text, set(map(str, model)).__contains__), answer)


@pytest.mark.parametrize("to", ["lp", "mps"])
def test_linear_formats_in_scip(to, tmp_path):
    files = [tmp_path / f"{number}.{to}" for number in range(len(CASES))]
    for file, instance in zip(files, CASES, strict=True):
        file.write_text(export(instance, to, Options()).text)
    # In a process of its own, as OR-Tools brings another copy of SCIP.
    script = """if True:
        import sys, pyscipopt
        for file in sys.argv[1:]:
            model = pyscipopt.Model()
            model.hideOutput()
            model.readProblem(file)
            model.optimize()
            print("no" if model.getStatus() == "infeasible" else round(model.getObjVal()))
    """
    lines = subprocess.check_output([sys.executable, "-c", script, *files], text=True).split()
    for line, instance in zip(lines, CASES, strict=True):
        assert tc.solve(instance).answer == (
            line != "no" if instance.problem == "embed" else int(line)
        )


def test_mps_in_or_tools():
    for instance in CASES:
        answer, text = tc.solve(instance).answer, export(instance, "mps", Options()).text
        model, solver = model_builder.Model(), model_builder.Solver("scip")
        assert model.import_from_mps_string(text)
        status = solver.solve(model)
        if answer is False:
            assert status == model_builder.SolveStatus.INFEASIBLE
            continue
        assert status == model_builder.SolveStatus.OPTIMAL
        true = {x.name for x in model.get_variables() if solver.value(x) > 0.5}
        size = len(instance.pattern) if answer is True else round(solver.objective_value)
        assert answer is True or size == answer
        check_mapping(instance, decoded(text, true.__contains__), size)


def test_the_command(tmp_path):
    done = treecheck("export", "(,);", "(,,);", "--to", "cnf", "--map", tmp_path / "map.json")
    assert satisfiable(done.stdout)
    assert '"1": [0, 0]' in (tmp_path / "map.json").read_text()
    refused = treecheck("export", "(,);", "(,);", "--to", "cnf", "--problem", "common")
    assert (refused.returncode, "--at-least" in refused.stderr) == (2, True)
    with pytest.raises(tc.Unsupported):
        export(ask("(,)", "(,,)"), "lp", Options(max_variables=2))


@pytest.mark.parametrize("problem", ["count", "isomorphic"])
def test_the_new_problems_are_exported(problem):
    model = export(ask("(,)", "((),,)", problem, "unrooted"), "cnf", Options())
    shown = set(map(int, model.pairs))
    with Solver(bootstrap_with=CNF(from_string=model.text)) as solver:
        found = {frozenset(shown.intersection(each)) for each in solver.enum_models()}
    assert len(found) == (8 if problem == "count" else 0)
    assert ("c p show" in model.text) == (problem == "count")
