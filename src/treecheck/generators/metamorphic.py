"""Metamorphic relations: from one known answer, bounds on the answers of related instances.

They need no oracle. Each relation takes an instance and its answer as an integer, and yields
`Related` instances. RELATIONS says for which questions each holds.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from random import Random
from typing import Any, NamedTuple

from treecheck.generators import editing, mutations
from treecheck.generators.bounds import NO_BOUNDS, Bounds
from treecheck.generators.draft import Draft
from treecheck.generators.families import order
from treecheck.generators.families.counts import is_cheap_to_count
from treecheck.generators.families.expressions import literal_regex
from treecheck.generators.numbering import scrambled
from treecheck.model import DISTANCE, EXTENDED, INCLUSION, UNORDERED, Instance, Tree
from treecheck.model.questions import MOST_UNORDERED_NODES

# (stricter, more lenient): a mapping under the first is a mapping under the second.
_LOOSER_MODES = (("root", "anywhere"), ("root", "unrooted"), ("anywhere", "unrooted"))
_LOOSER_RULES = (
    ("exact", "wildcard"),
    ("exact", "ignore"),
    ("wildcard", "ignore"),
    ("regex", "ignore"),
)
# No count is asked for if the product of the two sizes exceeds this, as counting cannot stop at the
# first mapping.
_COUNT_UP_TO = 20_000


class Related(NamedTuple):
    """An instance whose answer, as an integer, must lie from `low` to `high`."""

    name: str
    instance: Instance
    low: int
    #: An integer, or infinity.
    high: float


def related_cases(
    instance: Instance, answer: Any, rng: Random, bounds: Bounds = NO_BOUNDS
) -> list[Related]:
    """Instances within `bounds`, each with the range of its answer if `answer` is right.

    An instance whose range would allow every possible answer is left out.
    """
    base = replace(instance, name="", expect=None, origin={})
    value, found = int(answer) if isinstance(answer, bool) else answer, []
    for relation, scope in RELATIONS.items():
        for name, other, low, high in relation(base, value, rng) if scope.takes(base) else ():
            most = _largest_answer(other)
            if (low > 0 or high < most) and bounds.admits(other):
                if bounds.numbering == "any" and name == "renumbered":
                    other = scrambled(other, str(rng.random()))
                found.append(Related(name, other, max(low, 0), min(high, most)))
    return found


def _largest_answer(instance: Instance) -> float:
    return {"common": len(instance.pattern), "count": inf, "distance": inf}.get(instance.problem, 1)


def _renumbered(tree: Tree, rng: Random, reroot: bool = False) -> Tree:
    draft = Draft.of(tree)
    return (mutations.reroot(rng, draft) if reroot else draft).shuffled(rng).tree()


def _is_symmetric(base: Instance) -> bool:
    """Whether swapping pattern and host is sure to keep the answer, and leaves a count cheap."""
    pattern, host = base.pattern, base.host
    edges_alike = (pattern.edge_labels is None) == (host.edge_labels is None)
    alike = base.labels == "ignore" or (base.labels == "exact" and edges_alike)
    if base.problem == "count" and not (
        len(pattern) == len(host) and is_cheap_to_count(Draft.of(host))
    ):
        return False
    return base.problem != "embed" and alike and not (pattern.closed or host.closed)


def _equal(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """Changes that keep the answer: renumbering, new roots if unrooted, and swapping the trees."""
    for name, reroot in (("renumbered", False), ("rerooted", True)):
        if not reroot or base.mode == "unrooted":
            pattern, host = (_renumbered(tree, rng, reroot) for tree in (base.pattern, base.host))
            yield Related(name, replace(base, pattern=pattern, host=host), value, value)
    if _is_symmetric(base):
        yield Related("swapped", replace(base, pattern=base.host, host=base.pattern), value, value)


def _resized(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """Add a leaf to either tree, or remove one. A mapping stays valid without a leaf's pair."""
    for role in ("host", "pattern"):
        draft = Draft.of(getattr(base, role))
        for verb, edit in (("grown", mutations.add_leaf), ("pruned", mutations.drop_leaf)):
            tree = edit(rng, draft).tree()
            if change := len(tree) - len(draft):
                other = replace(base, host=tree) if role == "host" else replace(base, pattern=tree)
                yield Related(f"{role} {verb}", other, *_after_leaf(other, value, role, change))


def _after_leaf(other: Instance, value: int, role: str, change: int) -> tuple[int, float]:
    """The range of `other`'s answer, given that it was `value` before a leaf was changed.

    `role` names the tree, and `change` is 1 for an added leaf or -1 for a removed one.
    """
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
    """The same trees under each other problem. All must agree on whether the pattern embeds."""
    if base.sizes_rule_out:
        return
    size = len(base.pattern)
    embeds = value == size if base.problem == "common" else value > 0
    for problem in RELATIONS[_other_problem].problem:
        other = replace(base, problem=problem)
        if problem == base.problem or other.sizes_rule_out:
            continue
        if problem != "count" or (
            size * len(base.host) <= _COUNT_UP_TO and is_cheap_to_count(Draft.of(base.pattern))
        ):
            least = size if problem == "common" else 1
            yield Related(f"as {problem}", other, *((least, inf) if embeds else (0, least - 1)))


def _other_rules(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """A looser mode or label rule cannot lower the answer, and a stricter one cannot raise it."""
    # In mode `unrooted`, the host edge above a closed top counts towards its degree, but in
    # `anywhere` it does not. So with closed nodes the last pair of modes is left out.
    for stricter, looser in _LOOSER_MODES[:-1] if base.pattern.closed else _LOOSER_MODES:
        if base.mode == stricter:
            yield Related(f"mode {looser}", replace(base, mode=looser), value, inf)
        elif base.mode == looser:
            yield Related(f"mode {stricter}", replace(base, mode=stricter), 0, value)
    for stricter, looser in _LOOSER_RULES:
        if base.labels == stricter:
            yield Related(f"labels {looser}", replace(base, labels=looser), value, inf)
        elif base.labels == looser and stricter != "regex":  # A label may be an invalid regex.
            yield Related(f"labels {stricter}", replace(base, labels=stricter), 0, value)


def _escaped(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """Escaping the pattern's labels and asking under `regex` keeps the answer."""
    tests = {label: literal_regex(label) for label in editing.texts(base.pattern)}
    pattern = editing.renamed(
        base.pattern, tests | {"": ""} if base.rule.empty_matches_any else tests
    )
    yield Related("escaped", replace(base, pattern=pattern, labels="regex"), value, value)


def _other_keys(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """Close or open a pattern node, and add or drop the pattern's edge labels.

    Both features only forbid mappings. A basic instance is skipped, so that a basic run stays
    basic.
    """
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
        label = literal_regex(label) if base.labels == "regex" else label
        edges = [label if above >= 0 else "" for above in pattern.parents]
        compared = pattern.but(edge_labels=edges)
        yield Related("edges compared", replace(base, pattern=compared), low, value)


def _mirrored(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    pattern, host = map(editing.mirrored, (base.pattern, base.host))
    yield Related("mirrored", replace(base, pattern=pattern, host=host), value, value)


def _order_dropped(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """Dropping the order cannot lower an answer or raise a distance, as order only forbids.

    Where the unordered question can be far harder, only small instances are asked.
    """
    polynomial = base.asks.keeps_edges and not (base.pattern.descendants or base.asks.counts)
    if polynomial or base.larger_size <= MOST_UNORDERED_NODES:
        low, high = (0, value) if base.asks.minimises else (value, inf)
        yield Related("order dropped", replace(base, ordered=False), low, high)


def _one_more_plain_edge(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """Requiring a descendant to be a direct child cannot raise the answer."""
    if marked := base.pattern.descendants:
        stricter = base.pattern.but(descendants=set(marked) - {rng.choice(marked)})
        yield Related("descendant made a child", replace(base, pattern=stricter), 0, value)


def _costs_swapped(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """Swapping the trees, and the costs of delete and insert, keeps a distance."""
    other = replace(base, pattern=base.host, host=base.pattern, costs=base.costs.reversed())
    yield Related("swapped, with the costs", other, value, value)


def _triangle(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """The triangle inequality, both ways, with a third tree that is one edit from the host."""
    host = Draft.of(base.host)
    base = replace(base, host=host.tree())
    for name, edit in (
        ("inserted", order.insert_node),
        ("deleted", order.delete_node),
        ("renamed", mutations.relabel),
    ):
        other = replace(base, host=edit(rng, host).tree())
        old, new, costs = base.in_units, other.in_units, base.costs
        low = max(0, costs.to_units(value) - _most_added(new, old))
        high = costs.to_units(value) + _most_added(old, new)
        yield Related(f"triangle, a node {name}", other, *map(costs.from_units, (low, high)))


def _most_added(old: Instance, new: Instance) -> int:
    """The most that a mapping's cost must rise by when one host node is added, lost or renamed."""
    us, vs = range(len(new.pattern)), range(len(new.host))
    if len(new.host) > len(old.host):
        return int(max(map(new.insert_cost, vs)))
    if len(new.host) < len(old.host):
        return int(max(map(new.delete_cost, us)))
    rises = [0]
    for v in vs:
        if new.host.labels[v] != old.host.labels[v]:
            rises.append(new.insert_cost(v) - old.insert_cost(v))
            for u in us:
                cheapest = min(new.rename_cost(u, v), new.delete_cost(u) + new.insert_cost(v))
                rises.append(cheapest - min(cheapest, old.rename_cost(u, v)))
    return max(rises)


#: Each relation, and the questions for which it holds.
RELATIONS = {
    _equal: UNORDERED,
    # No closed nodes: a changed degree can make a closed node match, or stop it matching.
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
