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
# A line with only a drawing's vertical bars, a Markdown fence, or the summary that `tree` prints.
_NO_NODE = re.compile(r"[\s|\u2502\u2503\u2551]*+|\s*```.*|\d+ director(?:y|ies)(?:, \d+ files?)?")


def read(document: Document) -> Iterator[Tree]:
    limits.require_nodes(document.text.count("\n") - 1)
    # Node 0 is a temporary parent of all the roots. `path` leads from it to the latest node, and
    # `depths` has the depth of each node on that path.
    parents, labels = [-1], [""]
    path, depths = [0], [(-2, 0)]
    for number, line in enumerate(split_lines(document.text), document.first_line):
        if _NO_NODE.fullmatch(line):
            continue
        depth, label = _depth_and_label(line)
        dedented = False
        while depth < depths[-1]:
            del path[-1], depths[-1]
            dedented = True
        if depth == depths[-1]:
            del path[-1], depths[-1]
        elif dedented and depth[0] >= 0:  # A heading, whose margin is -1, need not line up.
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


def _depth_and_label(line: str) -> tuple[tuple[int, int], str]:
    """A line's depth, as a pair (margin, rank) that compares in order, and its label.

    A heading has the margin -1 and its level as rank, so it is above all other lines. A bullet has
    the rank 1, so it is below a plain line with the same margin.
    """
    marks = _LINE.match(line)
    assert marks
    label = line[marks.end() :].strip()
    if marks["heading"]:
        return (-1, marks["heading"].count("#")), label
    if marks["drawn"]:
        return (len(marks["drawn"].rstrip()), 0), label
    return (len(marks["indent"].expandtabs(4)), int(bool(marks["bullet"]))), label


def write(tree: Tree) -> str:
    """The tree as a bulleted outline, with its names if it has no labels.

    Every line has a bullet, so that a label which itself begins like one is read back correctly.
    """
    texts = tree.labels if tree.labelled or not tree.names else list(map(str, tree.names))
    for text in texts:
        if text != text.strip() or "\n" in text:
            raise InputError(f"the label {brief(text)} has a line break, or a blank at one end")
    if 2 * sum(tree.depths) > limits.MAX_BYTES:
        raise InputError("the tree is too deep to indent")
    lines = (f"{'  ' * tree.depths[node]}- {texts[node]}".rstrip(" ") for node in tree.preorder)
    return "\n".join(lines) + "\n"
