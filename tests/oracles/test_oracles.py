import pytest
from samples import MODES, ask, path, random_instances, star

import treecheck as tc
from treecheck.oracles.sat import SOLVERS
from treecheck.oracles.sat.drat import proof_holds

ORACLES = ["sat", "cpsat", "ilp"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_sat_solver(solver):
    for instance in random_instances(54, 7):
        result = tc.solve(instance, engine="sat", sat_solver=solver)
        assert result.answer == tc.solve(instance).answer, result


@pytest.mark.parametrize("solver", ["glucose4", "cadical195", "minisat22"])
def test_a_hard_formula_stops_at_the_time_limit(solver):
    instance = ask(star("", 31), star("", 30))
    result = tc.solve(instance, engine="sat", sat_solver=solver, prune=False, timeout=0.2)
    assert (result.status, result.answer) == ("timeout", None)


@pytest.mark.parametrize("engine", ORACLES)
@pytest.mark.parametrize("problem", ["embed", "common"])
@pytest.mark.parametrize("mode", MODES)
def test_31_equal_siblings_in_30_places(engine, problem, mode):
    # Four more places look right from above, so no count of candidates settles it.
    instance = ask(star("(a)s", 31), star("(a)s", 30, *["(b)s"] * 4), problem, mode, "exact")
    expected = False if problem == "embed" else 62
    assert tc.solve(instance, engine=engine, timeout=120).answer == expected


@pytest.mark.parametrize("engine", [*ORACLES, "reference"])
def test_a_model_too_large_is_refused(engine):
    pattern = tc.Tree([-1, 0, 0, *range(2, 300)])
    result = tc.solve(pattern, path(300), problem="common", engine=engine, max_variables=20)
    assert (result.status, result.answer) == ("unsupported", None)
    assert "--max-variables" in result.detail


def test_drat_proofs_are_checked():
    for instance in random_instances(90, 6):
        result = tc.solve(instance, engine="sat", drat=True, prune=False)
        assert result.status == "decided", result
        assert (result.stats.get("drat") == "checked") == (not result.certified)


def test_a_damaged_drat_proof_is_rejected():
    drat = tc.solve(ask(star("", 5), star("", 4)), engine="sat", drat=True, prune=False).drat
    clauses = [[int(word) for word in line.split()[:-1]] for line in drat["cnf"].splitlines()[1:]]
    assert proof_holds(clauses, drat["drat"])
    assert not proof_holds(clauses, "0\n")
    assert not proof_holds(clauses[:-1], drat["drat"])
