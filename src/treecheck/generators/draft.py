"""A tree under construction."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from random import Random

from treecheck.model import Tree


class Draft:
    """A mutable labelled tree with the root at 0 and parents before children."""

    def __init__(self, parents: Iterable[int] = (-1,), labels: Iterable[str] | None = None) -> None:
        self.parents = list(parents)
        self.labels = [""] * len(self.parents) if labels is None else list(labels)
        #: The label above each node, empty if it is left out. None if the tree has no such key.
        self.edges: dict[int, str] | None = None
        self.closed: set[int] = set()
        self.descendants: set[int] = set()

    @classmethod
    def of(cls, tree: Tree) -> Draft:
        draft = cls(tree.parents, tree.labels)
        draft.edges = None if tree.edge_labels is None else dict(enumerate(tree.edge_labels))
        draft.closed, draft.descendants = set(tree.closed), set(tree.descendants)
        return draft.part(tree.order)

    def __len__(self) -> int:
        return len(self.parents)

    def copy(self) -> Draft:
        draft = Draft(self.parents, self.labels)
        draft._take_keys(self, 0)
        return draft

    def _take_keys(self, branch: Draft, shift: int) -> None:
        if branch.edges is not None:
            self.edges = (self.edges or {}) | {n + shift: e for n, e in branch.edges.items()}
        self.closed |= {node + shift for node in branch.closed}
        self.descendants |= {node + shift for node in branch.descendants}

    def tree(self) -> Tree:
        edges = None if self.edges is None else map(self.edges.get, range(len(self)))
        below = [node for node in self.descendants if self.parents[node] >= 0] or None
        return Tree(
            self.parents, self.labels, edge_labels=edges, closed=self.closed, descendants=below
        )

    def texts(self) -> list[str]:
        """The labels of the nodes, then of the edges."""
        return [*self.labels, *(self.edges or {}).values()]

    def rename(self, names: Mapping[str, str]) -> None:
        self.labels = [names[label] for label in self.labels]
        self.edges = self.edges and {node: names[label] for node, label in self.edges.items()}

    def classes(self, known: dict[Hashable, int]) -> list[int]:
        """A number for each node's subtree; equal numbers mean isomorphic subtrees."""
        classes, children, edges = [0] * len(self), self.children(), self.edges or {}
        for node in reversed(range(len(self))):
            mark = self.labels[node], edges.get(node, ""), node in self.closed
            key = (mark, *sorted([classes[child] for child in children[node]]))
            classes[node] = known.setdefault(key, len(known))
        return classes

    def add(self, parent: int, label: str = "") -> int:
        self.parents.append(parent)
        self.labels.append(label)
        return len(self.parents) - 1

    def add_leaves(self, parent: int, count: int, label: str = "") -> None:
        self.parents += [parent] * count
        self.labels += [label] * count

    def add_path(self, parent: int, length: int, label: str = "") -> None:
        """Hang `length` nodes in a line from `parent`."""
        for _ in range(length):
            parent = self.add(parent, label)

    def grafted(self, parent: int, *branches: Draft) -> Draft:
        """With a copy of each branch hung from `parent`."""
        draft = self.copy()
        for branch in branches:
            top = len(draft)
            draft.parents += [parent, *(top + above for above in branch.parents[1:])]
            draft.labels += branch.labels
            draft._take_keys(branch, top)
        return draft

    def merged(self, node: int, branch: Draft) -> Draft:
        """With `branch`, which has no keys, rooted at `node`. It gets the highest numbers."""
        draft, shift = self.copy(), len(self) - 1
        draft.parents += [above + shift if above else node for above in branch.parents[1:]]
        draft.labels += branch.labels[1:]
        draft.labels[node] = branch.labels[0]
        return draft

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
        """These nodes in this order, which lists a connected part from its top down."""
        number = {node: position for position, node in enumerate(nodes)}
        parents, labels = self.parents, self.labels
        part = Draft([number.get(parents[node], -1) for node in nodes], [labels[n] for n in nodes])
        if self.edges is not None:
            part.edges = {number[node]: self.edges.get(node, "") for node in nodes[1:]}
        part.closed = {number[node] for node in self.closed if node in number}
        part.descendants = {number[node] for node in self.descendants if number.get(node)}
        return part

    def without(self, top: int) -> Draft:
        """All but the subtree of `top`, which is not the root."""
        gone = set(self.below(top))
        return self.part([node for node in range(len(self)) if node not in gone])

    def relinked(self, new_parents: dict[int, int]) -> Draft:
        """The tree after some nodes have taken other parents."""
        draft = self.copy()
        draft.parents = [new_parents.get(node, above) for node, above in enumerate(self.parents)]
        return Draft.of(draft.tree())

    def rerooted(self, root: int) -> Draft:
        return Draft.of(self.tree().rerooted(root))

    def renumbered(self, rng: Random) -> Draft:
        """Siblings in the same order, numbered depth first, breadth first or at random."""
        style, children, order = rng.randrange(3), self.children(), [0]
        # For each node that is numbered, its children that are not, the leftmost last.
        waiting = [children[0][::-1]] if children[0] else []
        while waiting:
            pick = (len(waiting) - 1, 0, rng.randrange(len(waiting)))[style]
            order.append(waiting[pick].pop())
            if not waiting[pick]:
                del waiting[pick]
            if children[order[-1]]:
                waiting.append(children[order[-1]][::-1])
        return self.part(order)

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
    return Draft(labels=[label]).grafted(0, *branches)


def path_of(labels: Sequence[str]) -> Draft:
    return Draft(range(-1, len(labels) - 1), labels)


def star_of(top: str, leaves: Sequence[str] = ()) -> Draft:
    return Draft([-1] + [0] * len(leaves), [top, *leaves])
