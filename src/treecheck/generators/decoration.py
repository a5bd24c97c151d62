"""Random labels, columns and keys for a case. Tiny alphabets keep many answers yes."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import Any

from treecheck.generators.bounds import NO_BOUNDS, Bounds
from treecheck.model import CARRIED, EXTENDED, Instance, Tree
from treecheck.model.keys import COLUMNS, Column
from treecheck.model.questions import KEYS, feature_of, why_undefined

_Alphabets = tuple[tuple[str, ...], tuple[str, ...]]

_HOST = ("a",) * 8 + ("ab", "b", "")
_PATTERN: dict[str, tuple[str, ...]] = {
    "wildcard": ("",) * 6 + _HOST,
    "regex": ("", "", "", "a", "a", "a|ab", "a|ab", "a.?", "[ab]", "a*", ".*", "b|"),
}
# Distributions over up to three letters, as indexes to draw from: even, or mostly the first.
_SKEWS = ((0, 1), (0, 0, 0, 1), (0, 0, 0, 0, 0, 1), (0, 0, 0, 0, 1, 2))


def _alphabets(rule: str, bounds: Bounds) -> _Alphabets:
    """The labels to draw from for the pattern and for the host. Repeats act as weights."""
    if bounds.alphabet is None:
        return _PATTERN.get(rule, _HOST), _HOST
    words = bounds.words(rule)
    host = (next(filter(None, words), ""),) * 6 + words[:4]
    wildcards = ("",) * 6 if rule in _PATTERN and "" in words else ()
    return wildcards + host, host


def is_only_carried(feature: str) -> bool:
    """Whether no family knows what the feature means, so that it is drawn for a finished case."""
    return feature in CARRIED.features and feature not in EXTENDED.features


def _drawn(rng: Random, tree: Tree, column: Column, alphabet: Sequence[str]) -> list[Any]:
    """A random value for each node. Unless they are text, not all are blank if that is possible."""
    values = rng.choices(alphabet if column.is_text else column.samples, k=len(tree))
    holders = tree.order[column.held_by != "node" :]
    others = [value for value in column.samples if value != column.blank]
    if not column.is_text and holders and others and all(values[n] not in others for n in holders):
        values[rng.choice(holders)] = rng.choice(others)
    return values


def with_drawn(
    case: Instance,
    features: Collection[str],
    rng: Random,
    bounds: Bounds,
    alphabets: _Alphabets | None = None,
) -> Instance:
    """The case with each of these columns and keys drawn as its declaration says.

    The nodes' labels must be final, as a key may depend on them. `expect` is dropped.
    """
    if not features:
        return case
    trees, alphabets = [case.pattern, case.host], alphabets or _alphabets(case.labels, bounds)
    for key, column in COLUMNS.items():
        if feature_of(key) in features:
            # A column that an option sets is the pattern's alone.
            for side, tree in enumerate(trees[:1] if column.option else trees):
                words = (not bounds.alphabet and column.samples) or alphabets[side]
                columns = tree.columns() | {key: _drawn(rng, tree, column, words)}
                trees[side] = Tree.from_columns(tree.parents, columns)
    pattern, host = trees
    keys = {
        name: key.draw(rng, labels_in(pattern, host), getattr(bounds, name, None))
        for name, key in KEYS.items()
        if feature_of(name) in features
    }
    return replace(case, pattern=pattern, host=host, expect=None, **keys)


def labels_in(pattern: Tree, host: Tree) -> list[str]:
    """The different labels of the nodes of both trees, as a Key is told them."""
    return sorted({*pattern.labels, *host.labels})


def relabelled_keys(case: Instance, names: Mapping[str, str]) -> dict[str, Any]:
    """The keys of the question, for the same case with its labels renamed."""
    return {name: key.relabelled(getattr(case, name), names) for name, key in KEYS.items()}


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
    more_text = any(c.is_text and feature_of(key) in used for key, c in COLUMNS.items())
    # Labels on both nodes and edges would leave few pairs that fit.
    on_nodes = bare.rule.compares and rng.random() < (0.3 if more_text else 0.9)
    tests, labels = _alphabets(bare.labels, bounds)
    if varied and not bare.rule.expressions:
        letters = [word for word in bounds.words(bare.labels) if word][:3] or [""]
        labels = tuple(letters[n % len(letters)] for n in rng.choice(_SKEWS))
        has_wildcards = bare.rule.empty_matches_any and bounds.allows("")
        tests = (*labels, "", "") if has_wildcards else labels
    if on_nodes:
        pattern = bare.pattern.but(labels=rng.choices(tests, k=len(bare.pattern)))
        host = bare.host.but(labels=rng.choices(labels, k=len(bare.host)))
        bare = replace(bare, pattern=pattern, host=host)
    return with_drawn(bare, used, rng, bounds, (tests, labels))
