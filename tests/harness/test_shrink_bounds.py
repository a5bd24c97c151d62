import pytest
from samples import FEATURES, VARIANTS, space_of

from treecheck.generators.bounds import PLAIN, Bounds
from treecheck.generators.cases import generate_case
from treecheck.generators.editing import is_top_down
from treecheck.harness.shrink import Budget, shrink
from treecheck.solving.engines import run_engine

BUDGET = Budget(calls=300, seconds=600)


def failing(bounds, fails, number):
    space = space_of(VARIANTS, 16, None, FEATURES, bounds)
    cases = filter(fails, (generate_case(0, index, space) for index in range(1000)))
    return [next(cases) for _ in range(number)]


def sizes(case):
    return len(case.pattern), len(case.host)


@pytest.mark.parametrize(
    ("bounds", "word"),
    [(Bounds(5, 2, ("Z", "A")), "Z"), (Bounds(3, 1, PLAIN), "a"), (Bounds(4, 3, ("x", "")), "")],
)
def test_it_reaches_the_bounds_and_never_passes_them(bounds, word):
    def embeds(case):
        assert bounds.admits(case)
        assert is_top_down(case.pattern)
        assert is_top_down(case.host)
        return bool(run_engine("fast", case).answer)

    for case in failing(bounds, embeds, 8):
        small = shrink(case, embeds, BUDGET, bounds)
        assert sizes(small) == (bounds.min_nodes,) * 2
        assert {*small.pattern.labels, *small.host.labels} == {word}


def late_parent(tree):
    return tree.root == 0 and not is_top_down(tree)


@pytest.mark.parametrize(
    ("fails", "least"),
    [
        (lambda case: case.host.root != 0, (1, 2)),
        (lambda case: case.pattern.root != 0 and case.host.root != 0, (2, 2)),
        (lambda case: late_parent(case.pattern) and late_parent(case.host), (3, 3)),
    ],
)
def test_a_numbering_that_matters_is_kept(fails, least):
    for case in failing(Bounds(numbering="any"), fails, 4):
        assert sizes(shrink(case, fails, BUDGET)) == least


def test_a_numbering_that_does_not_matter_goes():
    def fails(case):
        return min(sizes(case)) >= 4

    for case in failing(Bounds(numbering="any"), fails, 4):
        small = shrink(case, fails, BUDGET)
        assert is_top_down(small.pattern)
        assert is_top_down(small.host)


def test_it_stops_at_the_first_instance_that_is_enough():
    (case,), asked = failing(Bounds(), lambda case: len(case.host) > 8, 1), []

    def fails(candidate):
        asked.append(candidate)
        return True

    assert sizes(shrink(case, fails, stop_at=lambda _: True)) == sizes(case)
    assert not asked
    small = shrink(case, fails, stop_at=lambda best: len(best.host) <= 8)
    assert [other for other in asked if len(other.host) <= 8] == [small] == asked[-1:]
