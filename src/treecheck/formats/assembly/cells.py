"""Tests on the text of cells (is it null? a number?), and normalising them for use as ids."""

from __future__ import annotations

import re
from collections.abc import Iterable
from unicodedata import normalize

#: What databases and data frames write where a root has no parent, in lower case.
_MISSING = r"null none na nan n/a #n/a <na> nil \n -1 - (null) [null]"
NO_PARENT = frozenset(_MISSING.split())
_FLOAT = re.compile(r"-?\d+\.0+")
_NUMBER = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?")


def is_null(cell: str) -> bool:
    return not cell or cell.lower() in NO_PARENT


def all_numbers(cells: Iterable[str]) -> bool:
    return all(_NUMBER.fullmatch(cell) or is_null(cell) for cell in cells)


def composed(cells: list[str]) -> list[str]:
    """The cells in Unicode NFC, so that ids match however their accents are encoded."""
    return cells if all(map(str.isascii, cells)) else [normalize("NFC", cell) for cell in cells]


def without_decimals(cells: list[str], ids: list[str]) -> list[str]:
    """Turn "1.0" into "1" if no id has a dot: pandas writes integers with gaps as floats."""
    if all(_FLOAT.fullmatch(c) or is_null(c) for c in cells) and not any("." in i for i in ids):
        return [cell.partition(".")[0] for cell in cells]
    return cells
