"""From named nodes and edges to a tree, or to the reason why they are not one.

The plain code takes linear time. For LARGE inputs `bulk` sorts instead, in O(n log n).
"""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import (
    Callable,
    Collection,
    Hashable,
    Iterable,
    Mapping,
    MutableSequence,
    Sequence,
)
from functools import cached_property, partial
from itertools import chain, compress, count, pairwise, repeat
from typing import Any

from treecheck.formats.assembly.sourced import Sourced, unread_attribute
from treecheck.formats.assembly.walk import parents_in, preorder_of
from treecheck.formats.text import limits
from treecheck.formats.text.files import warn
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

#: From this many nodes or rows on, NumPy saves more than its import costs.
LARGE = 100_000


class Graph:
    """Collects a reader's nodes and edges, and turns them into a tree.

    Fill it with one `add_rows`, or else with `declare` and `join`. Nodes are numbered in order of
    first mention. Edge i runs from `sources[i]` to `targets[i]`, and was read on `lines[i]` (0 if
    that is unknown).
    """

    def __init__(self, edge_label: str | None = None) -> None:
        #: The attribute that was asked for as the edges' label, if any, and its values by edge.
        self.edge_label = edge_label
        self.edge_labels: dict[int, str] = {}
        #: The edge attribute that looks like a label but was not asked for, for a later warning.
        self.unread: str | None = None
        #: The names in order, after `add_rows`. `numbers` is then built only on demand.
        self._names: Sequence[Hashable] = ()
        self.labels: dict[int, str] = {}
        #: The nodes' `name` attributes, which are the labels if there are no others.
        self.fallback_labels: dict[int, str] = {}
        self.sources: MutableSequence[int] = []
        self.targets: MutableSequence[int] = []
        self.lines = array("i")
        #: (edge, source's name, target's name) for edges read before one of their nodes.
        self._unresolved: list[tuple[int, Hashable, Hashable]] = []

    @cached_property
    def numbers(self) -> dict[Hashable, int]:
        return dict(zip(self._names, count(), strict=False))

    @property
    def names(self) -> Collection[Hashable]:
        return self._names or self.numbers

    def add_rows(
        self,
        sources: Sequence[str],
        targets: Sequence[str],
        lines: Sequence[int] = (),
        *,
        labels: Sequence[str] | None = None,
        source_labels: Sequence[str] | None = None,
        edge_labels: Sequence[str | None] | None = None,
    ) -> None:
        """Fill an empty graph from the columns of a table, with an edge for each row.

        A row with only one name gives a node and no edge. `labels` belong to the targets, or to the
        source in a row that has no target.
        """
        lines = lines or array("i", [0]) * len(sources)
        self._names, above, below = _numbered(sources, targets)
        own: Sequence[int] = below
        if -1 in below:
            own = [down if down >= 0 else up for up, down in zip(above, below, strict=True)]
            if -1 in own:
                raise InputError(f"line {lines[own.index(-1)]}: this row names no node")
        for nodes, texts in ((own, labels), (above, source_labels)):
            if texts is not None:
                self._label_all(nodes, texts, lines)
        is_edge = [up >= 0 and down >= 0 for up, down in zip(above, below, strict=True)]
        self.sources = array("i", compress(above, is_edge))
        self.targets = array("i", compress(below, is_edge))
        self.lines = array("i", compress(lines, is_edge))
        of_edges = enumerate(compress(edge_labels or (), is_edge))
        self.edge_labels = {edge: text for edge, text in of_edges if text is not None}

    def _label_all(self, nodes: Sequence[int], texts: Sequence[str], lines: Sequence[int]) -> None:
        for node, text, line in zip(nodes, texts, lines, strict=True):
            if text and node >= 0 and (known := self.labels.setdefault(node, text)) != text:
                name = brief(list(self.names)[node])
                raise _at(line, f"{name} has two labels, {brief(known)} and {brief(text)}")

    def settle_labels(self, asked: str | None) -> None:
        """Use `fallback_labels` if no node has a label. Call it after the last node is declared.

        Raises InputError if the attribute `asked` was to hold the labels, and no node has it.
        """
        if self.fallback_labels and not any(self.labels.values()):
            self.labels = self.fallback_labels
        require_label(asked, bool(self.labels))

    def label_latest_edge(self, attributes: Mapping[str, object]) -> None:
        """Take the label of the latest edge from its attributes."""
        value = attributes.get("label" if self.edge_label is None else self.edge_label)
        if value is not None:
            self.label_edge(value)

    def label_edge(self, value: object) -> None:
        """Label the latest edge. If edge labels were not asked for, only set `unread`."""
        if self.edge_label is None:
            self.unread = "label"
        else:
            self.edge_labels[len(self.sources) - 1] = str(value)

    def declare(self, name: Hashable, line: int = 0) -> int:
        """Add a node and return its number. A repeated name is an InputError."""
        if name in self.numbers:
            raise _at(line, f"the node {brief(name)} is listed twice")
        node = self.numbers[name] = len(self.numbers)
        return node

    def join(self, source: Hashable, target: Hashable, line: int = 0) -> None:
        """Add an edge. If a node of it may be declared later, call `require_ends` after that."""
        above, below = self.numbers.get(source, -1), self.numbers.get(target, -1)
        if above < 0 or below < 0:
            self._unresolved.append((len(self.sources), source, target))
        self.sources.append(above)
        self.targets.append(below)
        self.lines.append(line)

    def require_ends(self) -> None:
        """Resolve the edges that came before their nodes, and refuse one whose node never came."""
        for edge, source, target in self._unresolved:
            for ends, name in ((self.sources, source), (self.targets, target)):
                if name not in self.numbers:
                    cause = f"an edge names {brief(name)}, which is not a listed node"
                    raise _at(self.lines[edge], cause)
                ends[edge] = self.numbers[name]
        self._unresolved.clear()

    def find(self, name: object) -> int | None:
        """The number of the node with this name, or None. The text "3" also finds the name 3."""
        if isinstance(name, Hashable) and name in self.numbers:
            return self.numbers[name]
        return next((node for key, node in self.numbers.items() if str(key) == str(name)), None)

    def require_root(self, root: object) -> None:
        if root is not None and self.find(root) is None:
            raise InputError(f"the root {brief(root)} is not a node of the graph")

    def tree(self, directed: bool, root: object = None, *, in_preorder: bool = True) -> Tree:
        """Build the tree, rooted at `root` if given, else by the directed edges, else at node 0.

        A `root` that is no node's name may be a label, so node 0 is used and the caller must
        reroot. This clears the graph's labels.
        """
        limits.require_nodes(len(self.names))
        if not self.names:
            raise InputError("the graph has no nodes; a tree needs at least one")
        root_node = None if root is None else self.find(root)
        by_edges = directed and root is None
        parents = self._directed() if by_edges else self._undirected(root_node or 0)
        assumed = not by_edges and root_node is None
        edges = None if self.edge_label is None else self._labels_above(parents)
        names = list(self.names)
        labels = list(map(self.labels.get, range(len(names)), repeat(""))) if self.labels else None
        # Memory peaks while the nodes are reordered, so free these dicts first.
        self.labels.clear()
        self.fallback_labels.clear()
        # If the parents make no tree there is no preorder, and the Tree below raises the reason.
        if in_preorder and (renumbered := _in_preorder(parents)):
            parents, reorder = renumbered
            names = reorder(names)
            labels = labels and reorder(labels)
            edges = edges and reorder(edges)
        try:
            tree = (Sourced if self.unread else Tree)(
                parents, labels, edge_labels=edges, names=names, root_assumed=assumed
            )
        except InputError as error:
            # Several roots, or a cycle. The message quotes names, which may hold anything.
            cause = str(error).removeprefix("parents: ")[:400]
            raise InputError(
                f"not a tree: {cause if cause.isprintable() else repr(cause)}"
            ) from None
        if isinstance(tree, Sourced):
            tree.unread = self.unread
        return tree

    def forest(self, root: object = None) -> list[Tree]:
        """A tree for each node that no edge enters. Several trees are titled by their roots.

        If some trees have a node with the name or label `root`, only those are returned.
        """
        if len(self.sources) >= len(self.names) - 1:
            return [self.tree(True, root)]
        parents = self._directed()
        tops = [node for node, parent in enumerate(parents) if parent < 0]
        limits.require_trees(len(tops))
        # Join the roots under a temporary node, build one tree, and split that into its branches.
        extra = self.numbers[object()] = len(parents)
        self._names = list(self.numbers)
        self.sources.extend([extra] * len(tops))
        self.targets.extend(tops)
        self.lines.extend([0] * len(tops))
        trees = branches(self.tree(True))
        holding = [t for t in trees if str(root) in (*(t.names or ()), *t.labels)] if root else []
        return holding or trees

    def _labels_above(self, parents: Sequence[int]) -> list[str]:
        """For each node, the label of the edge to its parent."""
        if self.sources and not self.edge_labels:
            warn_of_no_edge_label(self.edge_label)
        labels = [""] * len(parents)
        for edge, label in self.edge_labels.items():
            source, target = self.sources[edge], self.targets[edge]
            labels[target if parents[target] == source else source] = label
        return labels

    def has_unique_parents(self) -> bool:
        """Whether no two edges enter one node."""
        entered = bytearray(len(self.names))
        for target in self.targets:
            entered[target] = 1
        return entered.count(1) == len(self.targets)

    def sink(self) -> Hashable | None:
        """The root's name if the edges point to parents: no edge leaves it, and one leaves every
        other node. Otherwise None."""
        sources = set(self.sources)
        if not len(sources) == len(self.sources) == len(self.names) - 1:
            return None
        return next(name for name, node in self.numbers.items() if node not in sources)

    def _directed(self) -> Sequence[int]:
        """Each node's parent, taking each edge as (parent, child). A node with no parent has -1."""
        if len(self.names) >= LARGE:
            from treecheck.formats.assembly import bulk

            if found := bulk.parents_of(self.sources, self.targets, len(self.names)):
                return found
        parents = [-1] * len(self.names)
        for edge, (source, target) in enumerate(zip(self.sources, self.targets, strict=True)):
            if source == target or parents[target] == source:
                raise self._loop_or_repeat(edge)
            if parents[target] >= 0:
                both = self._shown_names([parents[target], source], " and ")
                cause = f"{self._shown_names([target])} has two parents, {both}"
                if (sink := self.sink()) is not None:
                    cause += f"; if the edges point towards the root, ask for the root {sink}"
                elif len(self.sources) == len(parents) - 1:
                    cause += "; if the directions mean nothing, ask for a root"
                raise self._error(edge, cause)
            parents[target] = source
        return parents

    def _undirected(self, root: int) -> list[int]:
        return self._parents_by_peeling(root) or self._parents_by_search(root)

    def _parents_by_peeling(self, root: int) -> list[int] | None:
        """Each node's parent, found by removing leaves one by one. None if the graph is no tree.

        Each node keeps the XOR of its remaining neighbours, which for a leaf is its parent. This
        takes O(n) time and needs no adjacency lists.
        """
        size = len(self.names)
        if len(self.sources) != size - 1:
            return None
        degree, others = array("i", [0]) * size, array("i", [0]) * size
        for source, target in zip(self.sources, self.targets, strict=True):
            degree[source] += 1
            degree[target] += 1
            others[source] ^= target
            others[target] ^= source
        degree[root] += size + 1  # So that the root never counts as a leaf.
        peeled = 0
        for start in range(size):
            node = start
            while degree[node] == 1:
                parent = others[node]
                degree[node] = 0
                degree[parent] -= 1
                others[parent] ^= node
                peeled += 1
                node = parent
        others[root] = -1
        return others.tolist() if peeled == size - 1 else None

    def _parents_by_search(self, root: int) -> list[int]:
        """Each node's parent, by breadth-first search. It is slower, but names the faulty edge."""
        size = len(self.names)
        incident: list[list[int]] = [[] for _ in range(size)]
        for edge, (source, target) in enumerate(zip(self.sources, self.targets, strict=True)):
            if source == target:
                raise self._loop_or_repeat(edge)
            incident[source].append(edge)
            incident[target].append(edge)
        # A parent of -2 means "not reached". `arrival` is the edge by which a node was reached.
        parents, arrival = [-2] * size, [-1] * size
        parents[root] = -1
        reached = [root]
        for node in reached:
            for edge in incident[node]:
                if edge == arrival[node]:
                    continue
                other = self.sources[edge] + self.targets[edge] - node
                if parents[other] == node:
                    raise self._loop_or_repeat(edge)
                if parents[other] != -2:
                    cycle = self._shown_names(_cycle(parents, node, other))
                    raise self._error(edge, f"a cycle through {cycle}")
                parents[other], arrival[other] = node, edge
                reached.append(other)
        if len(reached) < size:
            apart = self._shown_names([root, parents.index(-2)], " and ")
            raise InputError(f"not a tree: it is not connected; no path joins {apart}")
        return parents

    def _loop_or_repeat(self, edge: int) -> InputError:
        source, target = self.sources[edge], self.targets[edge]
        if source == target:
            return self._error(
                edge, f"a cycle: an edge joins {self._shown_names([source])} to itself"
            )
        ends = self._shown_names([source, target], " and ")
        return self._error(edge, f"the edge between {ends} is given twice")

    def _error(self, edge: int, cause: str) -> InputError:
        return _at(self.lines[edge], f"not a tree: {cause}")

    def _shown_names(self, nodes: Sequence[int], separator: str = ", ") -> str:
        names = list(self.names)
        more = f" and {len(nodes) - 10} more" if len(nodes) > 10 else ""
        return separator.join(_shown(names[node]) for node in nodes[:10]) + more


def branches(tree: Tree) -> list[Tree]:
    """The subtrees of the root's children, each titled by the label or else the name of its root.

    `tree` must be numbered in preorder.
    """
    tops, trees = [node for node, parent in enumerate(tree.parents) if parent == 0], []
    for start, stop in pairwise([*tops, len(tree)]):
        names, edges = tree.names and tree.names[start:stop], tree.edge_labels
        parents = [-1, *(parent - start for parent in tree.parents[start + 1 : stop])]
        title = tree.labels[start] or str(names[0] if names else "")
        edges = edges and ("", *edges[start + 1 : stop])
        trees.append(
            Sourced(parents, tree.labels[start:stop], edge_labels=edges, names=names, title=title)
        )
        trees[-1].unread = unread_attribute(tree)
    return list(trees)


def numbered_tree(size: int, edges: Iterable[tuple[int, int, int]], directed: bool) -> Tree:
    """The tree on the unnamed nodes 0 to `size` - 1. Each edge is (source, target, line)."""
    graph = Graph()
    for node in range(size):
        graph.declare(node)
    for source, target, line in edges:
        graph.join(source, target, line)
    tree = graph.tree(directed, in_preorder=False)
    return Tree(tree.parents, root_assumed=tree.root_assumed)


def _at(line: int, cause: str) -> InputError:
    return InputError(f"line {line}: {cause}" if line else cause)


def _numbered(
    sources: Sequence[str], targets: Sequence[str]
) -> tuple[list[str], array[int], array[int]]:
    """Number the names in order of first mention. Return the names, and both columns as numbers.

    An empty cell becomes -1.
    """
    if len(sources) >= LARGE:
        from treecheck.formats.assembly import bulk

        if found := bulk.numbered(sources, targets):
            return found
    numbers = defaultdict(count().__next__, {"": -1})
    ends = array(
        "i", map(numbers.__getitem__, chain.from_iterable(zip(sources, targets, strict=True)))
    )
    return list(numbers)[1:], ends[::2], ends[1::2]


def _in_preorder(
    parents: Sequence[int],
) -> tuple[list[int], Callable[[list[Any]], list[Any]]] | None:
    """Renumber the nodes in preorder. Return the new parents, and a function that reorders any list
    with an item for each node. None if the parents make no tree."""
    if len(parents) >= LARGE:
        from treecheck.formats.assembly import bulk

        if not (found := bulk.in_preorder(parents)):
            return None
        bulk_order, new_parents = found
        return new_parents, partial(bulk.reordered, order=bulk_order)
    order = preorder_of(parents)
    if len(order) < len(parents) or parents.count(-1) > 1:
        return None
    return parents_in(order, parents), lambda items: [items[node] for node in order]


def _shown(name: Hashable) -> str:
    text = str(name)
    return text if text.isprintable() and 0 < len(text) < 60 else brief(text)


def _cycle(parents: list[int], first: int, second: int) -> list[int]:
    """The nodes, sorted, on the tree path from `first` to `second`, which an edge also joins."""
    above = {first: 0}
    while (first := parents[first]) >= 0:
        above[first] = len(above)
    path = []
    while second not in above:
        path.append(second)
        second = parents[second]
    return sorted(path + list(above)[: above[second] + 1])


def require_label(attribute: str | None, found: bool) -> None:
    if attribute is not None and not found:
        raise InputError(f"no node has the attribute {brief(attribute)} that was to hold labels")


def warn_of_no_edge_label(attribute: str | None) -> None:
    warn(f"no edge of a graph has the attribute {brief(attribute)}, so its edge labels are empty")


def written_names(tree: Tree, usable: Callable[[str], object] = bool) -> list[str]:
    """The nodes' names as text if all are distinct and `usable`, and else their numbers.

    Warns if the tree has names that cannot be used.
    """
    if tree.names is not None:
        names = list(map(str, tree.names))
        if len(set(names)) == len(names) and all(map(usable, names)):
            return names
        warn("some node names repeat or do not fit this format, so nodes are numbered instead")
    return list(map(str, range(len(tree))))
