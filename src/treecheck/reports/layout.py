"""Where the nodes of a tree go in a drawing, with the parts that nobody looks at folded."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from treecheck.model import Tree
from treecheck.model.words import count
from treecheck.reports.words import node_in_place

# A tree this small is drawn whole. Of a larger one, only the marked part, up to MOST_DRAWN nodes.
WHOLE_UP_TO = 60
MOST_DRAWN = 300
# Of the unmarked nodes above the marked part, this many are drawn.
ANCESTORS_DRAWN = 2
LONGEST_CAPTION = 18
CHARACTER_WIDTH, NARROWEST = 6.6, 34.0


@dataclass
class Box:
    """A drawn node, or (with `node` -1) a fold that stands for many."""

    node: int
    caption: str
    row: int
    parent: Box | None
    children: list[Box] = field(default_factory=list)
    width: float = 0.0
    x: float = 0.0


def lay_out(tree: Tree, marked: Collection[int]) -> list[Box]:
    """The boxes, parents first. The first one's width is the drawing's."""
    sizes = [1] * len(tree)
    for node in reversed(tree.order[1:]):
        sizes[tree.parents[node]] += sizes[node]
    top = min(marked, key=tree.depths.__getitem__, default=tree.root)
    shown = set(marked) if len(tree) > WHOLE_UP_TO else set(tree.order)
    for _ in range(ANCESTORS_DRAWN if len(tree) > WHOLE_UP_TO else len(tree)):
        top = top if top == tree.root else tree.parents[top]
        shown.add(top)
    if not marked:
        shown.update(tree.children[tree.root][:WHOLE_UP_TO])

    boxes: list[Box] = []

    def add(node: int, caption: str, parent: Box | None) -> Box:
        boxes.append(Box(node, caption, parent.row + 1 if parent else 0, parent))
        if parent:
            parent.children.append(boxes[-1])
        return boxes[-1]

    above = None if top == tree.root else add(-1, _more(len(tree) - sizes[top]), None)
    add(top, node_in_place(tree, top, LONGEST_CAPTION), above)
    for box in boxes:
        folded = 0
        for child in tree.children[box.node] if box.node >= 0 else ():
            if child in shown and len(boxes) < MOST_DRAWN:
                add(child, node_in_place(tree, child, LONGEST_CAPTION), box)
            else:
                folded += sizes[child]
        if folded:
            add(-1, _more(folded), box)
    _place(boxes)
    return boxes


def _more(nodes: int) -> str:
    return f"+{count(nodes, 'node')}"


def _place(boxes: list[Box]) -> None:
    for box in reversed(boxes):
        own = max(NARROWEST, CHARACTER_WIDTH * len(box.caption.encode("utf-8")[:48]) + 10)
        box.width = max(own, sum(child.width for child in box.children))
    boxes[0].x = boxes[0].width / 2
    for box in boxes:
        left = box.x - sum(child.width for child in box.children) / 2
        for child in box.children:
            child.x, left = left + child.width / 2, left + child.width
