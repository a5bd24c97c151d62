"""Graphviz's DOT, for output only."""

from __future__ import annotations

from treecheck.model import Tree


def write(tree: Tree) -> str:
    """The tree as a digraph. A node's id is its number, and its caption its label or else name."""
    lines = [f"digraph {_string(tree.title or 'tree')} {{"]
    for node, label in enumerate(tree.labels):
        caption = label or ("" if tree.names is None else str(tree.names[node]))
        lines.append(f"  {node} [label={_string(caption)}];" if caption else f"  {node};")
    for node in tree.order[1:]:
        label = tree.edge_labels[node] if tree.edge_labels else ""
        shown = f" [label={_string(label)}]" if label else ""
        lines.append(f"  {tree.parents[node]} -> {node}{shown};")
    return "\n".join([*lines, "}", ""])


def _string(text: str) -> str:
    # Graphviz gives a meaning to "\N" and to "&lt;" even inside quotes.
    for special, plain in (("\\", "\\\\"), ('"', '\\"'), ("\n", "\\n"), ("&", "&amp;")):
        text = text.replace(special, plain)
    return f'"{text}"'
