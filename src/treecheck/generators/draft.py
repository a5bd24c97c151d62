"""A tree under construction."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from random import Random
from typing import Any

from treecheck.generators.editing import declared, relinked, renumbered, shape_of
from treecheck.model import Tree
from treecheck.model.tree import children_of


class Draft:
    """A tree that can grow in place, with the root at 0 and parents before children.

    It has a Tree's columns, so the edits in editing.py take it too. Methods that return a Draft
    leave this one unchanged. Most take time linear in its size.
    """

    def __init__(self, parents: Iterable[int] = (-1,), labels: Iterable[str] | None = None) -> None:
        self.parents = list(parents)
        self.labels = [""] * len(self.parents) if labels is None else list(labels)
        #: The optional columns. One may lack the newest nodes, so read it with `column`.
        self.optional: dict[str, list[Any]] = {}

    @classmethod
    def of(cls, tree: Tree | Draft) -> Draft:
        """A copy, renumbered top-down if it must be."""
        draft, order = cls.from_columns(tree.parents, tree.columns()), shape_of(tree).order
        return draft if isinstance(order, range) else renumbered(draft, order)

    @classmethod
    def from_columns(cls, parents: Sequence[int], columns: Mapping[str, Sequence[Any]]) -> Draft:
        draft = cls(parents, columns["labels"])
        for key, values in columns.items():
            if key != "labels":
                draft.optional[key] = list(values)
                if declared(key).held_by != "node":
                    draft.optional[key][parents.index(-1)] = declared(key).blank
        return draft

    def column(self, key: str) -> list[Any]:
        """A column, to read or to change in place. A missing one is added, all blank."""
        values = self.labels if key == "labels" else self.optional.setdefault(key, [])
        values += [declared(key).blank] * (len(self) - len(values))
        return values

    def columns(self) -> dict[str, Sequence[Any]]:
        columns: dict[str, Sequence[Any]] = {"labels": self.labels}
        for key in self.optional:
            columns[key] = self.column(key)
        return columns

    def fill(self, key: str, nodes: Iterable[int], value: Any) -> None:
        """Give these nodes a value in a column, in place."""
        values = self.column(key)
        for node in nodes:
            values[node] = value

    def __len__(self) -> int:
        return len(self.parents)

    def copy(self) -> Draft:
        return Draft.from_columns(self.parents, self.columns())

    def tree(self) -> Tree:
        return Tree.from_columns(self.parents, self.columns())

    def classes(self, known: dict[Hashable, int]) -> list[int]:
        """A number for each node's subtree; equal numbers mean isomorphic subtrees.

        AHU-style canonical numbering, in O(n log n). Every column counts. Pass the same `known` to
        compare the numbers of several trees.
        """
        classes, children = [0] * len(self), self.children()
        marks: list[Hashable] = list(self.labels)
        for key in sorted(self.optional):
            for node, value in enumerate(self.column(key)):
                if value != declared(key).blank:
                    marks[node] = marks[node], key, value
        for node in reversed(range(len(self))):
            form = (marks[node], *sorted([classes[child] for child in children[node]]))
            classes[node] = known.setdefault(form, len(known))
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
            for key in branch.optional:
                draft.column(key).extend(branch.column(key))
            draft.parents += [parent, *(top + above for above in branch.parents[1:])]
            draft.labels += branch.labels
        return draft

    def merged(self, node: int, branch: Draft) -> Draft:
        """A copy in which `node` takes the values and gains the children of `branch`'s root.

        The new nodes get the highest numbers.
        """
        draft, shift = self.copy(), len(self) - 1
        for key, values in branch.columns().items():
            draft.fill(key, [node] if declared(key).held_by == "node" else [], values[0])
            draft.column(key).extend(values[1:])
        draft.parents += [above + shift if above else node for above in branch.parents[1:]]
        return draft

    def children(self) -> list[list[int]]:
        """Each node's children, in new lists that the caller may change."""
        return children_of(self.parents)

    def leaves(self) -> list[int]:
        inner = set(self.parents)
        return [node for node in range(len(self)) if node not in inner]

    def relinked(self, new_parents: dict[int, int]) -> Draft:
        """A copy with some nodes moved, given as {node: new parent}, and renumbered top-down."""
        return Draft.of(relinked(self, new_parents))

    def rerooted(self, root: int) -> Draft:
        return Draft.of(self.tree().rerooted(root))

    def in_any_numbering(self, rng: Random) -> Draft:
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
        return renumbered(self, order)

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
            return renumbered(self, order)
        order, waiting = [], [0]
        while waiting:
            if numbering == 1 and mix:
                pick = int(rng.random() * len(waiting))
                waiting[pick], waiting[-1] = waiting[-1], waiting[pick]
            order.append(waiting.pop())
            waiting += children[order[-1]]
        return renumbered(self, order)


def joined(branches: Iterable[Draft], label: str = "") -> Draft:
    """A new root above the branches."""
    return Draft(labels=[label]).grafted(0, *branches)


def path_of(labels: Sequence[str]) -> Draft:
    return Draft(range(-1, len(labels) - 1), labels)


def star_of(top: str, leaves: Sequence[str] = ()) -> Draft:
    return Draft([-1] + [0] * len(leaves), [top, *leaves])
