"""The ways in which the linear model is kept small, and the two ways in which `ilp` solves it."""

import pytest
from samples import ask, decorated, random_instances, star

import treecheck as tc
from treecheck.model import Clock, Options, OutOfTime
from treecheck.oracles import ilp
from treecheck.oracles.linear import ONE, Constraint, LinearModel


def with_a_triangle(problem, exact):
    """Three places for one node, with rows that the relaxation meets by halves."""
    model = LinearModel(ask("", "(,)", problem, "anywhere"), Options(), Clock())
    model.rows[:] = [Constraint(members, ONE, exact) for members in ([0, 1], [1, 2], [0, 2])]
    return model


def solved(model):
    answer = ilp.solve_model(model, Options(), Clock())
    return answer.value, answer.stats["branched"]


@pytest.mark.parametrize("prune", [True, False])
def test_the_relaxation_settles_yes_no_and_the_optimum(prune):
    for instance in random_instances(180, 9):
        result = tc.solve(instance, engine="ilp", prune=prune)
        assert result.answer == tc.solve(instance, engine="reference").answer, result
        assert result.stats["branched"] == 0


def test_a_rounding_below_the_bound_is_branched_on():
    assert solved(with_a_triangle("common", exact=False)) == (1, 1)


def test_a_rounding_that_breaks_a_row_is_branched_on():
    assert solved(with_a_triangle("embed", exact=True)) == (False, 1)


def test_scip_takes_over_when_glop_gives_up(monkeypatch):
    monkeypatch.setattr(ilp, "GLOP", "max_number_of_iterations: 0 use_preprocessing: false")
    branched = 0
    for instance in random_instances(90, 9):
        answer = ilp.solve(instance, Options(), Clock())
        assert answer.value == tc.solve(instance, engine="reference").answer
        branched += answer.stats["branched"]
    assert branched > 20


def test_a_solver_that_runs_out_of_time_says_neither_yes_nor_no():
    class Spent(Clock):
        def remaining(self):
            return 1e-9

    instance = ask(star("(,)", 50), star("(,)", 49), "embed")
    with pytest.raises(OutOfTime):
        ilp.solve(instance, Options(prune=False), Spent())


@pytest.mark.parametrize("engine", ["cpsat", "ilp"])
def test_counted_leaves_with_labels_edges_and_closed_nodes(engine):
    for seed in range(480):
        instance = decorated(seed, 14)
        if instance.problem != "count":
            result = tc.solve(instance, engine=engine)
            assert result.answer == tc.solve(instance, engine="reference").answer, result


def test_leaves_have_no_variables_unless_pruning_is_off():
    instance = ask(star("", 9), star("", 7), "common")
    results = [tc.solve(instance, engine="ilp", prune=prune) for prune in (True, False)]
    assert [(r.answer, r.stats["variables"]) for r in results] == [(8, 1), (8, 1 + 9 * 7)]


@pytest.mark.parametrize("engine", ["cpsat", "ilp"])
@pytest.mark.parametrize("mode", ["anywhere", "unrooted"])
def test_the_best_top_may_have_room_for_just_one_more(engine, mode):
    # The first round finds a and b, and c has room for three.
    instance = ask("(b,(d,e)c)a", "(b,((d,e)c)x)a", "common", mode, "exact")
    assert tc.solve(instance, engine=engine).answer == 3
