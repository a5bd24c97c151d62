"""A tree under construction."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from random import Random

from treecheck.model import Tree


class Draft:
    """A mutable labelled tree with the root at 0 and parents before children."""

    def __init__(self, parents: Iterable[int] = (-1,), labels: Iterable[str] | None = None) -> None:
        self.parents = list(parents)
        self.labels = [""] * len(self.parents) if labels is None else list(labels)

    @classmethod
    def of(cls, tree: Tree) -> Draft:
        return cls.in_order(tree.parents, tree.labels, tree.order)

    @classmethod
    def in_order(cls, parents: Sequence[int], labels: Sequence[str], order: Sequence[int]) -> Draft:
        """The nodes in `order`, which lists a connected part from its top down."""
        number = {node: position for position, node in enumerate(order)}
        return cls([number.get(parents[node], -1) for node in order], [labels[n] for n in order])

    def __len__(self) -> int:
        return len(self.parents)

    def copy(self) -> Draft:
        return Draft(self.parents, self.labels)

    def tree(self) -> Tree:
        return Tree(self.parents, self.labels)

    def add(self, parent: int, label: str = "") -> int:
        self.parents.append(parent)
        self.labels.append(label)
        return len(self.parents) - 1

    def add_leaves(self, parent: int, count: int, label: str = "") -> None:
        self.parents += [parent] * count
        self.labels += [label] * count

    def add_path(self, parent: int, length: int, label: str = "") -> int:
        """Hang `length` nodes in a line from `parent`, and return the lowest."""
        for _ in range(length):
            parent = self.add(parent, label)
        return parent

    def graft(self, parent: int, branch: Draft) -> int:
        """Hang a copy of `branch` from `parent`, and return the copy's top."""
        top = len(self)
        self.parents += [parent, *(top + above for above in branch.parents[1:])]
        self.labels += branch.labels
        return top

    def merge(self, node: int, branch: Draft) -> None:
        """Give `node` the label and the children of the root of `branch`."""
        shift = len(self) - 1
        self.parents += [above + shift if above else node for above in branch.parents[1:]]
        self.labels += branch.labels[1:]
        self.labels[node] = branch.labels[0]

    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.parents]
        for node in range(1, len(self)):
            children[self.parents[node]].append(node)
        return children

    def leaves(self) -> list[int]:
        inner = set(self.parents)
        return [node for node in range(len(self)) if node not in inner]

    def below(self, top: int) -> list[int]:
        """The subtree of `top`, parents before children."""
        inside = {top}
        for node in range(top + 1, len(self)):
            if self.parents[node] in inside:
                inside.add(node)
        return sorted(inside)

    def part(self, nodes: Sequence[int]) -> Draft:
        return Draft.in_order(self.parents, self.labels, nodes)

    def without(self, top: int) -> Draft:
        """All but the subtree of `top`, which is not the root."""
        gone = set(self.below(top))
        return self.part([node for node in range(len(self)) if node not in gone])

    def relinked(self, new_parents: dict[int, int]) -> Draft:
        """The tree after some nodes have taken other parents."""
        parents = [new_parents.get(node, above) for node, above in enumerate(self.parents)]
        return Draft.of(Tree(parents, self.labels))

    def rerooted(self, root: int) -> Draft:
        return Draft.of(self.tree().rerooted(root))

    def shuffled(self, rng: Random) -> Draft:
        """Siblings in another order, numbered depth first, breadth first or at random."""
        children = self.children()
        # Sorted and reversed siblings are the worst cases of many methods, and rare by chance.
        mix = rng.random() < 0.8
        backwards = rng.random() < 0.5
        for siblings in children:
            if len(siblings) > 1 and mix:
                rng.shuffle(siblings)
            elif backwards:
                siblings.reverse()
        numbering = rng.randrange(3)
        if numbering == 0:
            order = [0]
            for node in order:
                order += children[node]
            return self.part(order)
        order, waiting = [], [0]
        while waiting:
            if numbering == 1 and mix:
                pick = int(rng.random() * len(waiting))
                waiting[pick], waiting[-1] = waiting[-1], waiting[pick]
            order.append(waiting.pop())
            waiting += children[order[-1]]
        return self.part(order)


def joined(branches: Iterable[Draft], label: str = "") -> Draft:
    """A new root above the branches."""
    draft = Draft(labels=[label])
    for branch in branches:
        draft.graft(0, branch)
    return draft
