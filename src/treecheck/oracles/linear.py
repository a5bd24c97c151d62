"""The 0/1 linear model that `cpsat` and `ilp` solve for unordered trees without descendant edges.

A variable, called an arrival, says that a pattern node goes to a host node, either as the top of
the mapping or along one edge of the host. In a tree, a mapping that is one-to-one around each node
is one-to-one. So every constraint is local: it bounds a sum around one pair of nodes by that pair's
own variable, which keeps the LP relaxation tight. There are O(mn) variables and rows.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from treecheck.model import Clock, Instance, Options, Pairs, Tree
from treecheck.model.pairing import Mark
from treecheck.oracles.counted_children import CountedChildren
from treecheck.oracles.zero_one import ONE, ZERO, Constraint, ZeroOneModel

#: In place of the host node that an arrival comes from, when it is the top of the mapping.
TOP = -1


class LinearModel(ZeroOneModel):
    """The model of one instance, with two optional ways to make it smaller.

    With `count_children`, some mapped nodes have no variable (counted_children.py), so only
    `answer` can recover the whole mapping from a solution. With `room`, a pair of nodes may be the
    top only if the size of the smaller of their two subtrees is in that range (rounds.py).
    """

    def __init__(
        self,
        instance: Instance,
        options: Options,
        clock: Clock,
        *,
        count_children: bool = False,
        room: range | None = None,
    ) -> None:
        super().__init__(instance, options)
        pattern = instance.pattern
        self._pattern_heights, self._host_heights = _heights(pattern), _heights(instance.host)
        # A count must include the mappings that differ only by swapping equal siblings.
        break_symmetry = options.prune and not instance.asks.counts
        self._siblings = _equal_siblings(pattern, self._pairing.wants) if break_symmetry else None
        self._counted = CountedChildren(instance)
        self._counting = count_children and break_symmetry
        host, unrooted = instance.host, instance.mode == "unrooted"
        # For each host node: whether a mapping that arrives along an edge can leave by another.
        self._onward = [bool(children) for children in host.children]
        if unrooted:
            self._onward[host.root] = len(host.children[host.root]) > 1
        # For each pattern node: host node -> neighbour that it comes from, or TOP -> variable.
        self._arrivals: list[dict[int, dict[int, int]]] = [{} for _ in pattern.parents]

        self._choose_top(room, clock)
        for u in pattern.order:
            if pattern.children[u]:
                for v, ways in self._arrivals[u].items():
                    clock.check()
                    self._assign_children(u, v, ways)
            self._arrivals[u] = {}

    def _outcome(self, chosen: Pairs) -> tuple[bool | int, Pairs]:
        return super()._outcome(self._counted.completed(chosen) if self._counting else chosen)

    def _choose_top(self, room: range | None, clock: Clock) -> None:
        """Make an arrival for each possible top, and require one; for `common`, at most one."""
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
        """With u at v, send u's children to distinct neighbours of v.

        `ways` has u's arrivals at v: the variable for each host node that u may come from, or TOP.
        """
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
        # `claims` lists the variables that compete for each neighbour of v. The neighbour that u
        # comes from holds u's parent, so u's own arrival competes for it too.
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
        # For `common`, a child with one place gets no row, as that place's row implies it. `alone`
        # holds such places, which need their row even if nothing else claims them.
        alone: set[int] = set()
        for group, places in groups:
            for rank, child in enumerate(group):
                # Equal siblings take their places in order, so leave places for the others.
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
        """Add the number of u's children that fit to the weight of each arrival of u at v.

        Returns False, and changes nothing, if counting cannot tell that number.
        """
        blocks = self._counted.blocks(u, v)
        if blocks is None:
            return False
        for source, variable in ways.items():
            fitting = self._counted.fitting(blocks, v, source)
            self.weights[variable] += fitting
            if self._whole and fitting < len(self.instance.pattern.children[u]):
                self.rows.append(Constraint([variable], ZERO, True))
        return True

    def _groups(self, u: int) -> list[list[int]]:
        """The children of u, grouped by equal subtrees; singly if symmetry is not broken."""
        if self._siblings is None:
            return [[child] for child in self.instance.pattern.children[u]]
        return self._siblings[u]

    def _places(self, u: int, v: int) -> Sequence[int]:
        """Where u may go when its parent is at v."""
        host = self.instance.host
        if not self._options.prune:
            near = host.neighbours(v) if self.instance.mode == "unrooted" else host.children[v]
            return [w for w in near if self._pairing.edges(u, v, w)]
        return self._counted.around(v)[self._pairing.wants[u]]

    def _admit(self, u: int, hosts: Iterable[int]) -> list[int]:
        """The `hosts` with enough degree and height for u. Filters only if the whole pattern must
        be mapped, and pruning is on.
        """
        pattern, host = self.instance.pattern, self.instance.host
        if not (self._whole and self._options.prune):
            return list(hosts)
        if self.instance.mode == "unrooted":
            edges = len(pattern.neighbours(u))
            return [v for v in hosts if len(host.children[v]) + (host.parents[v] >= 0) >= edges]
        degree, height = len(pattern.children[u]), self._pattern_heights[u]
        heights = self._host_heights
        return [v for v in hosts if heights[v] >= height and len(host.children[v]) >= degree]

    def _arrive(self, u: int, v: int, source: int, weight: int) -> int:
        """A new variable for "u goes to v, and its parent is at `source`", which may be TOP."""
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
    groups: list[dict[int, list[int]]] = [{} for _ in tree.parents]
    for node in reversed(tree.order[1:]):
        child_kinds = frozenset((kind, len(group)) for kind, group in groups[node].items())
        kind = kinds.setdefault((marks[node], child_kinds), len(kinds))
        groups[tree.parents[node]].setdefault(kind, []).append(node)
    return [list(by_kind.values()) for by_kind in groups]
