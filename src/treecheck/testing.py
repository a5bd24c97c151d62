"""Hypothesis strategies for testing a solver. They need the `testing` extra."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

from treecheck.checker import why_unprovable
from treecheck.generators.bounds import Bounds, Wanted
from treecheck.generators.cases import generate_case
from treecheck.generators.space import Space, asked_space
from treecheck.generators.table import FAMILIES
from treecheck.harness.shrink.alignment import alignment
from treecheck.harness.shrink.surgery import narrowed, spliced
from treecheck.model import InputError, Instance, Tree
from treecheck.model.declared import checked, listed
from treecheck.solving.engines import default_engine, run_engine

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError("treecheck.testing needs Hypothesis: pip install hypothesis") from error

__all__ = ["instances", "trees"]

Choice = str | Iterable[str] | None
_STAYS = st.sampled_from(range(200))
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
    """Any rooted tree in the range of sizes, with labels and edge labels drawn from those given.

    With `closed`, any of its nodes may be closed; with `descendants`, any but the root may be one.
    """
    if not 1 <= min_nodes <= max_nodes:
        raise InputError(f"need 1 <= min_nodes <= max_nodes, found {min_nodes} and {max_nodes}")
    label, edge = (st.just("") if given is None else given for given in (labels, edge_labels))
    shut, loose = (st.booleans() if wanted else st.just(False) for wanted in (closed, descendants))
    # A node is its distance back to its parent, so that Hypothesis can delete any one of them.
    node = st.tuples(st.integers(0, 2) | st.integers(0, max_nodes), label, edge, shut, loose)
    nodes = st.lists(node, min_size=min_nodes, max_size=max_nodes)
    return nodes.map(partial(_tree, edge_labels is not None))


def _tree(with_edges: bool, nodes: Sequence[tuple[int, str, str, bool, bool]]) -> Tree:
    backs, labels, edges, shut, loose = zip(*nodes, strict=True)
    return Tree(
        [node - 1 - back % node if node else -1 for node, back in enumerate(backs)],
        labels,
        edge_labels=("", *edges[1:]) if with_edges else None,
        closed=compress(range(len(nodes)), shut),
        descendants=compress(range(1, len(nodes)), loose[1:]),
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
    costs: object = None,
) -> st.SearchStrategy[Instance]:
    """Instances near the boundary, each with its answer in `expect`.

    Each choice is a name, several names, or None for all that is basic: the other problems, `regex`
    and the `features` come only when named. The instances come from the fuzzer's families, and
    Hypothesis shrinks them node by node. An answer is certified or, if it can have no certificate,
    shared by two engines. The arguments from `numbering` on are the options of `fuzz` with those
    names, and hold while shrinking too.
    """
    wanted = checked(Wanted, locals(), str)
    space = asked_space(wanted, None if families is None else listed(families))
    # Hypothesis has its own way to try small cases first, and sends no case after another.
    space = replace(space, families=space.families or tuple(FAMILIES))
    generate_case(0, 0, space)  # An empty space is an error now, not in the middle of a test.
    return _shrinkable(space).map(_answered)


@st.composite
def _shrinkable(draw: st.DrawFn, space: Space) -> Instance:
    """A generated case, less the nodes that drew a 0. That is rare until Hypothesis shrinks."""
    case = generate_case(draw(st.integers(0, 2**32)), draw(st.integers(0, 9999)), space)
    spare = [len(tree) - space.bounds.min_nodes for tree in (case.pattern, case.host)]
    if case.asks.equal_sizes:
        # Both trees lose the same nodes, or their sizes would give the answer away.
        roots = case.pattern.root, case.host.root
        inner = [
            (u, v) for u, v in alignment(case)[:_MOST_DRAWS] if u != roots[0] and v != roots[1]
        ]
        gone = [pair for pair in inner if draw(_STAYS) == 0][: min(spare)]
        pattern = spliced(case.pattern, [u for u, _ in gone])
        host = spliced(case.host, [v for _, v in gone])
    else:
        pattern, host = (
            spliced(tree, [node for node in tree.order[1:_MOST_DRAWS] if draw(_STAYS) == 0][:most])
            for tree, most in zip((case.pattern, case.host), spare, strict=True)
        )
    if (pattern, host) == (case.pattern, case.host):
        return case
    pattern, host = (_within(tree, space.bounds) for tree in (pattern, host))
    pruned = replace(case, pattern=pattern, host=host, origin=case.origin | {"pruned": True})
    return pruned if space.bounds.admits(pruned) else case


def _within(tree: Tree, bounds: Bounds) -> Tree:
    """Surplus children are cut or, if too little would be left, hung in a line."""
    narrow = narrowed(tree, bounds.max_degree)
    if len(narrow) >= bounds.min_nodes:
        return narrow
    above = dict(zip(tree.order, [-1, *tree.order], strict=False))
    return tree.but(parents=[above[node] for node in range(len(tree))])


def _answered(instance: Instance) -> Instance:
    result = run_engine("reference", instance)
    if result.answer is not None and why_unprovable(instance, result.answer):
        if run_engine(second := default_engine(instance), instance).answer != result.answer:
            raise RuntimeError(f"reference and {second} disagree on {instance}")
    elif not result.certified:
        raise RuntimeError(f"no certified answer for {instance}: {result.detail}")
    return replace(instance, expect=result.answer)
