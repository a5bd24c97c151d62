"""An immutable rooted tree, held as a list of parents."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import islice
from operator import lt
from typing import Any

from treecheck.model.errors import InputError, brief, require_choice, require_known_keys

#: The attributes, and JSON keys, that hold a list of marked pattern nodes.
NODE_LISTS = ("closed", "descendants")
_JSON_KEYS = ("parents", "labels", "edge_labels", *NODE_LISTS, "names")
_FIELDS = (*_JSON_KEYS, "title", "root_assumed")
#: Ways to close many nodes of a pattern at once.
CLOSINGS = ("all", "inner")
ABOUT_CLOSINGS = "close every pattern node, to ask for complete subtrees; inner: all but the leaves"
ABOUT_DESCENDANTS = "let every pattern node go anywhere below its parent's image (tree inclusion)"
ABOUT_ORDER = "keep the left-to-right order of siblings"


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
        depths: Each node's distance from the root.
        height, degree, leaves: The greatest depth, the most children, and the number of leaves.

    Raises:
        InputError: `parents` is not a tree, or another argument does not fit it.

    Example:
        >>> tree = Tree([-1, 0, 0, 1], ["r", "a", "b", "c"])
        >>> len(tree), tree.children[tree.root], tree.height, tree.preorder
        (4, [1, 2], 2, [0, 1, 3, 2])
    """

    def __init__(
        self,
        parents: Iterable[int],
        labels: Iterable[str | None] | None = None,
        *,
        edge_labels: Iterable[str | None] | None = None,
        closed: Iterable[int] | None = None,
        descendants: Iterable[int] | None = None,
        names: Iterable[Hashable] | None = None,
        title: str = "",
        root_assumed: bool = False,
    ) -> None:
        self.parents: tuple[int, ...] = _as_integers(tuple(parents))
        size = len(self.parents)
        self.labels: tuple[str, ...] = ("",) * size if labels is None else _as_labels(labels, size)
        self.names: tuple[Hashable, ...] | None = None if names is None else tuple(names)
        if self.names is not None and len(self.names) != size:
            raise InputError(f"names: {len(self.names)} names for {size} nodes")
        self.title = title
        self.root_assumed = root_assumed
        #: Every node, parents before children.
        self.order: Sequence[int] = self._top_down_order()
        self.root: int = self.order[0]
        self.edge_labels: tuple[str, ...] | None = None
        if edge_labels is not None:
            self.edge_labels = _as_labels(edge_labels, size, "edge_labels")
            if self.edge_labels[self.root]:
                raise InputError(f'edge_labels[{self.root}]: no edge is above the root; write ""')
        self.closed: tuple[int, ...] = () if closed is None else _as_nodes(closed, size, "closed")
        self.descendants: tuple[int, ...] = ()
        if descendants is not None:
            self.descendants = _as_nodes(descendants, size, "descendants")
            if self.root in self.descendants:
                raise InputError(f"descendants: node {self.root} is the root, below no other node")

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
        return self.parents, self.labels, self.edge_labels, self.closed, self.descendants

    def __repr__(self) -> str:
        if len(self) > 100:
            return f"<Tree of {len(self)} nodes>"
        labels = f", {list(self.labels)}" if self.labelled else ""
        edges = "" if self.edge_labels is None else f", edge_labels={list(self.edge_labels)}"
        lists = "".join(f", {key}={nodes}" for key, nodes in self.node_lists().items())
        return f"Tree({list(self.parents)}{labels}{edges}{lists})"

    def node_lists(self) -> dict[str, list[int]]:
        """The `closed` and `descendants` lists by name, leaving out an empty one."""
        return {key: list(nodes) for key in NODE_LISTS if (nodes := getattr(self, key))}

    @cached_property
    def children(self) -> Sequence[Sequence[int]]:
        children: list[list[int]] = [[] for _ in self.parents]
        for node, parent in enumerate(self.parents):
            if parent >= 0:
                children[parent].append(node)
        return children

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
        parents, old = list(self.parents), self.edge_labels
        edges = None if old is None else list(old)
        # Reverse the path from the new root to the old one. Each label stays with its edge.
        node, above = root, -1
        while node >= 0:
            parents[node] = above
            if edges and old:
                edges[node] = old[above] if above >= 0 else ""
            node, above = self.parents[node], node
        below = set(self.descendants) - {root}
        return self.but(parents=parents, edge_labels=edges, descendants=below, root_assumed=False)

    def closing(self, which: str | None) -> Tree:
        """The tree with "all" nodes, or the "inner" ones, closed as well. None changes nothing."""
        if which is None:
            return self
        require_choice("closed", which, CLOSINGS)
        more = range(len(self)) if which == "all" else set(self.parents) - {-1}
        return self.but(closed={*self.closed, *more})

    def descending(self, wanted: bool = True) -> Tree:
        """The tree with every node but the root marked as a descendant; itself if not `wanted`."""
        return self.but(descendants=self.order[1:]) if wanted else self

    def but(self, **changes: Any) -> Tree:
        """A copy with some of the constructor's arguments changed."""
        return Tree(**({key: getattr(self, key) for key in _FIELDS} | changes))

    def to_json(self) -> dict[str, Any]:
        """The tree as a dict for JSON, as in an instance file. Names become strings."""
        data: dict[str, Any] = {"parents": list(self.parents)}
        if self.labelled:
            data["labels"] = list(self.labels)
        if self.edge_labels is not None:
            data["edge_labels"] = list(self.edge_labels)
        data |= self.node_lists()
        if self.names is not None:
            data["names"] = [str(name) for name in self.names]
        return data

    @classmethod
    def from_json(cls, data: object) -> Tree:
        """The inverse of `to_json`. Raises InputError if `data` is not a valid tree."""
        if not isinstance(data, dict):
            raise InputError(f'expected an object such as {{"parents": [-1, 0]}}: {brief(data)}')
        require_known_keys(data, _JSON_KEYS)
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


def _as_integers(parents: tuple[Any, ...], key: str = "parents") -> tuple[int, ...]:
    if set(map(type, parents)) <= {int}:
        return parents
    for node, parent in enumerate(parents):
        # NumPy's integers pass; True and 1.0 do not.
        if isinstance(parent, bool) or not hasattr(parent, "__index__"):
            raise InputError(f"{key}[{node}]: expected an integer, found {brief(parent)}")
    return tuple(map(int, parents))


def _as_nodes(given: Iterable[Any], size: int, key: str) -> tuple[int, ...]:
    nodes = _as_integers(tuple(given), key)
    for index, node in enumerate(nodes):
        if not 0 <= node < size:
            raise InputError(f"{key}[{index}]: {brief(node)} is not a node (0 to {size - 1})")
    return tuple(sorted(set(nodes)))


def _as_labels(given: Iterable[Any], size: int, key: str = "labels") -> tuple[str, ...]:
    labels = tuple(given)
    if len(labels) != size:
        raise InputError(f"{key}: {len(labels)} labels for {size} nodes")
    if set(map(type, labels)) <= {str}:
        return labels
    for node, label in enumerate(labels):
        if label is not None and not isinstance(label, str):
            raise InputError(f"{key}[{node}]: expected a string, found {brief(label)}")
    return tuple(str(label or "") for label in labels)
