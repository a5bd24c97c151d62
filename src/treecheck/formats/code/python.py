"""Python source as its `ast`: classes label the nodes, fields the edges, and values are leaves."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any

from treecheck.formats.assembly.sourced import Source, Sourced, Spot
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.integers import digits

_CLASSES = [c for c in vars(ast).values() if isinstance(c, type) and issubclass(c, ast.AST)]
_NAMES: dict[type, str] = {kind: kind.__name__ for kind in _CLASSES}
# Each class's fields in reverse, so that they come off a stack in order.
_FIELDS: dict[type, tuple[str, ...]] = {kind: kind._fields[::-1] for kind in _CLASSES}


def read(document: Document) -> Iterator[Tree]:
    rows = _preorder(_parse(document.text))
    items, parents, fields = (list(map(itemgetter(part), rows)) for part in range(3))
    tree = Sourced(parents, map(_label, items), edge_labels=fields)
    tree.source = _Code(document.text, items, parents)
    yield tree


def _parse(text: str) -> ast.Module:
    try:
        # Warnings about the code, such as of invalid escapes, do not affect its tree.
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except SyntaxError as error:
        place = f"line {error.lineno or 1}, column {max(error.offset or 1, 1)}"
        raise InputError(f"{place}: not valid Python: {error.msg}") from None
    except (RecursionError, MemoryError):
        raise InputError("it is nested too deeply for Python's own parser") from None
    except ValueError as error:
        raise InputError(f"not valid Python: {error}") from None


def _preorder(module: ast.Module) -> list[tuple[Any, int, str]]:
    """(AST node or plain value, its parent's number, its field in the parent), in preorder."""
    rows: list[tuple[Any, int, str]] = []
    stack: list[tuple[Any, int, str]] = [(module, -1, "")]
    push, fields = stack.append, _FIELDS.get
    while stack:
        row = stack.pop()
        item, node = row[0], len(rows)
        kind = type(item)
        # In a constant, None is a value and not an absent field.
        if kind is ast.Constant or kind is ast.MatchSingleton:
            rows += row, (item.value, node, "value")
        else:
            rows.append(row)
            for field in fields(kind, ()):
                value = getattr(item, field)
                if type(value) is list:
                    for member in reversed(value):
                        if member is not None:
                            push((member, node, field))
                elif value is not None:
                    push((value, node, field))
    return rows


def _label(item: object) -> str:
    if type(item) is str:
        return item
    return _NAMES.get(type(item)) or (digits(item) if type(item) is int else repr(item))


class _Code(Source):
    """Finds the nodes of a syntax tree in the source text. `items` are its AST nodes and values."""

    def __init__(self, text: str, items: list[Any], parents: list[int]) -> None:
        self._text, self._items, self._parents = text, items, parents

    @cached_property
    def _lines(self) -> list[str]:
        return self._text.split("\n")

    def match(self, place: int, nodes: Sequence[int]) -> Spot:
        item = self._positioned(place)
        number = getattr(item, "lineno", 1)
        line = self._lines[number - 1]
        # The parser counts bytes, and editors count characters.
        before = line.encode()[: getattr(item, "col_offset", 0)].decode(errors="ignore")
        return Spot(number, len(before) + 1, line.strip().expandtabs(1))

    def node(self, node: int) -> Spot:
        item, (line, column, _) = self._items[node], self.match(node, ())
        if not hasattr(item, "lineno"):
            return Spot(line, column, _label(item))
        lines = [text.encode() for text in self._lines[item.lineno - 1 : item.end_lineno]]
        lines[-1] = lines[-1][: item.end_col_offset]
        return Spot(line, column, b"\n".join(lines)[item.col_offset :].decode(errors="ignore"))

    def _positioned(self, node: int) -> object:
        """The first AST node in this node's subtree that has a position, or else the nearest
        ancestor that has one. Failing both, the root."""
        items, parents, below = self._items, self._parents, node
        while below == node or (below < len(items) and parents[below] >= node):
            if hasattr(items[below], "lineno"):
                return items[below]
            below += 1
        while node > 0 and not hasattr(items[node], "lineno"):
            node = parents[node]
        return items[node]
