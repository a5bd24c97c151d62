"""Random labels and features for a pair of shapes. Tiny alphabets keep many answers yes."""

from __future__ import annotations

from dataclasses import replace
from random import Random

from treecheck.generators.bounds import NO_BOUNDS, Bounds
from treecheck.generators.families.order import some_costs
from treecheck.model import Instance, Tree
from treecheck.model.questions import why_undefined

_HOST = ("a",) * 8 + ("ab", "b", "")
_PATTERN: dict[str, tuple[str, ...]] = {
    "wildcard": ("",) * 6 + _HOST,
    "regex": ("", "", "", "a", "a", "a|ab", "a|ab", "a.?", "[ab]", "a*", ".*", "b|"),
}
# Distributions over up to three letters, as indexes to draw from: even, or mostly the first.
_SKEWS = ((0, 1), (0, 0, 0, 1), (0, 0, 0, 0, 0, 1), (0, 0, 0, 0, 1, 2))


def _alphabets(rule: str, bounds: Bounds) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The labels to draw from for the pattern and for the host. Repeats act as weights."""
    if bounds.alphabet is None:
        return _PATTERN.get(rule, _HOST), _HOST
    words = bounds.words(rule)
    host = (next(filter(None, words), ""),) * 6 + words[:4]
    wildcards = ("",) * 6 if rule in _PATTERN and "" in words else ()
    return wildcards + host, host


def decorated(
    bare: Instance,
    features: tuple[str, ...],
    rng: Random,
    bounds: Bounds = NO_BOUNDS,
    varied: bool = False,
) -> Instance:
    """`bare` with random labels and a random subset of `features`, on the same shapes.

    At least one feature that the variant allows is used, except under `regex`, where expressions
    are variety enough. If `varied`, the labels are mostly two or three letters, even or skewed.
    """
    features = tuple(f for f in features if not why_undefined(bare.variant, [f]))
    used = [feature for feature in features if rng.random() < 0.6]
    if not used and features and bare.labels != "regex":
        used = [rng.choice(features)]
    edges = "edge-labels" in used
    # Labels on both nodes and edges would leave few pairs that fit.
    nodes = bare.labels != "ignore" and rng.random() < (0.3 if edges else 0.9)

    def randomly_labelled(tree: Tree, alphabet: tuple[str, ...]) -> Tree:
        above = [rng.choice(alphabet) if parent >= 0 else "" for parent in tree.parents]
        labels = rng.choices(alphabet, k=len(tree)) if nodes else tree.labels
        return Tree(tree.parents, labels, edge_labels=above if edges else None)

    tests, labels = _alphabets(bare.labels, bounds)
    if varied and not bare.rule.expressions:
        letters = [word for word in bounds.words(bare.labels) if word][:3] or [""]
        labels = tuple(letters[n % len(letters)] for n in rng.choice(_SKEWS))
        has_wildcards = bare.rule.empty_matches_any and bounds.allows("")
        tests = (*labels, "", "") if has_wildcards else labels
    pattern = randomly_labelled(bare.pattern, tests)
    if "closed" in used:
        pattern = pattern.but(closed=rng.choices(range(len(pattern)), k=rng.randint(1, 2)))
    if "descendants" in used:
        pattern = pattern.but(descendants=[u for u in pattern.order[1:] if rng.random() < 0.6])
    return replace(
        bare,
        pattern=pattern,
        host=randomly_labelled(bare.host, labels),
        ordered=bare.ordered or "ordered" in used,
        costs=some_costs(rng) if "costs" in used else bare.costs,
    )
