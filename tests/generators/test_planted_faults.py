"""Wrong readings of each new variant and key: the generators expose them, and they shrink."""

import re
from dataclasses import replace

import pytest

from treecheck.generators.bounds import Wanted
from treecheck.generators.cases import generate_case
from treecheck.generators.space import asked_space
from treecheck.harness.shrink import Budget, shrink
from treecheck.harness.shrink.order import size_of
from treecheck.solving.engines import run_engine


def right(case):
    return run_engine("fast", case).answer


def with_pattern(case, **changes):
    return right(replace(case, pattern=case.pattern.but(**changes)))


def rewriting(rewrite):
    def solve(case):
        tests = [test if "(?" in test else test and rewrite(test) for test in case.pattern.labels]
        return with_pattern(case, labels=tests)

    return solve


def stops_at_the_first_alternative(case):
    def matched(test):
        hits = [(re.match(test, label), label) for label in set(case.host.labels)]
        whole = [re.escape(label) for hit, label in hits if hit and hit[0] == label]
        return f"(?:{'|'.join(whole)})" if whole else "(?!)"

    return with_pattern(case, labels=[test and matched(test) for test in case.pattern.labels])


def edge_labels_stay_with_nodes(case):
    def rooted_at(root):
        edges = case.host.edge_labels and list(case.host.edge_labels)
        if edges:
            edges[root] = ""
        return replace(case, mode="root", host=case.host.rerooted(root).but(edge_labels=edges))

    return any(right(rooted_at(root)) for root in range(len(case.host)))


def bare_host_suits_any_edge(case):
    return right(case) if case.host.edge_labels else with_pattern(case, edge_labels=None)


def leaves_are_never_closed(case):
    return with_pattern(case, closed=[u for u in case.pattern.closed if case.pattern.children[u]])


def closed_forgets_the_parent_of_the_top(case):
    return right(case) or right(replace(case, mode="anywhere"))


def compares_levels(case):
    def levels(tree):
        return sorted(zip(tree.depths, map(len, tree.children), strict=True))

    return levels(case.pattern) == levels(case.host)


def tries_one_centre(case):
    def centred(tree):
        return min(map(tree.rerooted, range(len(tree))), key=lambda other: other.height)

    return right(replace(case, mode="root", pattern=centred(case.pattern), host=centred(case.host)))


# The solver; its problem, mode, rule and features; and the most nodes left after shrinking.
FAULTS = {
    "prefix": (rewriting(lambda test: f"(?:{test}).*"), "embed root regex", 2),
    "dot-all": (rewriting(lambda test: f"(?s){test}"), "embed root regex", 4),
    "equal-text": (rewriting(lambda test: f"{test}|{re.escape(test)}"), "embed root regex", 4),
    "alternative": (stops_at_the_first_alternative, "embed root regex", 4),
    "upwards": (edge_labels_stay_with_nodes, "embed unrooted exact edge-labels", 4),
    "bare-host": (bare_host_suits_any_edge, "common anywhere wildcard edge-labels", 4),
    "closed-leaf": (leaves_are_never_closed, "count root ignore closed", 3),
    "closed-top": (closed_forgets_the_parent_of_the_top, "embed unrooted exact closed", 5),
    "sizes": (lambda case: right(replace(case, problem="embed")), "isomorphic root exact", 3),
    "levels": (compares_levels, "isomorphic root ignore", 14),
    "centre": (tries_one_centre, "isomorphic unrooted ignore", 10),
    "64-bits": (lambda case: right(case) % 2**64, "count root ignore", 44),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_found_and_shrunk(name):
    solve, words, most = FAULTS[name]
    problem, mode, rule, *features = words.split()
    space = asked_space(
        Wanted(
            problem=(problem,), mode=(mode,), labels=(rule,), max_nodes=60, features=tuple(features)
        )
    )

    def fails(other):
        assert other.variant == (problem, mode, rule)
        assert set(other.features) <= set(features)
        return solve(other) != right(other)

    found = next(filter(fails, (generate_case(0, index, space) for index in range(2000))))
    smallest = shrink(found, fails, Budget(1000, 1e9))
    assert fails(smallest)
    assert size_of(smallest) <= most, smallest
