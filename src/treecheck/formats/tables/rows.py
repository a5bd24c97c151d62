"""Splits text into rows of cells, detecting the separator and handling quotes and comments."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import suppress
from itertools import chain, count, islice, repeat, zip_longest

from treecheck.formats.tables.table import Table, TableRow
from treecheck.formats.text.files import numbered_lines, split_lines
from treecheck.model import InputError

SPACES = " "
#: This many rows at the top are searched for a header, and used to detect the separator.
HEAD = 50
_BLOCK = 500

# On a tie the earlier wins: names hold commas more often than semicolons or tabs.
_SEPARATORS = ("\t", ";", ",", "|")
_DECLARED = re.compile(r'\A\s*"?sep=(.)"?[ \t]*(?=\n)', re.IGNORECASE)
# "#a" may be a node's name; "# a" is not.
_COMMENT = re.compile(r"\s*(?:#+|%+|//)(?:\s|\Z)")
# networkx ends each edge with its attributes.
_ATTRIBUTES = re.compile(r"""[ \t,;]\{(?:["'][^\n]*+|\}[ \t]*+$)""", re.MULTILINE)
_FORMULA = re.compile(r"'*(?:[=@]|[-+](?![\d.]*\Z))")


def split_rows(
    text: str, is_header: Callable[[list[str]], bool]
) -> tuple[Table, list[TableRow], str]:
    """The rows that are not blank, the first comments (one may be a header), and the separator."""
    text = _without_attributes(text)
    if declared := _DECLARED.match(text):
        text, separator = "\n" * declared[0].count("\n") + text[declared.end() :], declared[1]
    else:
        separator = "|" if is_ncbi_dump(text) else _separator(text[: 1 << 18], is_header)
    if separator in '"\n':
        raise InputError(f"line 1: {separator!r} cannot separate columns")
    table, comments = Table(), list[TableRow]()
    source, start = split_lines(text), 1
    while block := list(islice(source, _BLOCK)):
        numbers: Sequence[int] = range(start, start + len(block))
        columns = _regular_columns(block, separator)
        if columns is None:
            # A quoted cell may run on past the block, so the lines are counted as they are taken.
            counter = count(start)
            lines = ((next(counter), line) for line in chain(block, source))
            rows = list(_rows(lines, separator, last=numbers[-1]))
            start = next(counter)
            comments += [row for row in rows if row.comment][: HEAD - len(comments)]
            numbers = [row.line for row in rows if not row.comment]
            cells = [row.cells for row in rows if not row.comment]
            _require_dense(table, cells, len(text))
            columns = list(zip_longest(*cells, fillvalue=""))
        else:
            start += len(block)
            _require_dense(table, [columns] * len(block), len(text))
        table.extend(numbers, columns)
    return table, comments, separator


def is_ncbi_dump(text: str) -> bool:
    """Whether the first separator is tab, bar, tab, as in NCBI's taxonomy files."""
    return bool(re.match(r"\s*+[^\t\n|]++\t\|\t", text))


def _require_dense(table: Table, rows: Sequence[Sized], size: int) -> None:
    """Refuse a very long row among many short ones, as padding those would fill memory."""
    width = max(len(table.columns), max(map(len, rows), default=0))
    if width * (len(table) + len(rows)) > 4 * size + (1 << 22):
        raise InputError(f"one row has {width} cells, and most have far fewer; this is no table")


def _regular_columns(block: list[str], separator: str) -> Sequence[Iterable[str]] | None:
    """Fast path: the columns of lines with equally many cells. None if `_rows` must split them."""
    text = "\n".join(block)
    if any(mark in text for mark in ("#", "%", "//")) and any(map(_COMMENT.match, block)):
        return None
    if "'" in text and re.search("'[-+=@]", text):
        return None
    columns: Sequence[Sequence[str]]
    if '"' in text or separator == SPACES:
        try:
            rows = list(_split_each(block, separator, quoted='"' in text))
        except csv.Error:
            return None
        if len(rows) != len(block) or len(set(map(len, rows))) > 1:
            return None
        columns = list(zip(*rows, strict=True))
    else:
        if len(set(map(str.count, block, repeat(separator)))) > 1:
            return None
        width = block[0].count(separator) + 1
        cells = text.replace("\n", separator).split(separator)
        columns = [cells[index::width] for index in range(width)]
    stripped = [list(map(str.strip, column)) for column in columns]
    return stripped if any(map(all, stripped)) else None


def _split_each(block: list[str], separator: str, quoted: bool) -> Iterable[list[str]]:
    if not quoted:
        return map(str.split, block)
    if separator == SPACES and any("\t" in line for line in block):
        raise csv.Error
    lines = map(str.strip, block) if separator == SPACES else block
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def edge_attributes(text: str, name: str) -> dict[int, dict[str, object]] | None:
    """networkx's edge attributes by line, for lines that mention `name`. None for other formats."""
    if len(_without_attributes(text)) == len(text):
        return None
    from ast import literal_eval

    found = {}
    for number, line in numbered_lines(text):
        if name in line and not _COMMENT.match(line) and (written := _ATTRIBUTES.search(line)):
            try:
                found[number] = dict(literal_eval(written[0][1:]))
            except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
                raise InputError(f"line {number}: the attributes are not plain values") from None
    return found


def escape_formula(cell: str) -> str:
    """The cell, after an apostrophe if a spreadsheet would run it. Reading removes that again."""
    return "'" + cell if _FORMULA.match(cell) else cell


def _separator(sample: str, is_header: Callable[[list[str]], bool]) -> str:
    """The separator that reveals a header row, else the one that splits most rows, else SPACES."""
    best, most = SPACES, 0
    for separator in (*_SEPARATORS, SPACES):
        try:
            lines = enumerate(split_lines(sample), 1)
            rows = list(islice(_rows(lines, separator, strict=False), HEAD))
        except InputError:
            continue
        widths = [len(row.cells) for row in rows if not row.comment]
        split = sum(width > 1 for width in widths)
        if any(is_header(row.cells) and (split or not row.comment) for row in rows):
            if separator != SPACES or best == SPACES:
                return separator
        elif separator != SPACES and split > most and 2 * split >= len(widths):
            best, most = separator, split
    return best


def _rows(
    lines: Iterator[tuple[int, str]], separator: str, strict: bool = True, last: int | None = None
) -> Iterator[TableRow]:
    for number, line in lines:
        comment = _COMMENT.match(line)
        if comment:
            line = line[comment.end() :]
        if '"' in line and not comment:
            cells = _quoted_cells(number, line, lines, separator, strict)
        else:
            cells = line.split(None if separator == SPACES else separator)
        cells = [cell.strip() for cell in cells]
        if "'" in line or '"' in line:
            cells = [c[1:] if c[:1] == "'" and _FORMULA.match(c) else c for c in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield TableRow(number, cells, bool(comment))
        if last is not None and number >= last:
            return


def _without_attributes(text: str) -> str:
    lines = (line for _, line in numbered_lines(text) if not _COMMENT.match(line))
    if "{" in text and all(line.endswith("}") and _ATTRIBUTES.search(line) for line in lines):
        return _ATTRIBUTES.sub("", text)
    return text


def _quoted_cells(
    number: int, line: str, lines: Iterator[tuple[int, str]], separator: str, strict: bool
) -> list[str]:
    def record() -> Iterator[str]:
        # A quoted cell may go on over further lines; the reader takes only those it needs.
        yield (line.strip() if separator == SPACES else line.rstrip(" ")) + "\n"
        for _, following in lines:
            yield following + "\n"

    def parse(source: Iterable[str]) -> list[str]:
        return next(csv.reader(source, delimiter=separator, skipinitialspace=True, strict=strict))

    try:
        return parse(record())
    except csv.Error as error:
        if "expected after" in str(error):
            # Columns lined up by hand have blanks after the closing quote.
            with suppress(csv.Error):
                return parse([re.sub(r'("(?:[^"]++|"")*+") *+', r"\1", line)])
        raise InputError(f"line {number}: a quoted cell is not closed properly ({error})") from None
