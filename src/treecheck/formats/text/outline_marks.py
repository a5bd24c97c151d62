"""What may stand before the label on a line of an outline, and whether a text is an outline."""

from __future__ import annotations

import re
from collections import Counter

from treecheck.formats.text.document import Document

#: The start of a line in a drawn tree: vertical bars, then a corner or a tee, then a horizontal
#: line. It is drawn in box characters, or in ASCII as |--, `--, +-- or \---.
BRANCH = (
    r"[\s\u2502\u2503\u2551]*+[\u2514\u251c\u2570\u2517\u2523\u255a\u2560\u2559\u255f]"
    r"[\u2500\u2501\u2550\u257c]++ ?"
    r"|[\s|]*?[|`+\\]--++(?![-+|=]) ?(?=\s*+[^\s|+-])"
)
#: A bullet such as "-" or "*", or a number such as "1." or "1)", and the blank after it.
BULLET = r"(?:[-*+\u2022\u25e6\u2023\u2013]|\d{1,4}[.)])(?:[ \t]|$)"
#: The start of a Markdown heading.
HEADING = r"#{1,6}[ \t]"


_MOST_LINES = 200


def is_marked_outline(head: str) -> bool:
    """Whether the beginning of a text is drawn as a tree, or is mostly bullets and headings."""
    if re.search(rf"(?m)^(?=[^\n])(?:{BRANCH})", head) and not head.startswith(("(", "{", "[")):
        # A top corner or a crossing belongs to the frame of a table.
        return not re.search(r"(?m)^[ \t]*+[\u250c\u256d]|\u253c", head)
    lines = [line for line in head.split("\n")[:_MOST_LINES] if line.strip() and "```" not in line]
    # Before a parenthesis, "1." numbers a sentence of a treebank.
    bullets = sum(bool(re.match(rf"\s*+(?:{BULLET})(?!\s*\()", line)) for line in lines)
    headings = sum(bool(re.match(HEADING, line)) for line in lines)
    plain = len(lines) - bullets - headings
    if not bullets:
        return headings > 1 and not plain
    return not plain or (plain < bullets + 1 and (bullets > 1 or not re.match(BULLET, lines[0])))


def is_indented_outline(document: Document, has_header: bool) -> bool:
    """Whether the text is an indented outline, as opposed to a table with uneven margins.

    If it could be either, it is taken for a table, with a warning.
    """
    lines = document.text[: 1 << 16].split("\n")[:_MOST_LINES]
    lines = [line for line in lines if line.strip() and not line.lstrip().startswith("#")]
    margins = [len(line) - len(line.lstrip()) for line in lines]
    if len(set(margins)) < 2 or margins[0] > min(margins):
        return False
    if all("\t" in line.strip() for line in lines[1:]):
        return False
    rows = [re.split(r"\s*[,;|]\s*|\s+", line.strip()) for line in lines]
    widths = Counter(map(len, rows))
    # A table's rows have equally many cells, except perhaps the root's. Each row also shares a word
    # with another, since edges share nodes.
    uses = Counter(word for row in rows for word in set(row))
    unlinked = [row for row in rows if all(uses[word] == 1 for word in row)]
    numbers = all(word.lstrip("-").replace(".", "").isdigit() for row in rows[1:] for word in row)
    if widths[1] > 1 or len(widths) > 2 or unlinked[1:]:
        return True
    if has_header or (numbers and len(rows[-1]) > 1):
        return False
    if not unlinked:
        document.warn("the indentation is ignored; if it is an outline, give --format outline")
    return bool(unlinked)
