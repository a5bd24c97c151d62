"""A tree under construction."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from random import Random

from treecheck.model import Tree


class Draft:
    """A mutable labelled tree with the root at 0 and parents before children.

    Methods that return a Draft leave this one unchanged. Most take time linear in its size.
    """

    def __init__(self, parents: Iterable[int] = (-1,), labels: Iterable[str] | None = None) -> None:
        self.parents = list(parents)
        self.labels = [""] * len(self.parents) if labels is None else list(labels)
        #: The label of the edge above each node; a missing node has the empty label. None if the
        #: tree has no edge labels.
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
        draft._copy_features(self, 0)
        return draft

    def _copy_features(self, branch: Draft, shift: int) -> None:
        """Add `branch`'s edge labels and closed and descendant marks, `shift` nodes further on."""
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
        """Replace every node and edge label, in place. `names` must have them all."""
        self.labels = [names[label] for label in self.labels]
        self.edges = self.edges and {node: names[label] for node, label in self.edges.items()}

    def classes(self, known: dict[Hashable, int]) -> list[int]:
        """A number for each node's subtree; equal numbers mean isomorphic subtrees.

        AHU-style canonical numbering, in O(n log n). Labels, the edge label above each node and
        closed marks count. Pass the same `known` to compare the numbers of several trees.
        """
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
        """A copy of this tree with a copy of each branch attached as a child of `parent`."""
        draft = self.copy()
        for branch in branches:
            top = len(draft)
            draft.parents += [parent, *(top + above for above in branch.parents[1:])]
            draft.labels += branch.labels
            draft._copy_features(branch, top)
        return draft

    def merged(self, node: int, branch: Draft) -> Draft:
        """A copy in which `node` takes the label and gains the children of `branch`'s root.

        The new nodes get the highest numbers. Edge labels and marks of `branch` are not copied.
        """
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
        """The nodes in the subtree of `top`, in increasing order, so `top` is first."""
        inside = {top}
        for node in range(top + 1, len(self)):
            if self.parents[node] in inside:
                inside.add(node)
        return sorted(inside)

    def part(self, nodes: Sequence[int]) -> Draft:
        """The tree on `nodes`, numbered in that order. They must be connected, parents first."""
        number = {node: position for position, node in enumerate(nodes)}
        parents, labels = self.parents, self.labels
        part = Draft([number.get(parents[node], -1) for node in nodes], [labels[n] for n in nodes])
        if self.edges is not None:
            part.edges = {number[node]: self.edges.get(node, "") for node in nodes[1:]}
        part.closed = {number[node] for node in self.closed if node in number}
        part.descendants = {number[node] for node in self.descendants if number.get(node)}
        return part

    def without(self, top: int) -> Draft:
        """A copy without the subtree of `top`, which must not be the root."""
        gone = set(self.below(top))
        return self.part([node for node in range(len(self)) if node not in gone])

    def relinked(self, new_parents: dict[int, int]) -> Draft:
        """A copy with some nodes moved, given as {node: new parent}, and renumbered top-down."""
        draft = self.copy()
        draft.parents = [new_parents.get(node, above) for node, above in enumerate(self.parents)]
        return Draft.of(draft.tree())

    def rerooted(self, root: int) -> Draft:
        return Draft.of(self.tree().rerooted(root))

    def renumbered(self, rng: Random) -> Draft:
        """A copy numbered depth first, breadth first or at random. Siblings keep their order."""
        style, children, order = rng.randrange(3), self.children(), [0]
        # One list for each numbered node that has unnumbered children: those children, leftmost
        # last.
        waiting = [children[0][::-1]] if children[0] else []
        while waiting:
            pick = rng.randrange(len(waiting))  # Drawn in every style; a seed's cases rely on it.
            if style == 0:  # Depth first.
                pick = len(waiting) - 1
            elif style == 1:  # Breadth first.
                pick = 0
            order.append(waiting[pick].pop())
            if not waiting[pick]:
                del waiting[pick]
            if children[order[-1]]:
                waiting.append(children[order[-1]][::-1])
        return self.part(order)

    def shuffled(self, rng: Random) -> Draft:
        """A copy with siblings usually reordered, in a random style of top-down numbering."""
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
