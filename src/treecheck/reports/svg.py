"""An answer as an SVG of both trees, side by side."""

from __future__ import annotations

import textwrap
from html import escape

from treecheck.model.words import count
from treecheck.reports.layout import Box, lay_out
from treecheck.reports.picture import CROWD, MAPPED, PLACE, STUCK, Marks, Picture

MARGIN, GAP, ROW, RADIUS, LINE = 20, 48, 58, 11, 18
INK, GREY = "#1f2933", "#9aa5b1"
# Okabe and Ito's palette, which colour-blind readers can tell apart.
FILLS = {MAPPED: "#0072b2", STUCK: "#1f2933", CROWD: "#d55e00", PLACE: "#009e73"}
LEGEND = {
    MAPPED: "mapped (equal numbers)",
    STUCK: "fails here",
    CROWD: "needs a place",
    PLACE: "possible place",
}


def draw(picture: Picture) -> str:
    trees = picture.instance.pattern, picture.instance.host
    layouts = [lay_out(tree, marks) for tree, marks in zip(trees, picture.marks, strict=True)]
    columns = [max(boxes[0].width, 130) for boxes in layouts]
    width = max(2 * MARGIN + GAP + sum(columns), 520)
    notes = [
        part for line in picture.explanation() for part in textwrap.wrap(line, int(width / 7.4))
    ]
    top = MARGIN + LINE * (len(notes) + 4)
    height = top + ROW * max(box.row for boxes in layouts for box in boxes) + 72

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height}" '
        f'width="{width:.0f}" height="{height}" font-family="sans-serif" font-size="12" '
        f'fill="{INK}" role="img"><title>{escape(picture.headline())}</title>',
        '<rect width="100%" height="100%" fill="#fff"/>',
        _text(MARGIN, MARGIN + 8, picture.headline(), 'font-size="13" font-weight="bold"'),
    ]
    parts += [_text(MARGIN, MARGIN + 8 + LINE * n, note) for n, note in enumerate(notes, 1)]
    left = (width - GAP - sum(columns)) / 2
    for side, role in enumerate(("pattern", "host")):
        boxes, middle = layouts[side], left + columns[side] / 2
        title = f"{role}, {count(len(trees[side]), 'node')}"
        parts.append(_text(middle, top - 24, title, 'text-anchor="middle" fill="#52606d"'))
        parts.append(f'<g transform="translate({middle - boxes[0].x:.1f} {top})">')
        parts += [_edge(box, picture.marks[side]) for box in boxes]
        parts += [_node(box, picture.marks[side], is_pattern=not side) for box in boxes]
        parts.append("</g>")
        left += columns[side] + GAP
    used = {kind for marks in picture.marks for kind, _ in marks.values()}
    x: float = MARGIN
    for kind in (kind for kind in LEGEND if kind in used):
        parts.append(f'<circle cx="{x + 5:.0f}" cy="{height - 18}" r="5" fill="{FILLS[kind]}"/>')
        parts.append(_text(x + 14, height - 14, LEGEND[kind], 'font-size="11"'))
        x += 28 + 6.2 * len(LEGEND[kind])
    return "\n".join(filter(None, parts)) + "\n</svg>\n"


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(text)}</text>'


def _edge(box: Box, marks: Marks) -> str:
    if box.parent is None:
        return ""
    ends = box.node, box.parent.node
    stroke = f'stroke="{GREY}"' + (' stroke-dasharray="3 3"' if -1 in ends else "")
    if all(end in marks for end in ends):
        kind = max((marks[end][0] for end in ends), key=list(FILLS).index)
        stroke = f'stroke="{FILLS[MAPPED if kind == STUCK else kind]}" stroke-width="2.5"'
    start = f'x1="{box.parent.x:.1f}" y1="{box.parent.row * ROW}"'
    return f'<line {start} x2="{box.x:.1f}" y2="{box.row * ROW}" {stroke}/>'


def _node(box: Box, marks: Marks, is_pattern: bool) -> str:
    x, y = box.x, box.row * ROW
    # The white outline keeps a caption legible where edges cross it.
    halo = 'text-anchor="middle" font-size="11" stroke="#fff" stroke-width="3" paint-order="stroke"'
    caption = _text(x, y + RADIUS + 13, box.caption, halo)
    if box.node < 0:
        corners = f"{x:.1f},{y - 9} {x - 11:.1f},{y + 10} {x + 11:.1f},{y + 10}"
        return f'<polygon points="{corners}" fill="#e4e7eb" stroke="{GREY}"/>{caption}'
    if box.node not in marks:
        return f'<circle cx="{x:.1f}" cy="{y}" r="6" fill="#fff" stroke="{GREY}"/>{caption}'
    kind, partner = marks[box.node]
    number = "" if partner < 0 else str(box.node if is_pattern else partner)
    size = min(11, 32 // max(len(number), 1))
    inside = _text(x, y + size / 3, number, f'text-anchor="middle" font-size="{size}" fill="#fff"')
    return f'<circle cx="{x:.1f}" cy="{y}" r="{RADIUS}" fill="{FILLS[kind]}"/>{inside}{caption}'
