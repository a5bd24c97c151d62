"""Bracket notation, {a{b}{c}}, as tree-edit-distance programs use it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.assembly.walk import nested
from treecheck.formats.text import counting, limits
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

# A "{" and its label (group 1), or a "}".
_NODE = re.compile(r"\{((?:[^{}\\]++|\\.)*+)|\}\s*+", re.DOTALL)
# Between trees: captures a comment line, or stray text up to a brace or the end of the line.
_BETWEEN = re.compile(r"\s*+(#[^\n]*+|(?:[^{}\\\n]++|\\[^\n]?)*+)")
_ESCAPE = re.compile(r"\\([{}\\])")
_SPECIAL = re.compile(r"[{}\\]")


def read(document: Document) -> Iterator[Tree]:
    text, position = document.text, 0
    bare = text.replace("\\\\", "").replace("\\{", "").replace("\\}", "")
    limits.require_nodes(bare.count("{"))
    counting.require_few_groups(bare, "{}")
    while (between := _BETWEEN.match(text, position)) and between.start(1) < len(text):
        position = between.end()
        following = text[position : position + 1]
        if following == "}":
            raise document.error(position, "this '}' closes nothing")
        if between[1] and following == "{":
            raise document.error(between.start(1), f"{brief(between[1])} stands before the tree")
        if between[1]:
            document.skipped.append(between.span(1))
        else:
            tree, position = _tree(document, position)
            yield tree


def write(tree: Tree) -> str:
    def before(node: int) -> str:
        label = tree.labels[node]
        if "\n" in label or (tree.children[node] and label != label.rstrip()):
            raise InputError(f"the label {brief(label)} would lose its line break or final space")
        return "{" + _SPECIAL.sub(r"\\\g<0>", label)

    return nested(tree, before, "", lambda _: "}") + "\n"


def _tree(document: Document, start: int) -> tuple[Tree, int]:
    """The tree whose "{" is at `start`, and the offset after it."""
    text, position = document.text, start
    parents: list[int] = []
    labels: list[str] = []
    node = -1
    while token := _NODE.match(text, position):
        label, position = token[1], token.end()
        if label is None:
            node = parents[node]
            if node < 0:
                return Tree(parents, labels), position
            continue
        # Blanks before a child are not part of the label, nor are outer ones if it spans lines.
        if "\n" in label:
            label = label.strip()
        elif text.startswith("{", position):
            label = label.rstrip()
        parents.append(node)
        labels.append(_ESCAPE.sub(r"\1", label) if "\\" in label else label)
        node = len(parents) - 1
    if position == len(text):
        raise document.error(start, "this tree has a '{' that is never closed")
    raise document.error(position, f"expected '{{' or '}}', found {brief(text[position])}")
