"""Draws an answer as an SVG of both trees. Nodes that are mapped together get the same letter."""

from __future__ import annotations

from functools import partial
from html import escape

from treecheck.formats.assembly.sourced import source_of
from treecheck.model import Tree
from treecheck.model.words import count
from treecheck.reports.layout import (
    FONT,
    PAD,
    RADIUS,
    ROW,
    STUB,
    WIDEST,
    Box,
    Texts,
    lay_out,
    text_width,
)
from treecheck.reports.picture import (
    CROWD,
    DELETED,
    INSERTED,
    MAPPED,
    PLACE,
    RENAMED,
    STUCK,
    Marks,
    Picture,
)
from treecheck.reports.words import cut

MARGIN, GAP, LINE, NARROWEST = 20, 44, 18, 560
INK, FAINT, GREY, EDGE_INK = "#1f2933", "#616e7c", "#9aa5b1", "#7b4b94"
# Okabe and Ito's palette, which colour-blind readers can tell apart.
FILLS = {MAPPED: "#0072b2", STUCK: "#1f2933", CROWD: "#d55e00", PLACE: "#009e73"}
FILLS |= {DELETED: "#d55e00", INSERTED: "#009e73", RENAMED: "#cc79a7"}
# So that the picture does not rest on colour alone.
SIGNS = {DELETED: "-", INSERTED: "+"}
LEGEND = {
    MAPPED: "the same letter: mapped together",
    STUCK: "fails here",
    CROWD: "needs a place",
    PLACE: "possible place",
    DELETED: "deleted",
    INSERTED: "inserted",
    RENAMED: "renamed",
}


def draw(picture: Picture, zoom: float = 1) -> str:
    trees = picture.instance.pattern, picture.instance.host
    # An explanation refers to unnamed nodes by number, so marked nodes then show their numbers.
    explanation = picture.explanation()
    layouts = [
        lay_out(
            tree,
            marks,
            partial(_texts, tree, marks if explanation else {}),
            picture.instance.ordered,
        )
        for tree, marks in zip(trees, picture.marks, strict=True)
    ]
    titles = [
        f"{role}, {count(len(t), 'node')}"
        for role, t in zip(("pattern", "host"), trees, strict=True)
    ]
    widths = [
        max(text_width(title, 14), *(box.right for box in boxes))
        for title, boxes in zip(titles, layouts, strict=True)
    ]
    beside = sum(widths) + GAP <= WIDEST
    room = max(sum(widths) + GAP if beside else max(widths), NARROWEST)

    parts, y = [], float(MARGIN)
    for line in _wrap(picture.headline(), room, 15):
        parts.append(_text(MARGIN, y := y + LINE - 4, line, 'font-size="13" font-weight="bold"'))
        y += 4
    for line in (part for note in explanation for part in _wrap(note, room, FONT)):
        parts.append(_text(MARGIN, y := y + LINE, line))
    letters: dict[int, str] = {}
    x, top, bottom = float(MARGIN), y + 2 * LINE, 0.0
    for side, (boxes, marks) in enumerate(zip(layouts, picture.marks, strict=True)):
        parts.append(_text(x, top, titles[side], f'font-weight="bold" fill="{FAINT}"'))
        parts.append(f'<g transform="translate({x:.1f} {top + ROW:.1f})">')
        # Marked lines last, so that they lie on top.
        parts += sorted(
            (_edge(box, {} if picture.shows_edits else marks) for box in boxes),
            key=lambda line: "stroke-width" in line,
        )
        for box in boxes:
            kind, partner = marks.get(box.node, ("", -1))
            own = partner if side else box.node
            letter = (
                SIGNS.get(kind, "")
                if partner < 0
                else letters.setdefault(own, _letter(len(letters)))
            )
            parts.append(_node(box, marks, letter))
        parts.append("</g>")
        bottom = max(bottom, top + ROW + max(box.y for box in boxes))
        x, top = (x + widths[side] + GAP, top) if beside else (x, bottom + 2 * ROW)
    x, y = MARGIN, bottom + ROW + LINE
    used = {kind for marks in picture.marks for kind, _ in marks.values()}
    for kind in filter(used.__contains__, LEGEND):
        parts.append(f'<circle cx="{x + 5:.0f}" cy="{y - 4:.0f}" r="5" fill="{FILLS[kind]}"/>')
        parts.append(_text(x + 14, y, LEGEND[kind], 'font-size="11"'))
        x += 26 + text_width(LEGEND[kind], 11)
    width, height = max(room + MARGIN, x) + MARGIN, y + MARGIN
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
        f'width="{zoom * width:.0f}" height="{zoom * height:.0f}" '
        'font-family="Helvetica, Arial, sans-serif" '
        f'font-size="{FONT}" fill="{INK}" role="img"><title>{escape(picture.headline())}</title>\n'
        '<rect width="100%" height="100%" fill="#fff"/>'
    )
    return "\n".join(filter(None, [opening, *parts])) + "\n</svg>\n"


def _texts(tree: Tree, numbered: Marks, node: int) -> Texts:
    """What is written at a node. An unnamed one shows its number if it is in `numbered`, or if the
    tree has no labels."""
    label, name = tree.labels[node], str(tree.names[node]) if tree.names else ""
    label = f'"{label}"' if label != label.strip() else label
    caption = cut(label or name) + (" !" if node in tree.closed else "")
    remark = cut(name) if label and name != label else ""
    if name and (source := source_of(tree)):  # A word of a sentence.
        remark = f"{caption} {remark if node in numbered else ''}".strip()
        caption = cut(source.node(node).text)
    if not name and (node in numbered or not tree.labelled):
        remark = f"#{node}"
    edge = cut(tree.edge_labels[node]) if tree.edge_labels else ""
    if node in tree.descendants:
        edge = f"... {edge}".strip()
    return Texts(edge, caption.strip(), remark)


def _letter(number: int) -> str:
    """A to Z for 0 to 25, then AA and so on. Two letters cover the 2 * MOST_DRAWN nodes drawn."""
    first, second = divmod(number, 26)
    return (chr(64 + first) if first else "") + chr(65 + second)


def _wrap(text: str, room: float, size: float) -> list[str]:
    lines = [""]
    for word in text.split(" "):
        word = word if text_width(word, size) <= room else cut(word, int(room / size))
        if lines[-1] and text_width(f"{lines[-1]} {word}", size) > room:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".lstrip()
    return lines


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(text)}</text>'


def _edge(box: Box, marks: Marks) -> str:
    parent, label = box.parent, box.texts.edge
    if parent is None:
        return ""
    ends = box.node, parent.node
    stroke = f'stroke="{GREY}"' + (' stroke-dasharray="3 3"' if -1 in ends else "")
    if all(end in marks for end in ends):
        kind = max((marks[end][0] for end in ends), key=list(FILLS).index)
        stroke = f'stroke="{FILLS[MAPPED if kind == STUCK else kind]}" stroke-width="2.2"'
    has_text = (parent.texts.caption or parent.texts.remark) and parent.fork > parent.x
    route = f"M{parent.right if has_text else parent.x:.1f} {parent.y}H{parent.fork:.1f}V{box.y}"
    if label:
        route += f"h{STUB}M{box.x - RADIUS - STUB:.1f} {box.y}"
    line = f'<path d="{route}H{box.x:.1f}" fill="none" {stroke}/>'
    style = f'text-anchor="middle" font-style="italic" fill="{EDGE_INK}"'
    return line + (
        _text((parent.fork + box.x - RADIUS) / 2, box.y + 4, label, style) if label else ""
    )


def _node(box: Box, marks: Marks, letter: str) -> str:
    x, y = box.x, box.y
    words = escape(box.texts.caption)
    if box.texts.remark:
        gap = " " if words else ""
        words += f'<tspan fill="{FAINT}">{gap}{escape(box.texts.remark)}</tspan>'
    if words:
        words = f'<text x="{x + RADIUS + PAD:.1f}" y="{y + 4}">{words}</text>'
    if box.node < 0:
        corners = f"{x - 7:.1f},{y} {x + 8:.1f},{y - 8} {x + 8:.1f},{y + 8}"
        return f'<polygon points="{corners}" fill="#e4e7eb" stroke="{GREY}"/>{words}'
    if box.node not in marks:
        return f'<circle cx="{x:.1f}" cy="{y}" r="4.5" fill="#fff" stroke="{GREY}"/>{words}'
    size = 11 if len(letter) < 2 else 8
    style = f'text-anchor="middle" font-size="{size}" font-weight="bold" fill="#fff"'
    dot = f'<circle cx="{x:.1f}" cy="{y}" r="{RADIUS}" fill="{FILLS[marks[box.node][0]]}"/>'
    return dot + (_text(x, y + size / 2.8, letter, style) if letter else "") + words
