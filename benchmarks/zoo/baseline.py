"""What a user would write without treecheck: two independent trees from `st.recursive`."""

from contextlib import suppress
from time import perf_counter

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from treecheck.model import Instance, Tree

from .judge import FATAL, space_of, verdict


class Stop(BaseException):
    """Ends a Hypothesis run at once."""


def _tree(nested):
    nodes = [(-1, nested)]
    for number, (_, (_, children)) in enumerate(nodes):
        nodes += [(number, child) for child in children]
    return Tree([parent for parent, _ in nodes], [label for _, (label, _) in nodes])


def _trees(label):
    leaf = st.tuples(label, st.just([]))
    return st.recursive(leaf, lambda below: st.tuples(label, st.lists(below))).map(_tree)


def plain_hypothesis(solve, run_seed, seconds):
    """Cases and seconds until the first failure, and whether there was one. None if it is fatal."""
    if solve.verdict in FATAL:
        return None
    shapes, labelled = _trees(st.just("")), _trees(st.sampled_from(["", "a", "b"]) | st.text())
    cases, found, start = 0, False, perf_counter()

    @seed(run_seed)
    @settings(
        max_examples=10**7,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(st.sampled_from(space_of(solve).variants), st.data())
    def search(variant, data):
        nonlocal cases, found
        trees = shapes if variant[2] == "ignore" else labelled
        instance = Instance(data.draw(trees), data.draw(trees), *variant)
        cases += 1
        found = verdict(solve, instance) is not None
        if found or perf_counter() - start > seconds:
            raise Stop

    with suppress(Stop):
        search()
    return cases, perf_counter() - start, found
