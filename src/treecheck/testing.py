"""Hypothesis strategies for testing a solver. They need the `testing` extra."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

from treecheck.generators.bounds import Bounds, Wanted
from treecheck.generators.cases import generate_case
from treecheck.generators.editing import narrowed, relinked, spliced
from treecheck.generators.space import Space, asked_space
from treecheck.generators.table import FAMILIES
from treecheck.harness.shrink.alignment import alignment
from treecheck.model import InputError, Instance, Tree
from treecheck.model.costs import CostsLike
from treecheck.model.declared import checked, listed
from treecheck.solving.engines import default_engine, run_engine

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError("treecheck.testing needs Hypothesis: pip install hypothesis") from error

__all__ = ["instances", "trees"]

Choice = str | Iterable[str] | None
_REMOVE_IF_0 = st.sampled_from(range(200))
# Hypothesis gives up on an example that draws too much.
_MOST_DRAWS = 300


def trees(
    min_nodes: int = 1,
    max_nodes: int = 20,
    labels: st.SearchStrategy[str] | None = None,
    *,
    edge_labels: st.SearchStrategy[str] | None = None,
    closed: bool = False,
    descendants: bool = False,
) -> st.SearchStrategy[Tree]:
    """A strategy for any rooted tree in a range of sizes.

    Args:
        min_nodes, max_nodes: The range of sizes, inclusive.
        labels: Draws each node's label. Without it, nodes are unlabelled.
        edge_labels: Draws each edge's label. Without it, edges are unlabelled.
        closed: Let any node be closed, so that it matches only host nodes of its own degree.
        descendants: Let any node but the root match at any depth below its parent's image.

    Returns:
        A strategy that draws a Tree.

    Raises:
        InputError: The range of sizes is empty, or starts below 1.

    Example:
        >>> from hypothesis import given, settings
        >>> @settings(max_examples=5, deadline=None)
        ... @given(trees(max_nodes=8))
        ... def test_height(tree):
        ...     assert tree.height < len(tree)
        >>> test_height()
    """
    if not 1 <= min_nodes <= max_nodes:
        raise InputError(f"need 1 <= min_nodes <= max_nodes, found {min_nodes} and {max_nodes}")
    label = st.just("") if labels is None else labels
    edge = st.just("") if edge_labels is None else edge_labels
    is_closed = st.booleans() if closed else st.just(False)
    is_descendant = st.booleans() if descendants else st.just(False)
    # A parent is drawn as an offset back from its child, so the list is still a tree after
    # Hypothesis deletes any node.
    offset = st.integers(0, 2) | st.integers(0, max_nodes)
    node = st.tuples(offset, label, edge, is_closed, is_descendant)
    nodes = st.lists(node, min_size=min_nodes, max_size=max_nodes)
    return nodes.map(partial(_tree, edge_labels is not None))


def _tree(with_edges: bool, nodes: Sequence[tuple[int, str, str, bool, bool]]) -> Tree:
    offsets, labels, edges, is_closed, is_descendant = zip(*nodes, strict=True)
    return Tree(
        [node - 1 - offset % node if node else -1 for node, offset in enumerate(offsets)],
        labels,
        edge_labels=("", *edges[1:]) if with_edges else None,
        closed=compress(range(len(nodes)), is_closed),
        descendants=compress(range(1, len(nodes)), is_descendant[1:]),
    )


def instances(
    problem: Choice = None,
    mode: Choice = None,
    labels: Choice = None,
    *,
    max_nodes: int = 40,
    families: Choice = None,
    features: Choice = None,
    numbering: str = "top-down",
    min_nodes: int = 1,
    max_degree: int | None = None,
    alphabet: Choice = None,
    ordered: bool = False,
    descendants: bool = False,
    costs: CostsLike | None = None,
) -> st.SearchStrategy[Instance]:
    """A strategy for instances near the boundary between yes and no, with answers in `expect`.

    The instances come from the fuzzer's families, and Hypothesis shrinks them node by node. An
    answer is certified or, if it can have no certificate, agreed by two engines.

    Args:
        problem, mode, labels, features: Each a name or several names. None means the basic
            variants: other problems, "regex" and the features are drawn only when named.
        max_nodes: The most nodes in each tree.
        families: The generator families to draw from. None means all of them.
        numbering, min_nodes, max_degree, alphabet, ordered, descendants, costs: As for `fuzz`.
            They hold during shrinking too.

    Returns:
        A strategy that draws an Instance.

    Raises:
        InputError: An argument is bad, or no instance fits the arguments.

    Example:
        >>> import treecheck as tc
        >>> from hypothesis import given, settings
        >>> @settings(max_examples=5, deadline=None)
        ... @given(instances("embed", max_nodes=8))
        ... def test_solver(instance):
        ...     assert tc.solve(instance).answer == instance.expect
        >>> test_solver()
    """
    wanted = checked(Wanted, locals(), str)
    space = asked_space(wanted, None if families is None else listed(families))
    # Naming the families turns off the fuzzer's small pairs and its sequences of related cases.
    # Hypothesis tries small cases first by itself, and its examples are independent.
    space = replace(space, families=space.families or tuple(FAMILIES))
    generate_case(0, 0, space)  # An empty space is an error now, not in the middle of a test.
    return _shrinkable(space).map(_with_answer)


@st.composite
def _shrinkable(draw: st.DrawFn, space: Space) -> Instance:
    """A generated case, with a draw for each node that removes the node if it is 0.

    A 0 is rare at first. Hypothesis shrinks draws towards 0, and so removes nodes.
    """
    case = generate_case(draw(st.integers(0, 2**32)), draw(st.integers(0, 9999)), space)
    spare = [len(tree) - space.bounds.min_nodes for tree in (case.pattern, case.host)]
    if case.asks.equal_sizes:
        # Both trees lose the same nodes, or their sizes would give the answer away.
        pairs = alignment(case)[:_MOST_DRAWS]
        inner = [(u, v) for u, v in pairs if u != case.pattern.root and v != case.host.root]
        gone = [pair for pair in inner if draw(_REMOVE_IF_0) == 0][: min(spare)]
        pattern = spliced(case.pattern, [u for u, _ in gone])
        host = spliced(case.host, [v for _, v in gone])
    else:
        pattern, host = (
            spliced(tree, [v for v in tree.order[1:_MOST_DRAWS] if draw(_REMOVE_IF_0) == 0][:most])
            for tree, most in zip((case.pattern, case.host), spare, strict=True)
        )
    if (pattern, host) == (case.pattern, case.host):
        return case
    pattern, host = (_within_degree(tree, space.bounds) for tree in (pattern, host))
    pruned = replace(case, pattern=pattern, host=host, origin=case.origin | {"pruned": True})
    return pruned if space.bounds.admits(pruned) else case


def _within_degree(tree: Tree, bounds: Bounds) -> Tree:
    """Cut subtrees to meet `max_degree`. If too few nodes would remain, make the tree a path."""
    narrow = narrowed(tree, bounds.max_degree)
    if len(narrow) >= bounds.min_nodes:
        return narrow
    above = dict(zip(tree.order, [-1, *tree.order], strict=False))
    return relinked(tree, above)


def _with_answer(instance: Instance) -> Instance:
    result = run_engine("reference", instance)
    if result.answer is None:
        raise RuntimeError(f"no answer for {instance}: {result.detail}")
    second = default_engine(instance)
    if not result.certified and run_engine(second, instance).answer != result.answer:
        raise RuntimeError(f"reference and {second} disagree on {instance}")
    return replace(instance, expect=result.answer)
