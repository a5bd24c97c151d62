"""What the header of an edge list says about its columns."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from treecheck.formats.assembly.headings import first_of, word
from treecheck.model import InputError
from treecheck.model.errors import brief

_KIND = "(?:node|vertex|tax)?(?:id|name|index|key)?"
_PARENT = re.compile(rf"(?:parent|ancestor|manager){_KIND}|pid|reportsto")
_SOURCE = re.compile(rf"(?:source|src|from){_KIND}")
_CHILD = re.compile(rf"(?:child|descendant|target|dst|dest|destination|to){_KIND}")
_OFFSPRING = re.compile(rf"(?:child|descendant){_KIND}")
_UNDIRECTED = (("u", "v"), ("node1", "node2"), ("vertex1", "vertex2"), ("nodea", "nodeb"))


@dataclass(frozen=True)
class Columns:
    """Indices of cells. With no header, the first two are the parent and the child."""

    parent: int = 0
    child: int = 1
    label: int | None = None
    parent_label: int | None = None
    #: The column that was asked for as edge labels, or else that is named so.
    edge_label: int | None = None
    #: Gephi's column that says whether an edge is directed.
    kind: int | None = None
    #: None if the header does not say.
    directed: bool | None = None
    #: Whether the header (id, parent) is that of a row for each node.
    keyed: bool = False


def named_columns(cells: list[str], certain: bool = False, shift: int = 0) -> Columns | None:
    """The columns that a row names, if it is a header. If that is `certain`, one name will do.

    `shift` columns without a name come first.
    """
    words = [""] * shift + [word(cell) for cell in cells]
    above = _matching(_PARENT, words)
    parents = above or _matching(_SOURCE, words)
    children = _matching(_CHILD, words)
    keyed = _own_key(words, words[parents[0]]) if parents else []
    # Beside an id and a parent, "target" or "to" is a fact about the node.
    if children and not (above and keyed and not _matching(_OFFSPRING, words)):
        keyed = []
    children = keyed or children
    lone = certain and len(cells) == 2 and len(parents + children) == 1
    if lone:
        other = [2 * shift + 1 - (parents + children)[0]]
        parents, children = parents or other, children or other
    if parents and children:
        nodes = bool(keyed or (lone and above))
        columns = Columns(parents[0], children[0], directed=True, keyed=nodes)
    elif pair := next((pair for pair in _UNDIRECTED if set(pair) <= set(words)), None):
        columns = Columns(words.index(pair[0]), words.index(pair[1]), directed=False)
    elif certain:
        columns = Columns(shift, shift + 1)
    else:
        return None
    label = first_of(words, "label", "childlabel", "targetlabel", "nodelabel", "labels")
    edge_label = first_of(words, "edgelabel")
    # Gephi, igraph and networkx list edges by source and target, and a label is the edge's.
    of_edges = not (above or keyed or _matching(_OFFSPRING, words)) and columns.directed is not None
    if of_edges and edge_label is None and "label" in words:
        label = first_of(words, "targetlabel", "nodelabel")
        edge_label = words.index("label")
    elif label is None and _matching(_OFFSPRING, words):
        names = ["" if i in (columns.parent, columns.child) else w for i, w in enumerate(words)]
        label = first_of(names, "childname", "name")
    return replace(
        columns,
        label=label,
        parent_label=first_of(words, "parentlabel", "sourcelabel"),
        edge_label=edge_label,
        kind=first_of(words, "type"),
    )


def is_column_name(cell: str) -> bool:
    return any(pattern.fullmatch(word(cell)) for pattern in (_PARENT, _SOURCE, _CHILD))


def require_distinct(header: list[str], columns: Columns) -> None:
    words = [word(cell) for cell in header]
    for index in (columns.parent, columns.child, columns.label):
        if index is not None and index < len(words) and words.count(words[index]) > 1:
            raise InputError(f"two columns are called {brief(header[index])}")


def _matching(pattern: re.Pattern[str], words: list[str]) -> list[int]:
    found = [index for index, text in enumerate(words) if pattern.fullmatch(text)]
    # Of parent_name and parent_id, the id is the key.
    return sorted(found, key=lambda index: words[index].endswith("name"))


def _own_key(words: list[str], parent: str) -> list[int]:
    """In a table with a row for each node, the column that the parent column refers to."""
    same_kind = parent.removeprefix("parent")
    found = first_of(words, same_kind or "id", "id", "node", "nodeid", "taxid", "key", "name")
    return [] if found is None or words[found] == parent else [found]
