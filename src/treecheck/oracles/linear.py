"""The definition as 0/1 linear constraints: the model of both OR-Tools oracles.

A variable says that a pattern node arrives at a host node, either as the top of the mapping or
along one edge. In a tree it is enough to keep the nodes around each placed node apart, so every
constraint is local, and each bounds a sum by the variable of the pair that it belongs to.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from treecheck.model import Answer, Clock, Instance, Options, Tree
from treecheck.model.pairing import Lookup, Mark
from treecheck.oracles.limits import ModelTooLarge

ONE, ZERO, TOP = -1, -2, -1


class Row(NamedTuple):
    """The sum of `members` equals, or is at most, `gate`: a variable, ONE or ZERO."""

    members: list[int]
    gate: int
    exact: bool


class LinearModel:
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        self.instance, self._options = instance, options
        self.rows: list[Row] = []
        #: For each variable, the pair that it maps; None if it only sums others.
        self.pairs: list[tuple[int, int] | None] = []
        self._whole, self._pairing = instance.problem != "common", instance.pairing
        pattern = instance.pattern
        self._heights = _heights(pattern), _heights(instance.host)
        # A count tells apart the mappings that swap equal siblings.
        ordered = options.prune and instance.problem != "count"
        self._siblings = _equal_siblings(pattern, self._pairing.wants) if ordered else None
        self._around: dict[int, Lookup] = {}
        # For each pattern node: host node -> neighbour that it comes from, or TOP -> variable.
        self._arrivals: list[dict[int, dict[int, int]]] = [{} for _ in pattern.parents]

        self._choose_top(clock)
        for u in pattern.order:
            for v, ways in self._arrivals[u].items() if pattern.children[u] else ():
                clock.check()
                self._assign_children(u, v, ways)
            self._arrivals[u] = {}

    @property
    def objective(self) -> list[int]:
        """The variables whose sum `common` maximises."""
        return [] if self._whole else [i for i, pair in enumerate(self.pairs) if pair]

    def answer(self, is_set: Callable[[int], bool] | None) -> Answer:
        """Decode a solution, given as a test on variables; None if there is no solution."""
        stats = {"variables": len(self.pairs), "constraints": len(self.rows)}
        if is_set is None:
            if not self._whole:
                raise RuntimeError("reported infeasible, though the empty mapping is a solution")
            return Answer(False, stats=stats)
        mapping = sorted(pair for i, pair in enumerate(self.pairs) if pair and is_set(i))
        return Answer(True if self._whole else len(mapping), mapping, stats=stats)

    def _choose_top(self, clock: Clock) -> None:
        instance = self.instance
        hosts = [instance.host.root] if instance.mode == "root" else instance.host.order
        choices = []
        tops = [instance.pattern.root]
        for u in tops:
            clock.check()
            open_ = [v for v in hosts if not self._options.prune or self._pairing.nodes(u, v)]
            choices += [self._arrive(u, v, TOP) for v in self._admit(u, open_)]
            if not self._whole and instance.mode != "root":
                tops += [group[0] for group in self._groups(u)]
        self.rows.append(Row([] if instance.sizes_rule_out else choices, ONE, self._whole))

    def _assign_children(self, u: int, v: int, ways: dict[int, int]) -> None:
        # The neighbour that u comes from holds u's parent, so that is a claim on it too.
        if len(ways) == 1:
            ((taken, here),) = ways.items()
            claims: dict[int, list[int]] = {}
        else:
            taken, here = TOP, self._variable(None)
            self.rows.append(Row(list(ways.values()), here, True))
            claims = {source: [variable] for source, variable in ways.items() if source != TOP}
        groups = [
            (group, [w for w in self._admit(group[0], self._places(group[0], v)) if w != taken])
            for group in self._groups(u)
        ]
        if self._whole and any(len(group) > len(places) for group, places in groups):
            self.rows.append(Row([here], ZERO, True))
            return
        for group, places in groups:
            for rank, child in enumerate(group):
                # Equal siblings can be sorted by place: leave room for those before and after.
                end = len(places) - (len(group) - 1 - rank if self._whole else 0)
                moves = [self._arrive(child, w, v) for w in places[rank:end]]
                for w, move in zip(places[rank:end], moves, strict=True):
                    claims.setdefault(w, []).append(move)
                if moves:
                    self.rows.append(Row(moves, here, self._whole))
        self.rows += [Row(rivals, here, False) for rivals in claims.values() if len(rivals) > 1]

    def _groups(self, u: int) -> list[list[int]]:
        if self._siblings is None:
            return [[child] for child in self.instance.pattern.children[u]]
        return self._siblings[u]

    def _places(self, u: int, v: int) -> Sequence[int]:
        """Where u may go when its parent is at v."""
        host = self.instance.host
        if not self._options.prune:
            near = host.neighbours(v) if self.instance.mode == "unrooted" else host.children[v]
            return [w for w in near if self._pairing.edges(u, v, w)]
        if v not in self._around:
            self._around[v] = self._pairing.around(v)
        return self._around[v][self._pairing.wants[u]]

    def _admit(self, u: int, hosts: Iterable[int]) -> list[int]:
        """Drop the host nodes that u's degree or height rules out."""
        pattern, host = self.instance.pattern, self.instance.host
        if not (self._whole and self._options.prune):
            return list(hosts)
        if self.instance.mode == "unrooted":
            edges = len(pattern.neighbours(u))
            return [v for v in hosts if len(host.children[v]) + (host.parents[v] >= 0) >= edges]
        fan, height, heights = len(pattern.children[u]), self._heights[0][u], self._heights[1]
        return [v for v in hosts if heights[v] >= height and len(host.children[v]) >= fan]

    def _arrive(self, u: int, v: int, source: int) -> int:
        variable = self._arrivals[u].setdefault(v, {})[source] = self._variable((u, v))
        if not (self._options.prune or self._pairing.nodes(u, v)):
            self.rows.append(Row([variable], ZERO, True))
        return variable

    def _variable(self, pair: tuple[int, int] | None) -> int:
        if len(self.pairs) >= self._options.max_variables:
            raise ModelTooLarge(self._options)
        self.pairs.append(pair)
        return len(self.pairs) - 1


def _heights(tree: Tree) -> list[int]:
    heights = [0] * len(tree)
    for node in reversed(tree.order[1:]):
        parent = tree.parents[node]
        heights[parent] = max(heights[parent], heights[node] + 1)
    return heights


def _equal_siblings(tree: Tree, marks: Sequence[Mark]) -> list[list[list[int]]]:
    """For each node, its children in groups of equal subtrees."""
    kinds: dict[object, int] = {}
    families: list[dict[int, list[int]]] = [{} for _ in tree.parents]
    for node in reversed(tree.order[1:]):
        census = frozenset((kind, len(group)) for kind, group in families[node].items())
        kind = kinds.setdefault((marks[node], census), len(kinds))
        families[tree.parents[node]].setdefault(kind, []).append(node)
    return [list(family.values()) for family in families]
