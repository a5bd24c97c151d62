"""Computes where the nodes of a tree go in a drawing. Unmarked parts of a large tree are folded.

Trees run from left to right, as a dendrogram or, if that is too wide, as an indented outline. No
text may overlap another or be crossed by a line. The time is linear in the size of the tree, apart
from sorting the drawn siblings of an outline.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import NamedTuple
from unicodedata import combining, east_asian_width

from treecheck.model import Tree
from treecheck.model.words import count

# A tree up to this size is drawn whole. A larger one shows its marked part, up to MOST_DRAWN nodes.
WHOLE_UP_TO = 60
MOST_DRAWN = 300
# Of the unmarked nodes above the marked part, this many are drawn.
ANCESTORS_DRAWN = 2
FONT, ROW, RADIUS = 12, 24, 9
#: The shortest line, and the space between a text and its neighbours.
STUB, PAD = 9, 4
# A tree that would be wider gets a row for every node, as in an outline.
WIDEST = 1_100


class Texts(NamedTuple):
    """For a node: the label of the edge above it, its caption, and a fainter remark after that."""

    edge: str
    caption: str
    remark: str


@dataclass
class Box:
    """A drawn node, or (with `node` -1) a fold that stands for many. Its dot is at x and y."""

    node: int
    texts: Texts
    parent: Box | None
    children: list[Box] = field(default_factory=list)
    x: float = 0.0
    y: float = 0.0
    #: The x of the vertical line that joins its children.
    fork: float = 0.0

    @property
    def lead(self) -> float:
        """The horizontal distance from the parent's fork to the dot, with room for an edge
        label."""
        edge = self.texts.edge
        return STUB + RADIUS + (text_width(edge) + 2 * PAD + STUB if edge else 0)

    @property
    def right(self) -> float:
        """The x at which the dot and the texts after it end."""
        words = " ".join(filter(None, (self.texts.caption, self.texts.remark)))
        return self.x + RADIUS + (PAD + text_width(words) + PAD if words else 0)


def text_width(text: str, size: float = FONT) -> float:
    """An upper bound on the text's width in pixels in common sans-serif fonts, even DejaVu."""

    def ems(c: str) -> float:
        if c in "mwMW@%#+=<>~^&" or east_asian_width(c) in "WF" or c > "\u04ff":
            return 1.05
        if c in "ijl.,:;'|/ ":
            return 0.35
        if c in "ftr()[]!-I":
            return 0.42
        return 0.8 if c.isupper() or c > "\u02ff" else 0.64

    return size * sum(ems(c) for c in text if not combining(c))


def lay_out(
    tree: Tree, marked: Collection[int], texts_of: Callable[[int], Texts], ordered: bool = False
) -> list[Box]:
    """The positioned boxes, in preorder. Unless `ordered`, siblings may be rearranged to fit."""
    boxes = _preorder(_fold(tree, marked, texts_of))
    _as_dendrogram(boxes)
    if max(box.right for box in boxes) > WIDEST:
        _as_outline(boxes, ordered)
    return boxes


def _fold(tree: Tree, marked: Collection[int], texts_of: Callable[[int], Texts]) -> Box:
    """The root of a tree of boxes, in which each group of hidden nodes is one box with a count."""
    sizes = [1] * len(tree)
    for node in reversed(tree.order[1:]):
        sizes[tree.parents[node]] += sizes[node]
    top = min(marked, key=tree.depths.__getitem__, default=tree.root)
    shown = set(marked) if len(tree) > WHOLE_UP_TO else set(tree.order)
    for _ in range(ANCESTORS_DRAWN if len(tree) > WHOLE_UP_TO else len(tree)):
        top = top if top == tree.root else tree.parents[top]
        shown.add(top)
    for node in marked:  # Also show the unmarked nodes on the paths between marked ones.
        while node not in (top, tree.root) and (node := tree.parents[node]) not in shown:
            shown.add(node)
    if not marked:
        shown.update(tree.children[tree.root][:WHOLE_UP_TO])

    boxes: list[Box] = []

    def add(node: int, parent: Box | None, folded: int = 0) -> None:
        texts = Texts("", "", f"+{count(folded, 'node')}") if folded else texts_of(node)
        boxes.append(Box(node, texts, parent))
        if parent:
            parent.children.append(boxes[-1])

    if top != tree.root:
        add(-1, None, len(tree) - sizes[top])
    add(top, boxes[0] if boxes else None)
    for box in boxes:
        folded = 0
        for child in tree.children[box.node] if box.node >= 0 else ():
            if child in shown and len(boxes) < MOST_DRAWN:
                add(child, box)
            else:
                folded += sizes[child]
        if folded:
            add(-1, box, folded)
    return boxes[0]


def _preorder(root: Box) -> list[Box]:
    boxes, stack = [], [root]
    while stack:
        boxes.append(stack.pop())
        stack += reversed(boxes[-1].children)
    return boxes


def _as_dendrogram(boxes: list[Box]) -> None:
    """Position the boxes with a row for each leaf, and each parent centred left of its children."""
    rows = 0
    for box in boxes:
        box.x = box.parent.fork + box.lead if box.parent else RADIUS
        box.fork, box.y = box.right + STUB, rows * ROW
        rows += not box.children
    for box in reversed(boxes):
        if box.children:
            box.y = (box.children[0].y + box.children[-1].y) / 2


def _as_outline(boxes: list[Box], ordered: bool) -> None:
    """Position the boxes with a row each, indented by depth. This may reorder `boxes`.

    A last child with a tall subtree is not indented, so that a deep tree stays narrow. Unless
    `ordered`, siblings are sorted to put the tallest last.
    """
    heights: dict[int, int] = {}
    for box in reversed(boxes):
        if not ordered:
            box.children.sort(key=lambda child: heights[id(child)])
        heights[id(box)] = 1 + max((heights[id(child)] for child in box.children), default=0)
    boxes[:] = _preorder(boxes[0])
    for row, box in enumerate(boxes):
        parent = box.parent
        straight = parent and heights[id(box)] > 12 and box is parent.children[-1]
        indent = 0 if straight else box.lead
        box.x = parent.fork + indent if parent else RADIUS
        edge, caption, remark = box.texts
        if straight and edge:
            box.texts = Texts("", f"{edge}: {caption}", remark)
        box.fork, box.y = box.x, row * ROW
