"""Text as rows of cells, however a spreadsheet or a person has separated them."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from treecheck.formats.text.files import numbered_lines, split_lines
from treecheck.model import InputError

SPACES = " "
#: How far down a header may stand, and how many rows choose the separator.
HEAD = 50

# On a tie the earlier wins: names hold commas more often than semicolons or tabs.
_SEPARATORS = ("\t", ";", ",", "|")
_DECLARED = re.compile(r'\A\s*"?sep=(.)"?[ \t]*(?=\n)', re.IGNORECASE)
# "#a" may be a node's name; "# a" is not.
_COMMENT = re.compile(r"\s*(?:#+|%+|//)(?:\s|\Z)")
# networkx ends each edge with its attributes.
_ATTRIBUTES = re.compile(r"""[ \t,;]\{(?:["'][^\n]*+|\}[ \t]*+$)""", re.MULTILINE)
_FORMULA = re.compile(r"'*(?:[=@]|[-+](?![\d.]*\Z))")


class Row(NamedTuple):
    line: int
    #: Stripped, and without empty cells at the end.
    cells: list[str]
    comment: bool = False


def split_rows(text: str, is_header: Callable[[list[str]], bool]) -> tuple[list[Row], str]:
    """The rows that are not blank, and the separator."""
    text = _without_attributes(text)
    if declared := _DECLARED.match(text):
        text, separator = "\n" * declared[0].count("\n") + text[declared.end() :], declared[1]
    else:
        separator = _separator(text[: 1 << 18], is_header)
    return list(_rows(text, separator)), separator


def edge_attributes(text: str, name: str) -> dict[int, dict[str, object]] | None:
    """By line, the attributes that networkx wrote there, if they may hold `name`."""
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


def as_text(cell: str) -> str:
    """With an apostrophe in front if a spreadsheet would run it. Reading takes that off again."""
    return "'" + cell if _FORMULA.match(cell) else cell


def _separator(sample: str, is_header: Callable[[list[str]], bool]) -> str:
    """One that reveals a header, else the one that splits most rows."""
    best, most = SPACES, 0
    for separator in (*_SEPARATORS, SPACES):
        rows: list[Row] = []
        try:
            rows.extend(islice(_rows(sample, separator, strict=False), HEAD))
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


def _rows(text: str, separator: str, strict: bool = True) -> Iterator[Row]:
    if separator in '"\n':
        raise InputError(f"line 1: {separator!r} cannot separate columns")
    lines = enumerate(split_lines(text), 1)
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
            yield Row(number, cells, bool(comment))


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
