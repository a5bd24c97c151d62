"""Hypothesis strategies for testing a solver. They need the `testing` extra."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from treecheck.generators.cases import Space, generate_case
from treecheck.generators.draft import Draft
from treecheck.harness.engines import run_engine
from treecheck.model import LABEL_RULES, MODES, PROBLEMS, VARIANTS, InputError, Instance, Tree
from treecheck.model.errors import require_choice

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError("treecheck.testing needs Hypothesis: pip install hypothesis") from error

__all__ = ["instances", "trees"]

Choice = str | Iterable[str] | None
_ALPHABET = ("", "a", "b")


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

    Each choice is a name, several names, or None for all. Most instances come from the fuzzer's
    families. Unless `families` is given, others are drawn node by node, so that Hypothesis can
    shrink them.
    """
    problems = _names("problem", problem, PROBLEMS)
    modes = _names("mode", mode, MODES)
    rules = _names("labels rule", labels, LABEL_RULES)
    variants = tuple(v for v in VARIANTS if v[0] in problems and v[1] in modes and v[2] in rules)
    chosen = (families,) if isinstance(families, str) else families
    space = Space(variants, max_nodes, None if chosen is None else tuple(chosen))
    generate_case(0, 0, space)  # An empty space is an error now, not in the middle of a test.
    cases = st.builds(generate_case, st.integers(0, 2**32), st.integers(0, 9999), st.just(space))
    if families is not None:
        return cases.map(_answered)
    drawn = _edited_copies(space.variants, min(max_nodes, 20))
    return st.integers(0, 3).flatmap(lambda pick: cases if pick else drawn).map(_answered)


def _names(what: str, given: Choice, known: tuple[str, ...]) -> tuple[str, ...]:
    names = known if given is None else (given,) if isinstance(given, str) else tuple(given)
    for name in names:
        require_choice(what, name, known)
    return names


@st.composite
def _edited_copies(
    draw: st.DrawFn, variants: Sequence[tuple[str, str, str]], max_nodes: int
) -> Instance:
    """Two trees that grew apart from one core."""
    variant = draw(st.sampled_from(variants))
    label = st.just("") if variant[2] == "ignore" else st.sampled_from(_ALPHABET)
    core = Draft.of(draw(trees(1, max_nodes, label)))
    pattern, host = core.copy(), core.copy()
    for tree, most in ((pattern, 2), (host, 6)):
        leaf = st.tuples(st.integers(0, max_nodes), label)
        for place, text in draw(st.lists(leaf, max_size=min(most, max_nodes - len(core)))):
            tree.add(place % len(tree), text)
    rng = draw(st.randoms(use_true_random=False, note_method_calls=False))
    return Instance(pattern.tree(), host.shuffled(rng).tree(), *variant)


def _answered(instance: Instance) -> Instance:
    result = run_engine("reference", instance)
    if not result.certified:
        raise RuntimeError(f"no certified answer for {instance}: {result.detail}")
    return replace(instance, expect=result.answer)
