"""An immutable rooted tree, held as a list of parents."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import islice, pairwise
from operator import lt
from typing import Any, TypeVar

from treecheck.model.errors import InputError, brief, require_known_keys
from treecheck.model.keys import COLUMNS, LABELS, NodeList, as_integers

_FIELDS = ("parents", "labels", "names", "title", "root_assumed")
_Built = TypeVar("_Built")


class Tree:
    """An immutable rooted tree on the nodes 0 to n-1.

    In an ordered question, siblings stand left to right in the order of their numbers. `names`,
    `title` and `root_assumed` affect neither answers nor equality. Derived attributes take O(n)
    time, and all but `leaves` are computed once.

    Args:
        parents: Each node's parent, and -1 for the root.
        labels: Each node's label. None or "" means that it has none.
        edge_labels: The label of the edge above each node. The root's must be empty.
        closed: Nodes that, in a pattern, match only host nodes of the same degree.
        descendants: Nodes that, in a pattern, may go anywhere below their parent's image.
        names: The keys that the nodes had in a graph or an edge list.
        title: The tree's name in its file.
        root_assumed: Whether the source was undirected and nobody chose the root.

    Attributes:
        parents, labels, edge_labels, closed, descendants, names: The arguments, as tuples.
            `edge_labels` and `names` are None if they were not given.
        root: The root's number.
        children: Each node's children, in the order of their numbers.
        order: Every node, parents before children.
        preorder, spans: The nodes in preorder, and the range of each node's subtree in it.
        postorder: Each node after its children, and siblings left to right.
        depths: Each node's distance from the root.
        height, degree, leaves: The greatest depth, the most children, and the number of leaves.

    Raises:
        InputError: `parents` is not a tree, or another argument does not fit it.

    Example:
        >>> tree = Tree([-1, 0, 0, 1], ["r", "a", "b", "c"])
        >>> len(tree), tree.children[tree.root], tree.height, tree.preorder
        (4, [1, 2], 2, [0, 1, 3, 2])
    """

    edge_labels: tuple[str, ...] | None
    closed: tuple[int, ...]
    descendants: tuple[int, ...]

    def __init__(
        self,
        parents: Iterable[int],
        labels: Iterable[str | None] | None = None,
        *,
        names: Iterable[Hashable] | None = None,
        title: str = "",
        root_assumed: bool = False,
        **columns: Iterable[Any] | None,
    ) -> None:
        self.parents: tuple[int, ...] = as_integers(tuple(parents), "parents")
        size = len(self.parents)
        self.labels: tuple[str, ...] = (
            ("",) * size if labels is None else LABELS.checked("labels", labels, size, 0)
        )
        self.names: tuple[Hashable, ...] | None = None if names is None else tuple(names)
        if self.names is not None and len(self.names) != size:
            raise InputError(f"names: {len(self.names)} names for {size} nodes")
        self.title = title
        self.root_assumed = root_assumed
        #: Every node, parents before children.
        self.order: Sequence[int] = self._top_down_order()
        self.root: int = self.order[0]
        #: The optional COLUMNS that this tree has. Each is an attribute too.
        self.optional: dict[str, tuple[Any, ...]] = {}
        for key, column in COLUMNS.items() if columns else ():
            given = columns.pop(key, None)
            if given is not None and (stored := column.checked(key, given, size, self.root)):
                self.optional[key] = stored
                setattr(self, key, stored)
        for key in columns:
            raise TypeError(f"Tree() got an unexpected keyword argument {key!r}")

    def __len__(self) -> int:
        return len(self.parents)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        return self.identity() == other.identity()

    def __hash__(self) -> int:
        return hash(self.identity())

    def identity(self) -> tuple[Any, ...]:
        """The fields that can affect an answer. Equality and hashing use them."""
        return self.parents, self.labels, *self.optional.items()

    def __repr__(self) -> str:
        if len(self) > 100:
            return f"<Tree of {len(self)} nodes>"
        labels = f", {list(self.labels)}" if self.labelled else ""
        more = "".join(f", {key}={list(values)}" for key, values in self.optional.items())
        return f"Tree({list(self.parents)}{labels}{more})"

    def columns(self) -> dict[str, Sequence[Any]]:
        """The labels and each optional column that the tree has, as one value for each node."""
        size = len(self.parents)
        spread = {key: COLUMNS[key].spread(stored, size) for key, stored in self.optional.items()}
        return {"labels": self.labels, **spread}

    @classmethod
    def from_columns(
        cls, parents: Sequence[int], columns: Mapping[str, Sequence[Any]], **more: Any
    ) -> Tree:
        """The inverse of `columns`. A value that the root cannot have is dropped."""
        for key, values in columns.items():
            column = COLUMNS.get(key, LABELS)
            if column.held_by != "node":
                values = list(values)
                values[parents.index(-1)] = column.blank
            more[key] = column.gathered(values)
        return cls(parents, **more)

    @cached_property
    def children(self) -> Sequence[Sequence[int]]:
        return children_of(self.parents)

    @cached_property
    def depths(self) -> Sequence[int]:
        depths = [0] * len(self)
        parents = self.parents
        for node in islice(self.order, 1, None):
            depths[node] = depths[parents[node]] + 1
        return depths

    @cached_property
    def preorder(self) -> Sequence[int]:
        """Each node before its children, and siblings left to right."""
        order, waiting, children = [], [self.root], self.children
        while waiting:
            order.append(waiting.pop())
            waiting += reversed(children[order[-1]])
        return order

    @cached_property
    def postorder(self) -> Sequence[int]:
        """Each node after its children, and siblings left to right."""
        order, waiting, children = [], [self.root], self.children
        while waiting:
            order.append(waiting.pop())
            waiting += children[order[-1]]
        return order[::-1]

    def build(self, make: Callable[[int, list[_Built]], _Built]) -> _Built:
        """The tree as nested objects of your own, at any depth.

        Args:
            make: Called once for each node, in postorder, with its number and a list of what was
                made for its children, left to right.

        Returns:
            What was made for the root.

        Example:
            >>> tree = Tree([-1, 0, 0, 1], ["r", "a", "b", "c"])
            >>> tree.build(lambda node, children: (tree.labels[node], *children))
            ('r', ('a', ('c',)), ('b',))
        """
        made: dict[int, _Built] = {}
        for node in self.postorder:
            made[node] = make(node, [made.pop(child) for child in self.children[node]])
        return made[self.root]

    @cached_property
    def spans(self) -> Sequence[range]:
        """For each node, the positions of its subtree in `preorder`."""
        sizes, spans = [1] * len(self), [range(0)] * len(self)
        for start in reversed(range(len(self))):
            node = self.preorder[start]
            spans[node] = range(start, start + sizes[node])
            sizes[self.parents[node]] += sizes[node]
        return spans

    @cached_property
    def labelled(self) -> bool:
        return any(self.labels)

    @cached_property
    def height(self) -> int:
        """Edges on the longest path down from the root."""
        return max(self.depths)

    @cached_property
    def degree(self) -> int:
        """The most children that any node has."""
        return max(Counter(self.parents).values()) if len(self.parents) > 1 else 0

    @property
    def leaves(self) -> int:
        """The number of leaves."""
        return len(self) - len(set(self.parents)) + 1

    def neighbours(self, node: int) -> list[int]:
        """The children of a node, then its parent."""
        parent = self.parents[node]
        return [*self.children[node], parent] if parent >= 0 else list(self.children[node])

    def rerooted(self, root: int) -> Tree:
        """The same nodes and edges, hanging from another root."""
        path = [root]
        while self.parents[path[-1]] >= 0:
            path.append(self.parents[path[-1]])
        parents, columns = list(self.parents), self.columns()
        # Reverse the path from the new root to the old one. An edge keeps its values.
        for node, above in zip(path, [-1, *path], strict=False):
            parents[node] = above
        for key, old in columns.items():
            if COLUMNS.get(key, LABELS).held_by == "edge":
                columns[key] = new = list(old)
                for below, node in pairwise(path):
                    new[node] = old[below]
        return Tree.from_columns(parents, columns, names=self.names, title=self.title)

    def marked(self, settings: Mapping[str, Any]) -> Tree:
        """The tree with more nodes on its lists, as options such as closed="all" ask.

        Other keys of `settings` are ignored, and so is a value of None or False.
        """
        lists = {}
        for key, column in COLUMNS.items():
            if settings.get(key) and column.option and isinstance(column, NodeList):
                is_switch = column.option.default is False
                try:
                    setting = is_switch or column.option.check(settings[key])
                except InputError as error:
                    raise error.within(key) from None
                lists[key] = {*getattr(self, key), *column.marks(self.parents, setting)}
        return self.but(**lists) if lists else self

    def but(self, **changes: Any) -> Tree:
        """A copy with some of the constructor's arguments changed."""
        kept = {key: getattr(self, key) for key in _FIELDS}
        return Tree(**(kept | self.optional | changes))

    def to_json(self) -> dict[str, Any]:
        """The tree as a dict for JSON, as in an instance file. Names become strings."""
        data: dict[str, Any] = {"parents": list(self.parents)}
        if self.labelled:
            data["labels"] = list(self.labels)
        data |= {key: list(values) for key, values in self.optional.items()}
        if self.names is not None:
            data["names"] = [str(name) for name in self.names]
        return data

    @classmethod
    def from_json(cls, data: object) -> Tree:
        """The inverse of `to_json`. Raises InputError if `data` is not a valid tree."""
        if not isinstance(data, dict):
            raise InputError(f'expected an object such as {{"parents": [-1, 0]}}: {brief(data)}')
        require_known_keys(data, ("parents", "labels", *COLUMNS, "names"))
        if data.get("parents") is None:
            raise InputError("the key 'parents' is missing")
        for key, value in data.items():
            if value is not None and not isinstance(value, list):
                raise InputError(f"{key}: expected a list, found {brief(value)}")
        names = data.get("names")
        if names is not None and not set(map(type, names)) <= {str}:
            raise InputError("names: every name must be a string")
        return cls(**data)

    def _top_down_order(self) -> Sequence[int]:
        """The nodes, parents first. Raises InputError unless `parents` is one tree."""
        parents, size = self.parents, len(self.parents)
        if not parents:
            raise InputError("parents: a tree needs at least one node")
        roots = parents.count(-1)
        if roots == 1 and min(parents) == -1 and all(map(lt, parents, range(size))):
            return range(size)
        for node, parent in enumerate(parents):
            if not -1 <= parent < size:
                raise InputError(
                    f"parents[{node}]: {brief(parent)} is not a node (0 to {size - 1}) or -1"
                )
        if roots > 1:
            first = parents.index(-1)
            pair = f"{self._name(first)} and {self._name(parents.index(-1, first + 1))}"
            count = "two roots," if roots == 2 else f"{roots} roots, among them"
            raise InputError(f"parents: {count} {pair}")
        order = [parents.index(-1)] if roots else []
        for node in order:
            order.extend(self.children[node])
        if len(order) < size:
            raise InputError(f"parents: {'' if roots else 'no root, and '}{self._cycle(order)}")
        return order

    def _cycle(self, reached: list[int]) -> str:
        """Describe, for an error message, a cycle among the nodes that the root does not reach."""
        node = min(set(range(len(self))).difference(reached))
        trail: dict[int, int] = {}
        while node not in trail:
            trail[node] = len(trail)
            node = self.parents[node]
        cycle = sorted(list(trail)[trail[node] :])
        more = f" and {len(cycle) - 10} more" if len(cycle) > 10 else ""
        return f"a cycle through {', '.join(map(self._name, cycle[:10]))}{more}"

    def _name(self, node: int) -> str:
        return str(node if self.names is None else self.names[node])


def children_of(parents: Sequence[int]) -> list[list[int]]:
    """Each node's children, in the order of their numbers."""
    children: list[list[int]] = [[] for _ in parents]
    for node, parent in enumerate(parents):
        if parent >= 0:
            children[parent].append(node)
    return children


# A tree that lacks a column finds its value here, so that making a tree costs nothing for it.
for _key, _column in COLUMNS.items():
    setattr(Tree, _key, _column.absent)
