"""The kernel's upper bound for order, descendants and distance: the steps of proof/Weights.v.

A step bounds what a mapping can weigh at and below a pattern node and a host node. Where order is
kept, the kernel fills the tables itself, and a step only names the two nodes. Otherwise `cases`
finds the proof. A pair with a leaf needs no step, since the sizes of its subtrees bound it exactly.

None of this reads the certificate's steps. If the claim is false, the steps prove the true bound,
and the kernel rejects the claim.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

from treecheck.kernel.statement import sized
from treecheck.model import Clock, Instance, Tree, Unsupported

#: The most pairs of nodes, over all steps, that the kernel is given to look at: about a minute.
MOST_CELLS = 60_000_000
#: The most steps, where order is kept and where each may need a linear program.
MOST_TABLES, MOST_PROGRAMS = 2_000_000, 60_000
BY_TABLE, BY_CASES = 0, 1
#: An empty list of steps, and a method for the top of a distance that is not used.
NO_WEIGHINGS = (0, BY_TABLE)

Numbers = tuple[int, ...]


def require_small(instance: Instance, steps: int, cells: int) -> None:
    if cells > MOST_CELLS or steps > (MOST_TABLES if instance.ordered else MOST_PROGRAMS):
        raise Unsupported("the proof is too large for the kernel")


def for_distance(instance: Instance, clock: Clock) -> Iterator[int]:
    """The steps, and the method for the highest pairs. The costs must be whole."""
    pattern, host = instance.pattern, instance.host
    ours, theirs = _inner_nodes(pattern), _inner_nodes(host)
    rows, columns = (len(tree) + sum(tree.depths) for tree in (pattern, host))
    require_small(instance, len(ours) * len(theirs), rows * columns)
    if not instance.ordered:
        yield from _unordered_distance(instance, clock)
        return
    yield len(ours)
    for u in ours:
        yield from (u, *sized(theirs), BY_TABLE)
    yield BY_TABLE


def _inner_nodes(tree: Tree) -> list[int]:
    """From the leaves up."""
    return [node for node in reversed(tree.preorder) if tree.children[node]]


def _unordered_distance(instance: Instance, clock: Clock) -> Iterator[int]:
    import numpy as np

    from treecheck.kernel.cases import Cases

    def saving(u: int, v: int) -> int:
        rename = instance.rename_cost(u, v)
        both = instance.delete_cost(u) + instance.insert_cost(v)
        return 0 if rename == inf else int(max(0, both - rename))

    def best(rows: slice, columns: slice) -> tuple[int, list[int]]:
        cases = Cases(gains[rows, columns], (our_spans[rows], their_spans[columns]), clock)
        return cases.value, [BY_CASES, *(n for step in cases.proof for n in step.numbers())]

    pattern, host = instance.pattern, instance.host
    our_spans, their_spans = ([t.spans[node] for node in t.preorder] for t in (pattern, host))
    savings = []
    for u in pattern.preorder:
        clock.check()
        savings.append([saving(u, v) for v in host.preorder])
    # By positions in preorder. A pair's saving grows into the bound at and below it.
    gains = np.array(savings, np.int64 if sum(map(max, savings)) < 1 << 62 else object)
    ours, theirs = _inner_nodes(pattern), _inner_nodes(host)
    yield len(ours) * len(theirs)
    for u in ours:
        for v in theirs:
            a, b = pattern.spans[u], host.spans[v]
            below, method = best(slice(a.start + 1, a.stop), slice(b.start + 1, b.stop))
            gains[a.start, b.start] += below
            yield from (u, *sized([v]), *method)
    yield from best(slice(None), slice(None))[1]


class SizeBound:
    """The steps that show that no mapping has more than `most` nodes."""

    def __init__(self, instance: Instance, most: int, clock: Clock) -> None:
        self._instance, self._most, self._clock = instance, most, clock
        self._descendants = frozenset(instance.pattern.descendants)
        #: For each pattern node, the host nodes at which it may be and needs a step.
        self._places: list[set[int]] = [set() for _ in instance.pattern.parents]
        self._find_places()

    def numbers(self) -> Iterator[int]:
        nodes = [u for u in _inner_nodes(self._instance.pattern) if self._places[u]]
        if self._instance.ordered:
            steps = [(u, *sized(sorted(self._places[u])), BY_TABLE) for u in nodes]
        else:
            steps = [step for u in nodes for step in self._refute(u)]
        yield len(steps)
        for step in steps:
            yield from step
        yield BY_TABLE

    def _find_places(self) -> None:
        """From the tops down, the pairs that a mapping can reach."""
        instance, pattern, host = self._instance, self._instance.pattern, self._instance.host
        anywhere = instance.mode != "root"
        tops = host.order if anywhere else [host.root]
        tops = [v for v in tops if len(host.spans[v]) > self._most]
        steps = cells = 0
        for u in pattern.order:
            self._clock.check()
            places = self._places[u]
            if (anywhere or u == pattern.root) and len(pattern.spans[u]) > self._most:
                places.update(v for v in tops if instance.pairing.nodes(u, v))
            steps += len(places)
            cells += len(pattern.children[u]) * sum(len(self._below(u, v)) for v in places)
            require_small(instance, steps, cells)
            for child in filter(pattern.children.__getitem__, pattern.children[u]):
                # If all must fit, then a subtree that is too small is refuted by its size.
                least = len(pattern.spans[child]) if instance.asks.whole_pattern else 2
                reached = set[int]().union(*(self._reach(child, v) for v in places))
                self._places[child] = {
                    w for w in reached if len(host.spans[w]) >= least and self._suits(child, w)
                }

    def _suits(self, child: int, w: int) -> bool:
        return self._instance.pairing.step(child, self._instance.host.parents[w], w)

    def _reach(self, child: int, v: int) -> Sequence[int]:
        """Where a pattern node can go if its parent is at v, in preorder."""
        host = self._instance.host
        if child in self._descendants:
            return host.preorder[host.spans[v].start + 1 : host.spans[v].stop]
        return host.children[v]

    def _below(self, u: int, v: int) -> Sequence[int]:
        """Where any child of u can go."""
        children = self._instance.pattern.children[u]
        far = next(filter(self._descendants.__contains__, children), None)
        return self._reach(far, v) if far is not None else self._instance.host.children[v]

    def _refute(self, u: int) -> Iterator[Numbers]:
        """A step for each place at which u's subtree does not fit. Those places are then dropped.

        Each child gains 1 where it fits. To the kernel it gains its size there, and less elsewhere,
        so its size less 1 is added to its potential.
        """
        import numpy as np

        from treecheck.kernel.cases import Cases, Potentials

        pattern, host = self._instance.pattern, self._instance.host
        children = pattern.children[u]
        rows = [pattern.spans[child] for child in children]
        for v in sorted(self._places[u]):
            below = self._below(u, v)
            fits = np.array([[self._fits(c, v, w) for w in below] for c in children], np.int64)
            spans = rows, [host.spans[w] for w in below]
            cases = Cases(fits, spans, self._clock, known=len(rows) - 1, enough=len(rows))
            if cases.value == len(rows):
                continue
            self._places[u].remove(v)
            for step in cases.proof:
                if isinstance(step, Potentials):
                    for row in rows:
                        base = step.scale * (len(row) - 1)
                        step.rows[row.start] = step.rows.get(row.start, 0) + base
            yield u, *sized([v]), BY_CASES, *(n for step in cases.proof for n in step.numbers())

    def _fits(self, child: int, v: int, w: int) -> bool:
        if child not in self._descendants and self._instance.host.parents[w] != v:
            return False
        is_leaf = not self._instance.pattern.children[child]
        return self._suits(child, w) if is_leaf else w in self._places[child]
