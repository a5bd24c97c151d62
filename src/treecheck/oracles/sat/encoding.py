"""CNF for unordered trees without descendant edges.

A variable says "pattern node u goes to host node v". There are O(mn) variables and clauses, besides
the totalizer for `common`. docs/encodings.md lists the clauses, and says why the pruning and the
symmetry breaking are sound.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from treecheck.model import Clock, Instance, Options, Pairs
from treecheck.oracles.sat.formula import Formula
from treecheck.oracles.sat.pruning import Pruning

# Ordering equal siblings spares the solver a pigeonhole proof. For two it would only add clauses.
ORDERED_FROM = 3


class Encoding(Formula):
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        super().__init__(instance, options, clock)
        self._embed, self._pairing = instance.asks.whole_pattern, instance.pairing
        self._pruning = Pruning(instance) if options.prune else None

        tops = self._open_tops()
        for u in instance.pattern.order:
            self._place_children(u)
        self._one_to_one()
        if self._embed:
            self._require(list(self.pair[instance.pattern.root].values()))
        else:
            self._keep_connected(tops)
        if instance.sizes_rule_out:
            self._require([])
        if instance.asks.counts:
            for row in self.pair:  # One image for each node, so that a model is one mapping.
                self._at_most_one(list(row.values()))

    def decode(self, model: Sequence[int]) -> Pairs:
        """The mapping in a satisfying assignment.

        For `embed`, the assignment may give a node several images, so follow one down from the
        root.
        """
        if not self._embed:
            return super().decode(model)
        true = {literal for literal in model if literal > 0}
        chosen = [[v for v, variable in row.items() if variable in true] for row in self.pair]
        pattern = self.instance.pattern
        image = {pattern.root: chosen[pattern.root][0]}
        for u in pattern.order[1:]:
            above = image[pattern.parents[u]]
            image[u] = next(w for w in chosen[u] if above in self._parent_places(u, w))
        return sorted(image.items())

    def _open_tops(self) -> list[int]:
        """Make the variables of the possible tops, and return the pattern nodes that may be the
        top.

        Without pruning, this makes the variables of all pairs.
        """
        instance = self.instance
        pattern, host = instance.pattern, instance.host
        hosts = [host.root] if instance.mode == "root" else host.order
        tops = [pattern.root]
        fixed_top = self._embed or instance.mode == "root"
        if self._pruning is None:
            self._open_every_pair(set(hosts))
            return tops if fixed_top else list(pattern.order)
        for u in tops:
            self._clock.check()
            self._variables_for(u, self._pruning.tops(u, hosts))
            if not fixed_top:
                tops += [twins[0] for twins in self._pruning.twins(u)]
        return tops

    def _open_every_pair(self, root_hosts: set[int]) -> None:
        """Make a variable for every pair of nodes, and forbid impossible pairs by unit clauses."""
        pattern, host = self.instance.pattern, self.instance.host
        for u in range(len(pattern)):
            self._clock.check()
            for v, variable in enumerate(self._variables_for(u, range(len(host)))):
                misplaced = u == pattern.root and v not in root_hosts
                if misplaced or not self._pairing.nodes(u, v):
                    self.clauses.append([-variable])

    def _place_children(self, u: int) -> None:
        """Make the variables of u's children. For `embed`, u at v puts each child next to v."""
        host, pruning = self.instance.host, self._pruning
        children = self.instance.pattern.children[u]
        groups = pruning.twins(u) if pruning else [[child] for child in children]
        if not groups:
            return
        for v, here in self.pair[u].items():
            self._clock.check()
            around = host.neighbours(v) if self.instance.mode == "unrooted" else host.children[v]
            options = [
                pruning.beside(first, v)
                if pruning
                else [w for w in around if self._pairing.edges(first, v, w)]
                for first, *_ in groups
            ]
            if self._embed and any(len(p) < len(t) for p, t in zip(options, groups, strict=True)):
                self.clauses.append([-here])
                continue
            for twins, places in zip(groups, options, strict=True):
                # Equal siblings take their places in order, so each has only a window of them.
                width = len(places) - len(twins) + 1 if self._embed else len(places)
                rows = [
                    self._variables_for(child, places[rank : rank + width])
                    for rank, child in enumerate(twins)
                ]
                if self._embed:
                    self.clauses += [[-here, *row] for row in rows]
                if len(twins) >= ORDERED_FROM:
                    for earlier, later in pairwise(rows):
                        self._order(here, earlier, later)

    def _order(self, here: int, earlier: list[int], later: list[int]) -> None:
        """Break the symmetry of two equal siblings, given the variables of their windows of places.

        If `here` holds and the later sibling takes the i-th place of its window, the earlier
        sibling takes one of the first i places of its own.
        """
        so_far: list[int] = []
        for before, after in zip(earlier, later, strict=False):
            so_far.append(before)
            self.clauses.append([-here, -after, *so_far])
            if len(so_far) > 1:
                any_so_far = self._fresh()
                self.clauses.append([-any_so_far, *so_far])
                so_far = [any_so_far]

    def _keep_connected(self, tops: list[int]) -> None:
        """For `common`: each mapped node has one image, next to its parent's unless it is the top.

        At most one of `tops` is the top.
        """
        is_top = {u: self._fresh() for u in tops}
        self._at_most_one(list(is_top.values()))
        self.mapped = [self._fresh() for _ in self.pair]
        for u, parent in enumerate(self.instance.pattern.parents):
            variables = list(self.pair[u].values())
            self._at_most_one(variables)
            self.clauses.append([-self.mapped[u], *variables])
            if_top = [is_top[u]] if u in is_top else []
            # Redundant, but with it propagation unmaps the whole subtree of an unmapped node.
            parent_mapped = [self.mapped[parent]] if parent >= 0 else []
            self.clauses.append([-self.mapped[u], *if_top, *parent_mapped])
            above = self.pair[parent] if parent >= 0 else {}
            for w, variable in self.pair[u].items():
                support = [above[v] for v in self._parent_places(u, w) if v in above]
                self.clauses.append([-variable, *if_top, *support])
                self.clauses.append([-variable, self.mapped[u]])

    def _parent_places(self, u: int, w: int) -> Sequence[int]:
        """Where u's parent may be, with u at w."""
        host = self.instance.host
        near = host.neighbours(w) if self.instance.mode == "unrooted" else (host.parents[w],)
        return [v for v in near if v >= 0 and self._pairing.edges(u, v, w)]
