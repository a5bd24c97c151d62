from dataclasses import replace
from random import Random

import pytest
from samples import FEATURES, VARIANTS, space_of

from treecheck.generators.cases import generate_case
from treecheck.generators.draft import Draft
from treecheck.generators.shapes import uniform
from treecheck.harness.shrink import Budget, canonical_key, complexity, shrink
from treecheck.model import Instance, Tree
from treecheck.solving.engines import run_engine

NO_CLOCK = Budget(3000, 1e9)
NODE = Tree([-1])


def path(nodes):
    return Tree(range(-1, nodes - 1))


def recorded(predicate):
    def still_fails(instance):
        still_fails.calls.append(instance)
        return predicate(instance)

    still_fails.calls = []
    return still_fails


def test_anything_shrinks_to_two_bare_nodes_of_its_variant():
    for index in range(40):
        case = generate_case(0, index, space_of(max_nodes=60))
        smallest = shrink(case, lambda _: True)
        assert (smallest.pattern, smallest.host, smallest.variant) == (NODE, NODE, case.variant)


def test_nothing_else_failing_leaves_the_instance_alone():
    case = generate_case(0, 4)
    assert shrink(case, lambda _: False, NO_CLOCK) == replace(case, expect=None)


def test_candidates_are_new_and_carry_no_expectation():
    still_fails = recorded(lambda instance: instance.host.height >= 3)
    shrink(Instance(path(4), path(9), "common", "anywhere", "exact", expect=4), still_fails)
    calls = still_fails.calls
    assert len(set(calls)) == len(calls) > 0
    assert {(c.expect, c.variant) for c in calls} == {(None, ("common", "anywhere", "exact"))}


@pytest.mark.parametrize("size", [30, 600])
def test_equal_trees_shrink_together(size):
    def equal_and_forked(instance):
        swapped = replace(instance, pattern=instance.host, host=instance.pattern)
        return instance.host.degree >= 3 and canonical_key(instance) == canonical_key(swapped)

    rng = Random(1)
    tree = uniform(rng, size)
    smallest = shrink(Instance(tree.tree(), tree.shuffled(rng).tree()), equal_and_forked, NO_CLOCK)
    assert smallest.pattern == smallest.host == Tree([-1, 0, 0, 0])


def test_a_limit_is_found_exactly_and_in_few_calls():
    still_fails = recorded(
        lambda case: len(case.pattern) == len(case.host) > 100 < case.host.height
    )
    smallest = shrink(Instance(path(3000), path(3000)), still_fails, NO_CLOCK)
    assert smallest.pattern == smallest.host == path(102)
    assert next(i for i, c in enumerate(still_fails.calls) if c == smallest) < 200


def test_a_count_modulo_256_shrinks_to_its_first_value():
    start = Instance(NODE, Tree([-1] + [0] * 1024))
    smallest = shrink(start, lambda case: case.host.degree and case.host.degree % 256 == 0)
    assert len(smallest.host) == 257


def test_a_failure_of_scale_is_given_up_early():
    still_fails = recorded(lambda case: len(case.host) >= 4000)
    assert len(shrink(Instance(NODE, path(4100)), still_fails, NO_CLOCK).host) < 4100
    assert len(still_fails.calls) < 100


def test_labels_shrink_in_step():
    def alike(instance):
        wanted, found = instance.pattern.labels[0], instance.host.labels[0]
        return wanted != found and wanted[:20] == found[:20]

    long = "x" * 500
    start = Instance(Tree([-1, 0], [long + "1", "é"]), Tree([-1, 0], [long + "2", "b"]))
    smallest = shrink(start, alike, NO_CLOCK)
    assert sorted(map(len, smallest.pattern.labels + smallest.host.labels)) == [20, 21]


def test_any_numbering_is_accepted():
    start = Instance(Tree([2, 2, 3, -1], names="abcd"), Tree([1, 4, 4, 2, -1]))
    smallest = shrink(start, lambda case: case.pattern.degree == case.host.height == 2)
    assert (smallest.pattern, smallest.host) == (Tree([-1, 0, 0]), path(3))


@pytest.mark.parametrize(("budget", "calls"), [(Budget(0), 0), (Budget(7), 7), (Budget(9, 0), 0)])
def test_the_budget_binds(budget, calls):
    still_fails = recorded(lambda _: False)
    shrink(Instance(path(20), path(20)), still_fails, budget)
    assert len(still_fails.calls) == calls


def test_a_shrink_is_repeatable():
    case, runs = generate_case(0, 0), []
    for _ in range(2):
        runs.append(recorded(lambda other: len(other.host) > 6 and other.host.leaves > 1))
        shrink(case, runs[-1], Budget(300, 1e9))
    assert runs[0].calls == runs[1].calls


def test_the_order_of_simplicity():
    ascending = [
        Instance(NODE, NODE),
        Instance(Tree([-1], ["a"]), NODE),
        Instance(Tree([-1], ["b"]), NODE),
        Instance(Tree([-1], ["A"]), NODE),
        Instance(Tree([-1], ["aa"]), NODE),
        Instance(NODE, path(2)),
        Instance(path(2), NODE),
        Instance(NODE, Tree([-1, 0, 0])),
        Instance(NODE, path(3)),
    ]
    assert sorted(ascending[1::2] + ascending[::2], key=complexity) == ascending


def test_the_key_ignores_numbering_and_nothing_else():
    case = Instance(Tree([-1, 0, 0, 1], "rabc"), Tree([-1, 0, 0], ["", "a", "b"]), labels="exact")
    shuffled = Draft.of(case.pattern).shuffled(Random(1)).tree()
    same = replace(case, pattern=shuffled, host=Tree([2, 2, -1], ["b", "a", ""]), name="other")
    assert canonical_key(same) == canonical_key(case)
    others = [
        case,
        replace(case, mode="anywhere"),
        replace(case, pattern=case.host, host=case.pattern),
        replace(case, pattern=Tree([-1, 0, 0, 2], "rabc")),
        replace(case, host=Tree([-1, 0], ["", 'a"b'])),
    ]
    assert len(set(map(canonical_key, others))) == len(others)


def test_the_key_tells_edge_labels_and_closed_nodes_apart():
    tree = Tree([-1, 0, 1], "abc")
    keyed = [tree.but(edge_labels=["", *pair]) for pair in (("", ""), "xy", "yx")]
    keyed += [tree.but(closed=[node]) for node in range(3)]
    cases = [Instance(tree, tree)]
    cases += [Instance(*pair) for other in keyed for pair in ((tree, other), (other, tree))]
    assert len(set(map(canonical_key, cases))) == len(cases)
    one = Tree([-1, 0, 0], edge_labels=["", "x", "y"], closed=[1])
    other = Tree([2, 2, -1], edge_labels=["y", "x", ""], closed=[1])
    assert canonical_key(Instance(one, one)) == canonical_key(Instance(other, other))


def test_keys_that_play_no_part_are_removed():
    for index in range(60):
        case = generate_case(0, index, space_of(VARIANTS, 30, None, FEATURES))
        smallest = shrink(case, lambda _: True)
        assert (smallest.pattern, smallest.host, smallest.variant) == (NODE, NODE, case.variant)


def test_a_closed_node_and_an_edge_label_follow_their_node():
    def marked(instance):
        tree = instance.pattern
        edges = tree.edge_labels or [""] * len(tree)
        return any(tree.labels[u] == "n17" and edges[u] == "e17" for u in tree.closed)

    tree = uniform(Random(2), 30).tree()
    labels, edges = [f"n{u}" for u in range(30)], ["", *(f"e{u}" for u in range(1, 30))]
    tree = tree.but(labels=labels, edge_labels=edges, closed=range(30))
    smallest = shrink(Instance(tree, tree, labels="exact"), marked, NO_CLOCK)
    assert smallest.pattern == Tree([-1, 0], ["", "n17"], edge_labels=["", "e17"], closed=[1])
    assert smallest.host == NODE


def test_an_edit_that_breaks_an_expression_is_passed_over():
    start = Instance(Tree([-1, 0], ["(abc|[de]+)", "x"]), Tree([-1, 0], "(["), labels="regex")
    smallest = shrink(start, lambda case: "[" in case.pattern.labels[0], NO_CLOCK)
    assert len(smallest.pattern.labels[0]) <= len("([d])")


@pytest.mark.parametrize("mode", ["root", "unrooted"])
def test_isomorphic_trees_shrink_together_whatever_their_roots(mode):
    still_fails = recorded(lambda case: case.host.leaves > 3 and run_engine("fast", case).answer)
    rng = Random(1)
    tree = uniform(rng, 600)
    copy = tree.rerooted(300 if mode == "unrooted" else 0).shuffled(rng)
    smallest = shrink(Instance(tree.tree(), copy.tree(), "isomorphic", mode), still_fails, NO_CLOCK)
    assert smallest.pattern == smallest.host == Tree([-1, 0, 0, 0, 0])
    assert next(i for i, c in enumerate(still_fails.calls) if c.larger_size < 10) < 100
