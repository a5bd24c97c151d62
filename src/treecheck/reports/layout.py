"""Where the nodes of a tree go in a drawing, with the parts that nobody looks at folded.

Trees run from left to right. Each text has a stretch of a row to itself, which no line crosses.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from unicodedata import combining, east_asian_width

from treecheck.model import Tree
from treecheck.model.words import count

# A tree this small is drawn whole. Of a larger one, only the marked part, up to MOST_DRAWN nodes.
WHOLE_UP_TO = 60
MOST_DRAWN = 300
# Of the unmarked nodes above the marked part, this many are drawn.
ANCESTORS_DRAWN = 2
FONT, ROW, RADIUS = 12, 24, 9
#: The shortest line, and the space between a text and its neighbours.
STUB, PAD = 9, 4
# A tree that would be wider gets a row for every node, as in an outline.
WIDEST = 1_100

#: For a node: the label of the edge above it, its caption, and a fainter remark after that.
Texts = tuple[str, str, str]


@dataclass
class Box:
    """A drawn node, or (with `node` -1) a fold that stands for many. Its dot is at x and y."""

    node: int
    texts: Texts
    parent: Box | None
    children: list[Box] = field(default_factory=list)
    x: float = 0.0
    y: float = 0.0
    #: Where the line to its children runs down.
    fork: float = 0.0

    @property
    def lead(self) -> float:
        """From the parent's fork to the dot."""
        edge = self.texts[0]
        return STUB + RADIUS + (text_width(edge) + 2 * PAD + STUB if edge else 0)

    @property
    def right(self) -> float:
        words = " ".join(filter(None, self.texts[1:]))
        return self.x + RADIUS + (PAD + text_width(words) + PAD if words else 0)


def text_width(text: str, size: float = FONT) -> float:
    """No less than it takes in the common sans-serif fonts, of which DejaVu is the widest."""

    def ems(c: str) -> float:
        if c in "mwMW@%#+=<>~^&" or east_asian_width(c) in "WF" or c > "\u04ff":
            return 1.05
        if c in "ijl.,:;'|/ ":
            return 0.35
        return 0.42 if c in "ftr()[]!-I" else 0.8 if c.isupper() or c > "\u02ff" else 0.64

    return size * sum(ems(c) for c in text if not combining(c))


def lay_out(
    tree: Tree, marked: Collection[int], texts_of: Callable[[int], Texts], ordered: bool = False
) -> list[Box]:
    """The boxes in preorder. If `ordered`, siblings stay in their order, the first on top."""
    boxes = _preorder(_fold(tree, marked, texts_of))
    _branch(boxes)
    if max(box.right for box in boxes) > WIDEST:
        _outline(boxes, ordered)
    return boxes


def _fold(tree: Tree, marked: Collection[int], texts_of: Callable[[int], Texts]) -> Box:
    sizes = [1] * len(tree)
    for node in reversed(tree.order[1:]):
        sizes[tree.parents[node]] += sizes[node]
    top = min(marked, key=tree.depths.__getitem__, default=tree.root)
    shown = set(marked) if len(tree) > WHOLE_UP_TO else set(tree.order)
    for _ in range(ANCESTORS_DRAWN if len(tree) > WHOLE_UP_TO else len(tree)):
        top = top if top == tree.root else tree.parents[top]
        shown.add(top)
    for node in marked:  # A mapping may skip the nodes between two that it marks.
        while node not in (top, tree.root) and (node := tree.parents[node]) not in shown:
            shown.add(node)
    if not marked:
        shown.update(tree.children[tree.root][:WHOLE_UP_TO])

    boxes: list[Box] = []

    def add(node: int, parent: Box | None, folded: int = 0) -> None:
        texts = ("", "", f"+{count(folded, 'node')}") if folded else texts_of(node)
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


def _branch(boxes: list[Box]) -> None:
    """As a phylogeny: a row for each leaf, and a parent midway, to the left of its children."""
    rows = 0
    for box in boxes:
        box.x = box.parent.fork + box.lead if box.parent else RADIUS
        box.fork, box.y = box.right + STUB, rows * ROW
        rows += not box.children
    for box in reversed(boxes):
        if box.children:
            box.y = (box.children[0].y + box.children[-1].y) / 2


def _outline(boxes: list[Box], ordered: bool) -> None:
    """The last child goes straight down if it is the tallest, so that depth takes little width."""
    heights: dict[int, int] = {}
    for box in reversed(boxes):
        if not ordered:
            box.children.sort(key=lambda child: heights[id(child)])
        heights[id(box)] = 1 + max((heights[id(child)] for child in box.children), default=0)
    boxes[:] = _preorder(boxes[0])
    for row, box in enumerate(boxes):
        parent = box.parent
        straight = parent and heights[id(box)] > 12 and box is parent.children[-1]
        box.x = parent.fork + (0 if straight else box.lead) if parent else RADIUS
        if straight and box.texts[0]:
            box.texts = "", f"{box.texts[0]}: {box.texts[1]}", box.texts[2]
        box.fork, box.y = box.x, row * ROW
