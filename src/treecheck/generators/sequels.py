"""Sequels: cases much like the one before, to catch solvers that keep state between calls.

A sequel shares the sizes, the pattern, the host, the parent lists or both trees with the case
before it, or is a prefix or a repeat of it. A stale cache or buffer then gives the earlier answer,
so up to five candidates are tried for one whose answer differs.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random

from treecheck.algorithms import fast
from treecheck.generators import editing, mutations
from treecheck.generators.bounds import Bounds
from treecheck.generators.decoration import relabelled_keys
from treecheck.generators.draft import Draft
from treecheck.generators.families.counts import is_cheap_to_count
from treecheck.model import (
    CARRIED,
    LABEL_RULES,
    PROBLEMS,
    UNORDERED,
    Clock,
    Instance,
    Options,
    Tree,
    Unsupported,
)
from treecheck.model.problems import Value
from treecheck.model.questions import Variant, why_undefined

SEQUEL = "sequel"
#: The questions that get real sequels. Any other case is simply repeated.
SCOPE = CARRIED
# An edit could make a larger case slow to solve, so its sequel is a prefix of about this many nodes
# at most.
_SMALL = 64
# Candidates are solved, to find one with another answer, if the product of the sizes is at most
# this.
_SOLVED_UP_TO = 600
_ATTEMPTS = 5


def _moved(rng: Random, tree: Tree) -> Tree:
    """The tree with one to three subtrees moved. Its size and labels stay the same."""
    draft = Draft.of(tree)
    for _ in range(rng.randint(1, 3)):
        draft = mutations.move_subtree(rng, draft)
    return draft.tree()


def _other_pattern(rng: Random, case: Instance) -> Instance:
    # Editing a pattern that does not embed seldom makes it embed, but a part of the host does. That
    # is not used under `regex`, as the host's labels need not be valid expressions.
    if case.labels == "regex" or len(case.pattern) > len(case.host) or rng.random() < 0.5:
        return replace(case, pattern=_moved(rng, case.pattern))
    part = mutations.connected_part(rng, Draft.of(case.host), len(case.pattern))
    return replace(case, pattern=part.tree())


def _other_host(rng: Random, case: Instance) -> Instance:
    """The case with another host of the same size: rearranged, or grown from the pattern."""
    missing = len(case.host) - len(case.pattern)
    if missing < 0 or rng.random() < 0.5:
        return replace(case, host=_moved(rng, case.host))
    # Marks that only the pattern has do not pass to the host.
    host = editing.keeping(
        Draft.of(case.pattern),
        lambda key: editing.declared(key).is_text or key in case.host.optional,
    )
    for label in rng.choices(case.host.labels, k=missing):
        node = host.add(rng.choice(host.leaves()), label)
        for key in host.optional:
            host.column(key)[node] = rng.choice(host.column(key))
    return replace(case, host=host.tree())


def _other_trees(rng: Random, case: Instance) -> Instance:
    return _other_pattern(rng, replace(case, host=_moved(rng, case.host)))


def _other_labels(rng: Random, case: Instance) -> Instance:
    """The same shapes, with one tree's labels shuffled or with one label on every node."""
    pattern, host, kind = case.pattern, case.host, rng.random()
    if kind < 0.3:
        return replace(case, pattern=pattern.but(labels=rng.sample(pattern.labels, len(pattern))))
    if kind < 0.7:
        return replace(case, host=host.but(labels=rng.sample(host.labels, len(host))))
    label = rng.choice(pattern.labels)
    keys = relabelled_keys(case, dict.fromkeys(pattern.labels + host.labels, label))
    pattern, host = (tree.but(labels=[label] * len(tree)) for tree in (pattern, host))
    return replace(case, pattern=pattern, host=host, **keys)


def _prefix(rng: Random, case: Instance, least: int) -> Instance:
    """The case with each tree cut to its first nodes, of which it keeps at least `least`.

    A solver that reuses a buffer without clearing it still sees the nodes that were cut.
    """
    tops = [max(least, min(len(tree), _SMALL)) for tree in (case.pattern, case.host)]
    pattern, host = (top - rng.randint(0, min(top - least, 1 + top // 2)) for top in tops)
    if case.asks.equal_sizes:
        pattern = host = min(pattern, host)
    elif rng.random() < 0.5:
        pattern = tops[0]
    return replace(
        case,
        pattern=editing.renumbered(case.pattern, range(pattern)),
        host=editing.renumbered(case.host, range(host)),
    )


def is_safe_to_ask(case: Instance, variant: Variant) -> bool:
    """Whether trees that were built for this case's variant can be asked another one.

    A label may be an invalid expression, or backtrack catastrophically. And a problem whose
    mappings need not keep edges may be far too hard on trees that were not built for it.
    """
    problem, _, rule = variant
    labels_suit = rule == case.labels or not LABEL_RULES[rule].expressions
    return labels_suit and (problem == case.problem or PROBLEMS[problem].keeps_edges)


def _other_variant(rng: Random, case: Instance, variants: Sequence[Variant]) -> Instance:
    """The same trees under a random one of `variants`, if possible different on just one axis."""
    safe = [v for v in variants if is_safe_to_ask(case, v) and not why_undefined(v, case.features)]
    # A faulty cache key most likely omits just one of problem, mode and rule.
    near = [v for v in safe if sum(a != b for a, b in zip(v, case.variant, strict=True)) == 1]
    problem, mode, labels = rng.choice(near or safe)
    return replace(case, problem=problem, mode=mode, labels=labels)


def sequel(
    rng: Random, before: Instance, variants: Sequence[Variant], bounds: Bounds
) -> tuple[str, Instance]:
    """(kind, case): a case derived from `before`, and the name of how the two are related.

    The case has another answer if a few tries find one. `before` is numbered top-down, and so is
    the sequel. No tree grows.
    """
    if not SCOPE.takes(before):
        return "again", before
    case, variants = replace(before, expect=None), list(filter(SCOPE.has, variants))
    kinds: dict[str, Callable[[Random, Instance], Instance]] = {
        "prefix": lambda rng, case: _prefix(rng, case, bounds.min_nodes)
    }
    if case.larger_size <= max(_SMALL, 2 * bounds.min_nodes):
        if rng.random() < 0.08:
            return "again", before
        kinds |= {"same sizes": _other_trees, "same host": _other_pattern}
        kinds["same pattern"] = _other_host
        if case.labels != "ignore":
            kinds["same parents"] = _other_labels
        if len(variants) > 1:
            kinds["same trees"] = lambda rng, case: _other_variant(rng, case, variants)
    kind = rng.choice(list(kinds))
    found = "again", before
    answer = _answer(before)
    for _ in range(_ATTEMPTS):
        other = bounds.enforced_on(kinds[kind](rng, case))
        cheap = not other.asks.counts or is_cheap_to_count(Draft.of(other.pattern))
        if other != case and cheap and bounds.admits(other):
            found = kind, other
            if answer is None or _answer(other) != answer:
                break
    return found


def _answer(case: Instance) -> Value | None:
    """The case's `expect`, or else its answer by `fast` if it is small. None if unknown."""
    if case.expect is not None or len(case.pattern) * len(case.host) > _SOLVED_UP_TO:
        return case.expect
    if not UNORDERED.takes(case):
        return None
    try:
        return fast.solve(case, Options(), Clock()).value
    except Unsupported:
        return None
