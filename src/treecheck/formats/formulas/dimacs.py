"""Formulas in DIMACS CNF."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from treecheck.formats.text import limits
from treecheck.formats.text.files import (
    FilePath,
    errors_within,
    numbered_lines,
    read_text,
    source_name,
    warn,
)
from treecheck.model import InputError
from treecheck.model.errors import brief

_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})", re.IGNORECASE)
_LITERAL = re.compile(r"0|[-+]?[1-9][0-9]{0,17}")
_COMMENT = ("c", "C", "#")


@dataclass(frozen=True)
class Cnf:
    """Variables are 1 to `variables`; a negative literal is a negated variable."""

    variables: int
    clauses: tuple[tuple[int, ...], ...]


def read_cnf(path: FilePath, encoding: str | None = None) -> Cnf:
    """Read a DIMACS file. Clauses may span or share lines, and a line "%" ends it, as in SATLIB."""
    name = source_name(path)
    lines = numbered_lines(read_text(path, encoding, ascii_data=True))
    with errors_within(name):
        variables, promised = _header(lines, name)
        clauses: list[tuple[int, ...]] = []
        clause: list[int] = []
        for literal in _literals(lines, variables):
            if literal:
                clause.append(literal)
            else:
                clauses.append(tuple(clause))
                clause.clear()
        if clause:
            clauses.append(tuple(clause))
        # A lost clause or a stray 0 can change satisfiability, so a wrong count is an error.
        if len(clauses) != promised:
            raise InputError(
                f"the header promises {promised} clauses, but there are {len(clauses)}; "
                "each ends with 0"
            )
    if clause:
        warn(f"{name}: the last clause has no closing 0; is the file cut short?")
    return Cnf(variables, tuple(clauses))


def _header(lines: Iterator[tuple[int, str]], name: str) -> tuple[int, int]:
    """Consume the lines up to "p cnf", and return its numbers of variables and of clauses."""
    title = ""
    for number, line in lines:
        if found := _HEADER.fullmatch(line):
            if max(int(found[1]), int(found[2])) > limits.MAX_NODES:
                limit = f"the limit is {limits.MAX_NODES:,} variables and as many clauses"
                raise InputError(f"line {number}: {limit}")
            if title:
                warn(f"{name}: {title}")
            return int(found[1]), int(found[2])
        if re.match(r"[pP]\s|[-+0-9\s]+$", line):
            wanted = "the header 'p cnf VARIABLES CLAUSES'"
            raise InputError(f"line {number}: expected {wanted}, found {brief(line)}")
        if not title and not line.startswith(_COMMENT):
            title = f"line {number}: skipped {brief(line)} above the header"
    raise InputError("the header 'p cnf VARIABLES CLAUSES' is missing")


def _literals(lines: Iterator[tuple[int, str]], variables: int) -> Iterator[int]:
    ended = False
    for number, line in lines:
        ended = ended or line == "%"
        if line.startswith(_COMMENT) or (ended and line in ("%", "0")):
            continue
        if ended:
            raise InputError(f"line {number}: {brief(line)} stands after the closing '%'")
        for word in line.split():
            if not _LITERAL.fullmatch(word):
                raise InputError(f"line {number}: expected a literal, found {brief(word)}")
            literal = int(word)
            if abs(literal) > variables:
                raise InputError(
                    f"line {number}: variable {abs(literal)}, but the header declares {variables}"
                )
            yield literal
