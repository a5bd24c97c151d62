"""Hypothesis strategies for testing a solver. They need the `testing` extra."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from treecheck.generators.cases import Space, generate_case
from treecheck.harness.shrink.surgery import spliced
from treecheck.model import BASIC_VARIANTS, LABEL_RULES, MODES, PROBLEMS, InputError, Instance, Tree
from treecheck.model.errors import require_choice
from treecheck.solving.engines import run_engine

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
    min_nodes: int = 1, max_nodes: int = 20, labels: st.SearchStrategy[str] | None = None
) -> st.SearchStrategy[Tree]:
    """Any rooted tree in the range of sizes, unlabelled unless `labels` is given."""
    if not 1 <= min_nodes <= max_nodes:
        raise InputError(f"need 1 <= min_nodes <= max_nodes, found {min_nodes} and {max_nodes}")
    label = st.just("") if labels is None else labels
    # A node is its distance back to its parent, so that Hypothesis can delete any one of them.
    node = st.tuples(st.integers(0, 2) | st.integers(0, max_nodes), label)
    return st.lists(node, min_size=min_nodes, max_size=max_nodes).map(_tree)


def _tree(nodes: Sequence[tuple[int, str]]) -> Tree:
    parents = [node - 1 - back % node if node else -1 for node, (back, _) in enumerate(nodes)]
    return Tree(parents, [label for _, label in nodes])


def instances(
    problem: Choice = None,
    mode: Choice = None,
    labels: Choice = None,
    *,
    max_nodes: int = 40,
    families: Choice = None,
) -> st.SearchStrategy[Instance]:
    """Instances near the boundary, each with its certified answer in `expect`.

    Each choice is a name, several names, or None for all. The instances come from the fuzzer's
    families, and Hypothesis shrinks them node by node.
    """
    problems = _names("problem", problem, PROBLEMS)
    modes = _names("mode", mode, MODES)
    rules = _names("labels rule", labels, LABEL_RULES)
    variants = tuple(
        v for v in BASIC_VARIANTS if v[0] in problems and v[1] in modes and v[2] in rules
    )
    chosen = (families,) if isinstance(families, str) else families
    space = Space(variants, max_nodes, None if chosen is None else tuple(chosen))
    generate_case(0, 0, space)  # An empty space is an error now, not in the middle of a test.
    return _shrinkable(space).map(_answered)


def _names(what: str, given: Choice, known: tuple[str, ...]) -> tuple[str, ...]:
    names = known if given is None else (given,) if isinstance(given, str) else tuple(given)
    for name in names:
        require_choice(what, name, known)
    return names


@st.composite
def _shrinkable(draw: st.DrawFn, space: Space) -> Instance:
    """A generated case, less the nodes that drew a 0. That is rare until Hypothesis shrinks."""
    case = generate_case(draw(st.integers(0, 2**32)), draw(st.integers(0, 9999)), space)
    pattern, host = (
        spliced(tree, [node for node in tree.order[1:_MOST_DRAWS] if draw(_STAYS) == 0])
        for tree in (case.pattern, case.host)
    )
    if (pattern, host) == (case.pattern, case.host):
        return case
    return replace(case, pattern=pattern, host=host, origin=case.origin | {"pruned": True})


def _answered(instance: Instance) -> Instance:
    result = run_engine("reference", instance)
    if not result.certified:
        raise RuntimeError(f"no certified answer for {instance}: {result.detail}")
    return replace(instance, expect=result.answer)
