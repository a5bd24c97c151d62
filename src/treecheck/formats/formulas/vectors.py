"""The two sets of 0/1 vectors of an orthogonal-vectors problem."""

from __future__ import annotations

import re

from treecheck.formats.json import jsontext
from treecheck.formats.text import limits
from treecheck.formats.text.files import FilePath, errors_within, read_text, source_name, warn
from treecheck.model import InputError
from treecheck.model.errors import brief, require_known_keys

Vectors = list[tuple[int, ...]]
#: One set of vectors, each with its position for messages, such as "line 3" or "a[2]".
_Block = list[tuple[str, tuple[int, ...]]]

_EMPTY = ' \t,;"'
_BLANK = re.compile(r"""[\s,;"]*""")
# NumPy and spreadsheets write 1.000e+00.
_ENTRY = re.compile(r"[01](?:\.0*)?(?:[eE][-+]?0+)?")
# A spreadsheet's #N/A or #DIV/0! is a bad entry, not a comment.
_ERROR_CELL = re.compile(r"#N/A|#[A-Z/0]+[!?]")
# A line that names a set, such as "A:" or "set b".
_HEADING = re.compile(r"\W*(?:(?:set|list|vectors?)\s+)?([ab])\W*", re.IGNORECASE)


def read_vectors(path: FilePath, encoding: str | None = None) -> tuple[Vectors, Vectors]:
    """Read the two sets, from {"a": [...], "b": [...]} or from two blocks of rows of 0s and 1s."""
    name = source_name(path)
    text = read_text(path, encoding, ascii_data=True)
    with errors_within(name):
        is_json = re.search(r"(?m)^[ \t]*+(?:\{|\[\s*+\[)", text)
        first, second = _from_json(jsontext.parse(text)) if is_json else _from_rows(text, name)
        rows = first + second
        for place, row in rows:
            if len(row) != len(rows[0][1]):
                raise InputError(
                    f"{place}: a vector of length {len(row)}, but {rows[0][0]} has length "
                    f"{len(rows[0][1])}"
                )
    return [row for _, row in first], [row for _, row in second]


def _from_json(data: object) -> list[_Block]:
    if not isinstance(data, dict):
        raise InputError('expected an object such as {"a": [[0, 1]], "b": [[1, 0]]}')
    sides = jsontext.unique_keys([(key.lower(), value) for key, value in data.items()])
    require_known_keys(sides, ("a", "b"))
    return [_side(sides, key) for key in "ab"]


def _side(sides: dict[str, object], key: str) -> _Block:
    if key not in sides:
        raise InputError(f"the key {key!r} is missing")
    rows = sides[key]
    if not isinstance(rows, list):
        raise InputError(f"{key}: expected a list of vectors, found {brief(rows)}")
    for index, row in enumerate(rows):
        if not isinstance(row, list):
            raise InputError(f"{key}[{index}]: expected a list of 0s and 1s, found {brief(row)}")
        for column, entry in enumerate(row):
            if type(entry) is not int or entry not in (0, 1):
                raise InputError(f"{key}[{index}][{column}]: expected 0 or 1, found {brief(entry)}")
    return [(f"{key}[{index}]", tuple(row)) for index, row in enumerate(rows)]


def _from_rows(text: str, name: str) -> list[_Block]:
    blocks: list[_Block] = [[]]
    headings = ""
    title = ""
    if text.count("\n") > limits.MAX_VECTOR_ROWS:
        raise InputError(f"more than {limits.MAX_VECTOR_ROWS:,} rows, the limit for one file")
    lines = text.split("\n")
    last_column_empty = True
    headed = sum(bool(_HEADING.fullmatch(line.strip())) for line in lines) == 2
    for number, whole in enumerate(lines, 1):
        line = whole.strip()
        if heading := _HEADING.fullmatch(line):
            headings += heading[1].lower()
            blocks.append([])
        elif _BLANK.fullmatch(line):
            # A blank row begins a new block, unless headings separate the blocks.
            if not headed:
                blocks.append([])
        elif line.startswith("#") and not _ERROR_CELL.match(line):
            continue
        elif not blocks[-1] and _is_title(line):
            title = title or f"line {number}: skipped the title {brief(line)}"
        else:
            blocks[-1].append((f"line {number}", _row(re.split(r"#(?:\s|\Z)", line)[0], number)))
            end = whole[len(whole.rstrip(_EMPTY)) :]
            last_column_empty = last_column_empty and any(
                mark in end and mark in line.rstrip(_EMPTY) for mark in ",;\t"
            )
    blocks = [block for block in blocks if block]
    if len(blocks) != 2:
        starts = ", ".join(block[0][0] for block in blocks[:5])
        found = f"{len(blocks)}" + (f" (from {starts})" if blocks else "")
        raise InputError(
            f"expected two blocks of 0/1 rows with a blank line between, found {found}"
        )
    if title:
        warn(f"{name}: {title}")
    if last_column_empty:
        place, row = blocks[0][0]
        warn(f"{name}: {place}: the last column is empty, so the vectors have length {len(row)}")
    return blocks[::-1] if headings == "ba" else blocks


def _cells(line: str) -> list[str]:
    return re.split(r" *+[,;\t] *+|\s++", line.replace('"', "").strip().rstrip(_EMPTY))


def _is_title(line: str) -> bool:
    """Whether a line has letters and no cell like an entry. A row with a typo must not pass."""
    entries = any(re.fullmatch(r"[01]{2,}\S*|[01]\S?", cell) for cell in _cells(line))
    return not entries and len(re.findall(r"(?![eE][-+])[^\W\d]", line)) > 1


def _row(line: str, number: int) -> tuple[int, ...]:
    cells = _cells(line)
    # "0110" is four entries; among separated entries, "10" is a mistake.
    entries = list(cells[0]) if len(cells) == 1 and "." not in cells[0] else cells
    for entry in entries:
        if not _ENTRY.fullmatch(entry):
            raise InputError(f"line {number}: expected 0 or 1, found {brief(entry)}")
    return tuple(int(entry[0]) for entry in entries)
