"""The definition as 0/1 linear constraints: the model of both OR-Tools oracles.

A variable says that a pattern node arrives at a host node, either as the top of the mapping or
along one edge. In a tree it is enough to keep the nodes around each placed node apart, so every
constraint is local, and each bounds a sum by the variable of the pair that it belongs to.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from treecheck.model import Clock, Instance, Options, Pairs, Tree
from treecheck.model.pairing import Mark
from treecheck.oracles.leaves import Leaves
from treecheck.oracles.zero_one import ONE, ZERO, Constraint, ZeroOneModel

TOP = -1


class LinearModel(ZeroOneModel):
    """With `count_leaves`, only `answer` can tell the whole mapping from a solution. `room` keeps
    the tops at which the smaller of the two subtrees has such a size."""

    def __init__(
        self,
        instance: Instance,
        options: Options,
        clock: Clock,
        *,
        count_leaves: bool = False,
        room: range | None = None,
    ) -> None:
        super().__init__(instance, options)
        pattern = instance.pattern
        self._heights = _heights(pattern), _heights(instance.host)
        # A count tells apart the mappings that swap equal siblings.
        ordered = options.prune and not instance.asks.counts
        self._siblings = _equal_siblings(pattern, self._pairing.wants) if ordered else None
        self._leaves, self._counting = Leaves(instance), count_leaves and ordered
        host, unrooted = instance.host, instance.mode == "unrooted"
        # The host nodes from which a mapping can go on, once it has arrived along an edge.
        self._onward = [len(c) > (unrooted and v == host.root) for v, c in enumerate(host.children)]
        # For each pattern node: host node -> neighbour that it comes from, or TOP -> variable.
        self._arrivals: list[dict[int, dict[int, int]]] = [{} for _ in pattern.parents]

        self._choose_top(room, clock)
        for u in pattern.order:
            for v, ways in self._arrivals[u].items() if pattern.children[u] else ():
                clock.check()
                self._assign_children(u, v, ways)
            self._arrivals[u] = {}

    def _outcome(self, chosen: Pairs) -> tuple[bool | int, Pairs]:
        return super()._outcome(self._leaves.completed(chosen) if self._counting else chosen)

    def _choose_top(self, room: range | None, clock: Clock) -> None:
        instance = self.instance
        hosts = [instance.host.root] if instance.mode == "root" else instance.host.order
        choices = []
        tops = [instance.pattern.root]
        sizes, below = _sizes(instance.pattern), _sizes(instance.host)
        if instance.mode == "unrooted":
            below = [len(below)] * len(below)
        for u in tops:
            clock.check()
            if room is not None and sizes[u] < room.start:
                continue
            roomy = hosts if room is None else [v for v in hosts if min(sizes[u], below[v]) in room]
            open_ = [v for v in roomy if not self._options.prune or self._pairing.nodes(u, v)]
            choices += [self._arrive(u, v, TOP, 1) for v in self._admit(u, open_)]
            if not self._whole and instance.mode != "root":
                tops += [group[0] for group in self._groups(u)]
        self.rows.append(Constraint([] if instance.sizes_rule_out else choices, ONE, self._whole))

    def _assign_children(self, u: int, v: int, ways: dict[int, int]) -> None:
        counted = self._counting and self._count_children(u, v, ways)
        groups = []
        for group in self._groups(u):
            if not counted:
                groups.append((group, self._admit(group[0], self._places(group[0], v))))
            elif self.instance.pattern.children[group[0]]:
                onward = [w for w in self._places(group[0], v) if self._onward[w]]
                groups.append((group, self._admit(group[0], onward)))
        if not groups:
            return
        # The neighbour that u comes from holds u's parent, so that is a claim on it too.
        if len(ways) == 1:
            ((taken, here),) = ways.items()
            claims: dict[int, list[int]] = {}
        else:
            taken, here = TOP, self._variable(None, 0)
            self.rows.append(Constraint(list(ways.values()), here, True))
            claims = {source: [variable] for source, variable in ways.items() if source != TOP}
        groups = [(group, [w for w in places if w != taken]) for group, places in groups]
        if self._whole and any(len(group) > len(places) for group, places in groups):
            self.rows.append(Constraint([here], ZERO, True))
            return
        # A child with one place to go needs no row of its own: that of the place says as much.
        alone: set[int] = set()
        for group, places in groups:
            for rank, child in enumerate(group):
                # Equal siblings can be sorted by place: leave room for those before and after.
                end = len(places) - (len(group) - 1 - rank if self._whole else 0)
                moves = [self._arrive(child, w, v, int(not counted)) for w in places[rank:end]]
                for w, move in zip(places[rank:end], moves, strict=True):
                    claims.setdefault(w, []).append(move)
                if len(moves) > 1 or (moves and self._whole):
                    self.rows.append(Constraint(moves, here, self._whole))
                elif moves:
                    alone.add(places[rank])
        self.rows += [
            Constraint(rivals, here, False)
            for w, rivals in claims.items()
            if len(rivals) > 1 or w in alone
        ]

    def _count_children(self, u: int, v: int, ways: dict[int, int]) -> bool:
        """Add u's children to the weight of each arrival at v, if degrees tell how many fit."""
        blocks = self._leaves.blocks(u, v)
        if blocks is None:
            return False
        for source, variable in ways.items():
            fitting = self._leaves.fitting(blocks, v, source)
            self.weights[variable] += fitting
            if self._whole and fitting < len(self.instance.pattern.children[u]):
                self.rows.append(Constraint([variable], ZERO, True))
        return True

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
        return self._leaves.around(v)[self._pairing.wants[u]]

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

    def _arrive(self, u: int, v: int, source: int, weight: int) -> int:
        variable = self._arrivals[u].setdefault(v, {})[source] = self._variable((u, v), weight)
        if not (self._options.prune or self._pairing.nodes(u, v)):
            self.rows.append(Constraint([variable], ZERO, True))
        return variable


def _heights(tree: Tree) -> list[int]:
    heights = [0] * len(tree)
    for node in reversed(tree.order[1:]):
        parent = tree.parents[node]
        heights[parent] = max(heights[parent], heights[node] + 1)
    return heights


def _sizes(tree: Tree) -> list[int]:
    sizes = [1] * len(tree)
    for node in reversed(tree.order[1:]):
        sizes[tree.parents[node]] += sizes[node]
    return sizes


def _equal_siblings(tree: Tree, marks: Sequence[Mark]) -> list[list[list[int]]]:
    """For each node, its children in groups of equal subtrees."""
    kinds: dict[object, int] = {}
    families: list[dict[int, list[int]]] = [{} for _ in tree.parents]
    for node in reversed(tree.order[1:]):
        census = frozenset((kind, len(group)) for kind, group in families[node].items())
        kind = kinds.setdefault((marks[node], census), len(kinds))
        families[tree.parents[node]].setdefault(kind, []).append(node)
    return [list(family.values()) for family in families]
