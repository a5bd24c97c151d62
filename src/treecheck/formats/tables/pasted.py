"""Tables as Markdown, psql, MySQL and SQLite draw them: the rows, without the frame."""

from __future__ import annotations

import re

from treecheck.formats.text.document import Document
from treecheck.model.errors import brief

_RULE = r"[ \t]*+[-=:+|\u2500-\u257f][-=:+| \t\u2500-\u257f]*+"
#: A row of cells, and then the line under the header.
FRAMED = re.compile(rf"(?m)^.*[|\u2502].*\n(?=.*(?:---|\u2500\u2500|-\|)){_RULE}$")
_FOOTER = re.compile(r"\(\d+ rows?\)|\d+ rows? in set.*|```.*")


def without_frame(document: Document) -> tuple[str, bool]:
    """The text with bars between its cells only, and whether it had a frame. Lines keep their
    numbers."""
    header = FRAMED.search(document.text[: 1 << 14])
    if not header:
        return document.text, False
    lines = document.text.replace("\u2502", "|").split("\n")
    outer = header[0].lstrip().startswith(("|", "\u2502"))
    passed = []
    for number, line in enumerate(lines):
        row = line.strip()
        if re.fullmatch(_RULE, line) or "|" not in row:
            if row and not re.fullmatch(_RULE, line) and not _FOOTER.fullmatch(row):
                passed.append((number, row))
            lines[number] = ""
            continue
        cells = re.split(r"(?<!\\)\|", row.removeprefix("|").removesuffix("|") if outer else row)
        quoted = (cell.strip().replace("\\|", "|").replace('"', '""') for cell in cells)
        lines[number] = "|".join(f'"{cell}"' for cell in quoted)
    for number, row in passed[:1]:
        document.warn(f"line {number + 1}: skipped {brief(row)}, which is no row of the table")
    return "\n".join(lines), True
