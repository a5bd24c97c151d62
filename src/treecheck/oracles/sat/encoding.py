"""The definition as clauses, with one variable for "pattern node u goes to host node v".

docs/encodings.md lists the clauses and says why the pruning and symmetry breaking are sound.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise

from treecheck.model import Clock, Instance, Options, Pairs, Tree
from treecheck.oracles.limits import ModelTooLarge
from treecheck.oracles.sat.pruning import Pruning

# Up to here, a clause for every two literals is smaller than a chain of helper variables.
PAIRWISE_UP_TO = 5
# Two equal siblings make no pigeonhole, so ordering them would only add clauses.
ORDERED_FROM = 3


class Encoding:
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        self.instance, self._options, self._clock = instance, options, clock
        self.variables = 0
        self.clauses: list[list[int]] = []
        #: pair[u][v] is the variable for "u goes to v". A pair that is missing is false.
        self.pair: list[dict[int, int]] = [{} for _ in range(len(instance.pattern))]
        #: For `common`, a variable for each pattern node that says whether it is mapped.
        self.mapped: list[int] = []
        #: The i-th is true if more than i nodes are unmapped.
        self._misses: list[int] = []
        self._embed, self._pairing = instance.asks.whole_pattern, instance.pairing
        self._pruning = Pruning(instance) if options.prune else None

        tops = self._open_tops()
        for u in instance.pattern.order:
            self._place_children(u)
        self._keep_apart()
        if self._embed:
            self._require(list(self.pair[instance.pattern.root].values()))
        else:
            self._keep_connected(tops)
        if instance.sizes_rule_out:
            self._require([])
        for row in self.pair if instance.asks.counts else ():
            self._at_most_one(list(row.values()))  # So that the pairs of a model are one mapping.

    def at_least(self, size: int) -> int:
        """For `common`: a literal that implies that `size` nodes or more are mapped."""
        from pysat.card import ITotalizer

        spare = len(self.mapped) - size
        if spare >= len(self._misses):
            # Counting up to `spare` unmapped nodes takes about this many clauses.
            if len(self.mapped) * spare > 4 * self._options.max_variables:
                raise ModelTooLarge(self._options)
            # In preorder each subtree has counters of its own, about which clauses can be learnt.
            misses = [-self.mapped[u] for u in _preorder(self.instance.pattern)]
            with ITotalizer(misses, spare, self.variables) as counter:
                self.clauses += counter.cnf.clauses
                self.variables = max(self.variables, counter.top_id)
                self._misses = list(counter.rhs)
        return -self._misses[spare]

    def dimacs(self) -> str:
        lines = [" ".join(map(str, [*clause, 0])) for clause in self.clauses]
        return "\n".join([f"p cnf {self.variables} {len(lines)}", *lines, ""])

    def decode(self, model: Sequence[int]) -> Pairs:
        """For `embed` a model may hold several copies of a node, so follow one from the root."""
        true = {literal for literal in model if literal > 0}
        chosen = [[v for v, variable in row.items() if variable in true] for row in self.pair]
        if not self._embed:
            return [(u, v) for u, hosts in enumerate(chosen) for v in hosts]
        pattern = self.instance.pattern
        image = {pattern.root: chosen[pattern.root][0]}
        for u in pattern.order[1:]:
            above = image[pattern.parents[u]]
            image[u] = next(w for w in chosen[u] if above in self._hangs_from(u, w))
        return sorted(image.items())

    def _open_tops(self) -> list[int]:
        """Make the variables that no parent leads to. Returns the nodes that may be the top."""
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
        pattern, host = self.instance.pattern, self.instance.host
        for u in range(len(pattern)):
            self._clock.check()
            for v, variable in enumerate(self._variables_for(u, range(len(host)))):
                misplaced = u == pattern.root and v not in root_hosts
                if misplaced or not self._pairing.nodes(u, v):
                    self.clauses.append([-variable])

    def _place_children(self, u: int) -> None:
        """Make the variables of u's children. For `embed`, u at v sends each next to v."""
        host, pruning = self.instance.host, self._pruning
        children = self.instance.pattern.children[u]
        groups = pruning.twins(u) if pruning else [[child] for child in children]
        for v, here in self.pair[u].items() if groups else ():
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
        """If a sibling is at the i-th place of its window, the one before is at most at its."""
        so_far: list[int] = []
        for before, after in zip(earlier, later, strict=False):
            so_far.append(before)
            self.clauses.append([-here, -after, *so_far])
            if len(so_far) > 1:
                any_so_far = self._fresh()
                self.clauses.append([-any_so_far, *so_far])
                so_far = [any_so_far]

    def _keep_apart(self) -> None:
        claims: dict[int, list[int]] = {}
        for row in self.pair:
            self._clock.check()
            for v, variable in row.items():
                claims.setdefault(v, []).append(variable)
        for variables in claims.values():
            self._at_most_one(variables)

    def _keep_connected(self, tops: list[int]) -> None:
        """Each node goes to one place, next to its parent's, unless it is the one top."""
        is_top = {u: self._fresh() for u in tops}
        self._at_most_one(list(is_top.values()))
        self.mapped = [self._fresh() for _ in self.pair]
        for u, parent in enumerate(self.instance.pattern.parents):
            variables = list(self.pair[u].values())
            self._at_most_one(variables)
            self.clauses.append([-self.mapped[u], *variables])
            excuse = [is_top[u]] if u in is_top else []
            # Implied, but it lets a node that is left out take its subtree along at once.
            held = [self.mapped[parent]] if parent >= 0 else []
            self.clauses.append([-self.mapped[u], *excuse, *held])
            above = self.pair[parent] if parent >= 0 else {}
            for w, variable in self.pair[u].items():
                support = [above[v] for v in self._hangs_from(u, w) if v in above]
                self.clauses.append([-variable, *excuse, *support])
                self.clauses.append([-variable, self.mapped[u]])

    def _hangs_from(self, u: int, w: int) -> Sequence[int]:
        """Where u's parent may be, with u at w."""
        host = self.instance.host
        near = host.neighbours(w) if self.instance.mode == "unrooted" else (host.parents[w],)
        return [v for v in near if v >= 0 and self._pairing.edges(u, v, w)]

    def _at_most_one(self, variables: list[int]) -> None:
        self._clock.check()
        # Forbid pairs within a block, and let one helper stand for the block in the next.
        block, rest = variables[:1], variables[1:]
        start = 0
        while len(rest) - start >= PAIRWISE_UP_TO:
            block += rest[start : start + 2]
            start += 2
            any_in_block = self._fresh()
            self.clauses += [[-a, -b] for a, b in combinations(block, 2)]
            self.clauses += [[-a, any_in_block] for a in block]
            block = [any_in_block]
        self.clauses += [[-a, -b] for a, b in combinations(block + rest[start:], 2)]

    def _require(self, literals: list[int]) -> None:
        if not literals:
            # Not every solver, or reader of DIMACS, takes an empty clause.
            literals = [self._fresh()]
            self.clauses.append([-literals[0]])
        self.clauses.append(literals)

    def _variables_for(self, u: int, hosts: Sequence[int]) -> list[int]:
        row = self.pair[u]
        for v in hosts:
            if v not in row:
                row[v] = self._fresh()
        return [row[v] for v in hosts]

    def _fresh(self) -> int:
        self.variables += 1
        if self.variables > self._options.max_variables:
            raise ModelTooLarge(self._options)
        return self.variables


def _preorder(tree: Tree) -> list[int]:
    order, stack = [], [tree.root]
    while stack:
        order.append(stack.pop())
        stack += tree.children[order[-1]]
    return order
