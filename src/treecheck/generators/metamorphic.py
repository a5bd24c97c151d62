"""Instances whose answers are bound to a known one: checks that need no oracle."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from random import Random
from typing import NamedTuple

from treecheck.generators import edits
from treecheck.generators.bounds import NO_BOUNDS, Bounds
from treecheck.generators.draft import Draft
from treecheck.generators.families import order
from treecheck.generators.families.counts import is_cheap
from treecheck.generators.families.expressions import only
from treecheck.generators.numbering import scrambled
from treecheck.model import DISTANCE, EXTENDED, INCLUSION, ORDERED, UNORDERED, Costs, Instance, Tree

# (stricter, more lenient): a mapping under the first is a mapping under the second.
_LOOSER_MODES = (("root", "anywhere"), ("root", "unrooted"), ("anywhere", "unrooted"))
_LOOSER_RULES = (
    ("exact", "wildcard"),
    ("exact", "ignore"),
    ("wildcard", "ignore"),
    ("regex", "ignore"),
)
# No count is asked for beyond this many pairs of nodes, as it never stops early.
_COUNT_UP_TO = 20_000


class Related(NamedTuple):
    """An instance whose answer, as an integer, must lie from `low` to `high`."""

    name: str
    instance: Instance
    low: int
    #: An integer, or infinity.
    high: float


def related_cases(
    instance: Instance, answer: bool | int, rng: Random, bounds: Bounds = NO_BOUNDS
) -> list[Related]:
    """What follows if `answer` is right, within `bounds`. None of it would allow any answer."""
    base = replace(instance, name="", expect=None, origin={})
    found = []
    for relation, scope in RELATIONS.items():
        for name, other, low, high in relation(base, int(answer), rng) if scope.takes(base) else ():
            most = _most(other)
            if (low > 0 or high < most) and bounds.admits(other):
                if bounds.numbering == "any" and name == "renumbered":
                    other = scrambled(other, str(rng.random()))
                found.append(Related(name, other, max(low, 0), min(high, most)))
    return found


def _most(instance: Instance) -> float:
    return {"common": len(instance.pattern), "count": inf, "distance": inf}.get(instance.problem, 1)


def _renumbered(tree: Tree, rng: Random, reroot: bool = False) -> Tree:
    draft = Draft.of(tree)
    return (edits.reroot(rng, draft) if reroot else draft).shuffled(rng).tree()


def _is_symmetric(base: Instance) -> bool:
    """Whether the inverse of a mapping answers the question about the swapped trees."""
    pattern, host = base.pattern, base.host
    edges_alike = (pattern.edge_labels is None) == (host.edge_labels is None)
    alike = base.labels == "ignore" or (base.labels == "exact" and edges_alike)
    if base.problem == "count" and not (len(pattern) == len(host) and is_cheap(Draft.of(host))):
        return False
    return base.problem != "embed" and alike and not (pattern.closed or host.closed)


def _equal(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    for name, reroot in (("renumbered", False), ("rerooted", True)):
        if not reroot or base.mode == "unrooted":
            pattern, host = (_renumbered(tree, rng, reroot) for tree in (base.pattern, base.host))
            yield Related(name, replace(base, pattern=pattern, host=host), value, value)
    if _is_symmetric(base):
        yield Related("swapped", replace(base, pattern=base.host, host=base.pattern), value, value)


def _resized(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """One leaf more or less. A mapping that used it is still a mapping without it."""
    for role in ("host", "pattern"):
        draft = Draft.of(getattr(base, role))
        for verb, edit in (("grown", edits.add_leaf), ("pruned", edits.drop_leaf)):
            tree = edit(rng, draft).tree()
            if change := len(tree) - len(draft):
                other = replace(base, host=tree) if role == "host" else replace(base, pattern=tree)
                yield Related(f"{role} {verb}", other, *_after_leaf(other, value, role, change))


def _after_leaf(other: Instance, value: int, role: str, change: int) -> tuple[int, float]:
    if other.problem == "isomorphic":
        return 0, int(not other.sizes_rule_out)
    if other.problem == "count" and role == "host":
        return (value, inf) if change > 0 else (0, value)
    if other.problem == "count":
        # A mapping of the smaller pattern leaves this many host nodes for the leaf.
        free = max(1, len(other.host) - len(other.pattern) + (change > 0))
        return (0, value * free) if change > 0 else (-(-value // free), inf)
    if other.problem == "embed" and role == "pattern":
        change = -change
    return min(value, value + change), max(value, value + change)


def _other_problem(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    if base.sizes_rule_out:
        return
    size = len(base.pattern)
    embeds = value == size if base.problem == "common" else value > 0
    for problem in RELATIONS[_other_problem].problem:
        other = replace(base, problem=problem)
        if problem == base.problem or other.sizes_rule_out:
            continue
        if problem != "count" or (
            size * len(base.host) <= _COUNT_UP_TO and is_cheap(Draft.of(base.pattern))
        ):
            least = size if problem == "common" else 1
            yield Related(f"as {problem}", other, *((least, inf) if embeds else (0, least - 1)))


def _other_rules(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    # Unrooted, a closed top must also account for the edge above it, which it need not anywhere.
    for stricter, looser in _LOOSER_MODES[: 2 if base.pattern.closed else None]:
        if base.mode == stricter:
            yield Related(f"mode {looser}", replace(base, mode=looser), value, inf)
        elif base.mode == looser:
            yield Related(f"mode {stricter}", replace(base, mode=stricter), 0, value)
    for stricter, looser in _LOOSER_RULES:
        if base.labels == stricter:
            yield Related(f"labels {looser}", replace(base, labels=looser), value, inf)
        elif base.labels == looser and stricter != "regex":  # A label may be no expression.
            yield Related(f"labels {stricter}", replace(base, labels=stricter), 0, value)


def _escaped(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    draft = Draft.of(base.pattern)
    tests = {label: only(label) for label in draft.texts()}
    draft.rename(tests | {"": ""} if base.rule.empty_matches_any else tests)
    yield Related("escaped", replace(base, pattern=draft.tree(), labels="regex"), value, value)


def _other_keys(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """Each key only forbids. A basic instance gets none, so that a basic run stays basic."""
    if base.basic:
        return
    pattern, host = base.pattern, base.host
    # An isomorphism keeps every degree, so there closing forbids nothing.
    low, high = (value, value) if base.problem == "isomorphic" else (0, inf)
    node = rng.randrange(len(pattern))
    if node in pattern.closed:
        opened = pattern.but(closed=set(pattern.closed) - {node})
        yield Related("node opened", replace(base, pattern=opened), value, high)
    else:
        closed = pattern.but(closed=(*pattern.closed, node))
        yield Related("node closed", replace(base, pattern=closed), low, value)
    low, high = (value, value) if base.labels == "ignore" else (0, inf)
    if pattern.edge_labels is not None:
        bare = pattern.but(edge_labels=None)
        yield Related("edges not compared", replace(base, pattern=bare), value, high)
    else:
        label = rng.choice(host.edge_labels or ("", "x"))
        label = only(label) if base.labels == "regex" else label
        compared = pattern.but(edge_labels=[label * (above >= 0) for above in pattern.parents])
        yield Related("edges compared", replace(base, pattern=compared), low, value)


def _mirrored(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    pattern, host = (order.mirror(rng, Draft.of(t)).tree() for t in (base.pattern, base.host))
    yield Related("mirrored", replace(base, pattern=pattern, host=host), value, value)


def _order_dropped(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """Order only forbids. Without it a question can be far harder, so only small ones are asked."""
    polynomial = ORDERED.takes(base) and not base.asks.counts
    if polynomial or base.larger_size <= order.MOST_UNORDERED_NODES:
        low, high = (0, value) if base.asks.edits else (value, inf)
        yield Related("order dropped", replace(base, ordered=False), low, high)


def _one_more_plain_edge(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    if marked := base.pattern.descendants:
        stricter = base.pattern.but(descendants=set(marked) - {rng.choice(marked)})
        yield Related("descendant made a child", replace(base, pattern=stricter), 0, value)


def _costs_swapped(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """Undoing the edits deletes what they inserted."""
    costs = Costs(base.costs.insert, base.costs.delete, base.costs.rename)
    other = replace(base, pattern=base.host, host=base.pattern, costs=costs)
    yield Related("swapped, with the costs", other, value, value)


def _triangle(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """The triangle inequality, both ways, with a third tree that is one edit from the host."""
    (delete, insert, rename), host = base.costs, Draft.of(base.host)
    for name, edit, there, back in (
        ("inserted", order.insert_node, insert, delete),
        ("deleted", order.delete_node, delete, insert),
        ("renamed", edits.relabel, rename, rename),
    ):
        other = replace(base, host=edit(rng, host).tree())
        yield Related(f"triangle, a node {name}", other, value - back, value + there)


#: Each relation, and the questions for which it holds.
RELATIONS = {
    _equal: UNORDERED,
    # A new degree may suit a closed node better or worse.
    _resized: UNORDERED.but(features=("edge-labels",)),
    _other_problem: UNORDERED,
    _other_rules: UNORDERED,
    _escaped: UNORDERED.but(labels=("exact", "wildcard")),
    _other_keys: UNORDERED,
    _mirrored: EXTENDED.but(needs=("ordered",)),
    _order_dropped: EXTENDED.but(needs=("ordered",)),
    _one_more_plain_edge: INCLUSION,
    _costs_swapped: DISTANCE.but(labels=("ignore", "exact")),
    _triangle: DISTANCE,
}
