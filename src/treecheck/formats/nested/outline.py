"""Outlines: a line for each node, indented, bulleted, or drawn as `tree` and anytree draw them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.assembly.edges import branches
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import split_lines
from treecheck.formats.text.outline_marks import BRANCH, BULLET, HEADING
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

_LINE = re.compile(
    rf"(?P<drawn>{BRANCH})|(?P<heading>{HEADING})|(?P<indent>\s*+)(?P<bullet>{BULLET})?"
)
# A line with nothing but the trunks of a drawing, a fence of Markdown, or `tree`'s summary.
_NO_NODE = re.compile(r"[\s|\u2502\u2503\u2551]*+|\s*```.*|\d+ director(?:y|ies)(?:, \d+ files?)?")


def read(document: Document) -> Iterator[Tree]:
    limits.require_nodes(document.text.count("\n") - 1)
    # Node 0 stands above the roots. `path` holds the open nodes, and `depths` their indentation.
    parents, labels, path, depths = [-1], [""], [0], [(-2, 0)]
    for number, line in enumerate(split_lines(document.text), document.first_line):
        if _NO_NODE.fullmatch(line):
            continue
        depth, label = _parts(line)
        closed = False
        while depth < depths[-1]:
            del path[-1], depths[-1]
            closed = True
        if depth == depths[-1]:
            del path[-1], depths[-1]
        elif closed and depth[0] >= 0:
            raise InputError(f"line {number}: {brief(label)} lines up with no line above it")
        parents.append(path[-1])
        labels.append(label)
        path.append(len(parents) - 1)
        depths.append(depth)
    limits.require_trees(parents.count(0))
    trees = branches(Tree(parents, labels))
    if len(trees) > 1:
        document.warn(f"several roots, so it is read as {len(trees):,} trees")
    elif trees:
        trees[0].title = ""
    yield from trees


def _parts(line: str) -> tuple[tuple[int, int], str]:
    """How deep a line stands, and its label. Headings stand above all other lines, and a bullet
    below a plain line with the same margin."""
    marks = _LINE.match(line)
    assert marks
    label = line[marks.end() :].strip()
    if marks["heading"]:
        return (-1, marks["heading"].count("#")), label
    if marks["drawn"]:
        return (len(marks["drawn"].rstrip()), 0), label
    return (len(marks["indent"].expandtabs(4)), int(bool(marks["bullet"]))), label


def write(tree: Tree) -> str:
    """Bulleted, so that any label can follow. A tree with no labels shows its names."""
    texts = tree.labels if tree.labelled or not tree.names else list(map(str, tree.names))
    for text in texts:
        if text != text.strip() or "\n" in text:
            raise InputError(f"the label {brief(text)} has a line break, or a blank at one end")
    if 2 * sum(tree.depths) > limits.MAX_BYTES:
        raise InputError("the tree is too deep to indent")
    lines = (f"{'  ' * tree.depths[node]}- {texts[node]}".rstrip(" ") for node in tree.preorder)
    return "\n".join(lines) + "\n"
