"""Removes the frame from a table as Markdown, psql, MySQL or SQLite draws it."""

from __future__ import annotations

import re

from treecheck.formats.text.document import Document
from treecheck.model.errors import brief

_RULE = r"[ \t]*+[-=:+|\u2500-\u257f][-=:+| \t\u2500-\u257f]*+"
# A row of cells, and then the line under the header.
_FRAMED = re.compile(rf"(?m)^(?=.*[|\u2502]).*+\n(?=.*(?:---|\u2500\u2500|-\|)){_RULE}$")
_NO_ROW = re.compile(rf"|{_RULE}|\(\d+ rows?\)|\d+ rows? in set.*|```.*")


def without_frame(document: Document) -> tuple[str, bool]:
    """The text with any frame removed and line numbers unchanged, and whether it had a frame."""
    if not (header := _FRAMED.search(document.text[: 1 << 14])):
        return document.text, False
    outer, rows, warned = header[0].lstrip().startswith(("|", "\u2502")), [], False
    for line in map(str.strip, document.text.replace("\u2502", "|").split("\n")):
        cells = re.split(r"(?<!\\)\|", line.removeprefix("|").removesuffix("|") if outer else line)
        quoted = ('"' + c.strip().replace("\\|", "|").replace('"', '""') + '"' for c in cells)
        rows.append("|".join(quoted) if "|" in line and not _NO_ROW.fullmatch(line) else "")
        if not (warned or rows[-1] or _NO_ROW.fullmatch(line)):
            warned = True
            document.warn(f"line {len(rows)}: skipped {brief(line)}, which is no row of the table")
    return "\n".join(rows), True
