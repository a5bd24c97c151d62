"""An instance's costs by distinct label, in time that is not quadratic in their number."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import Any

from treecheck.model import Instance, Tree


class Labels:
    """One tree's distinct labels, numbered from 0."""

    def __init__(self, tree: Tree, cost_of_node: Callable[[int], int]) -> None:
        examples = {label: node for node, label in enumerate(tree.labels)}
        self.number = {label: number for number, label in enumerate(examples)}
        self.of_node = [self.number[label] for label in tree.labels]
        #: For each label: a node that has it, and the cost of leaving such a node out.
        self.example = list(examples.values())
        self.cost = list(map(cost_of_node, self.example))


class Tariff:
    def __init__(self, instance: Instance) -> None:
        ours = self.ours = Labels(instance.pattern, instance.delete_cost)
        theirs = self.theirs = Labels(instance.host, instance.insert_cost)
        pairing, others = instance.pairing, range(len(theirs.example))
        suiting = pairing.lookup(others, lambda b: pairing.haves[theirs.example[b]])
        #: For each pattern label, the host labels that suit it.
        self.suiting = [suiting[pairing.wants[u]] for u in ours.example]
        #: The cost of each rename that has an entry of its own, by its two labels.
        self.listed: dict[tuple[int, int], Any] = {}
        #: The cost of every other rename. It is infinite if there is none.
        self.usual: Any = inf
        usual_known = False
        for label, a in ours.number.items():
            if len(self.suiting[a]) == len(others):
                continue
            u, priced = ours.example[a], set(self.suiting[a])
            for other in instance.costs.renames.get(label, ()):
                if (b := theirs.number.get(other)) is not None and b not in priced:
                    self.listed[a, b] = instance.rename_cost(u, theirs.example[b])
                    priced.add(b)
            if not usual_known and len(priced) < len(others):
                v = next(theirs.example[b] for b in others if b not in priced)
                self.usual, usual_known = instance.rename_cost(u, v), True
        #: The cost of deleting and inserting every node.
        self.total = sum(side.cost[label] for side in (ours, theirs) for label in side.of_node)
