"""What the header of an edge list says about its columns."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from treecheck.model import InputError
from treecheck.model.errors import brief

_KIND = "(?:node|vertex|tax)?(?:id|name|index|key)?"
_PARENT = re.compile(rf"(?:parent|ancestor|manager){_KIND}|pid|reportsto")
_SOURCE = re.compile(rf"(?:source|src|from){_KIND}")
_CHILD = re.compile(rf"(?:child|descendant|target|dst|dest|destination|to){_KIND}")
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
    #: Whether the header (id, parent) promises a row for every node, the root too.
    keyed: bool = False


def named_columns(cells: list[str], certain: bool = False) -> Columns | None:
    """The columns that a row names, if it is a header. If that is `certain`, one name will do."""
    words = [_word(cell) for cell in cells]
    parents = _matching(_PARENT, words) or _matching(_SOURCE, words)
    children = _matching(_CHILD, words)
    keyed = _own_key(words, words[parents[0]]) if parents and not children else []
    children = children or keyed
    if certain and len(words) == 2 and len(parents + children) == 1:
        other = [1 - (parents + children)[0]]
        parents, children = parents or other, children or other
    if parents and children:
        columns = Columns(parents[0], children[0], directed=True, keyed=bool(keyed))
    elif pair := next((pair for pair in _UNDIRECTED if set(pair) <= set(words)), None):
        columns = Columns(words.index(pair[0]), words.index(pair[1]), directed=False)
    elif certain:
        columns = Columns()
    else:
        return None
    return replace(
        columns,
        label=_index(words, "label", "childlabel", "targetlabel", "nodelabel", "labels"),
        parent_label=_index(words, "parentlabel", "sourcelabel"),
        edge_label=_index(words, "edgelabel"),
        kind=_index(words, "type"),
    )


def is_column_name(cell: str) -> bool:
    return any(pattern.fullmatch(_word(cell)) for pattern in (_PARENT, _SOURCE, _CHILD))


def label_column(wanted: str, header: list[str], width: int, what: str = "labels") -> int:
    for names in (header, [cell.lower() for cell in header]):
        for name in (wanted, wanted.lower()):
            if name in names:
                return names.index(name)
    if re.fullmatch("[1-9][0-9]{0,5}", wanted) and int(wanted) <= width:
        return int(wanted) - 1
    known = ", ".join(header) if header else f"1 to {width}"
    raise InputError(f"there is no column {brief(wanted)} for {what}; the columns are {known}")


def require_distinct(header: list[str], columns: Columns) -> None:
    words = [_word(cell) for cell in header]
    for index in (columns.parent, columns.child, columns.label):
        if index is not None and index < len(words) and words.count(words[index]) > 1:
            raise InputError(f"two columns are called {brief(header[index])}")


def _word(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.lower())


def _matching(pattern: re.Pattern[str], words: list[str]) -> list[int]:
    found = [index for index, word in enumerate(words) if pattern.fullmatch(word)]
    # Of parent_name and parent_id, the id is the key.
    return sorted(found, key=lambda index: words[index].endswith("name"))


def _own_key(words: list[str], parent: str) -> list[int]:
    """In a table with a row for each node, the column that the parent column refers to."""
    same_kind = parent.removeprefix("parent")
    found = _index(words, same_kind or "id", "id", "node", "nodeid", "taxid", "key", "name")
    return [] if found is None or words[found] == parent else [found]


def _index(words: list[str], *names: str) -> int | None:
    return next((words.index(name) for name in names if name in words), None)
