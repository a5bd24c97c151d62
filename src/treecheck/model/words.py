"""Wording that every layer uses."""

from __future__ import annotations

from treecheck.model.integers import digits
from treecheck.model.problems import Value


def printable(text: str) -> str:
    """The text with unprintable characters escaped, so that it is safe in any output."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def count(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun, such as "1 node" or "1,200 nodes"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def spell(answer: Value | None) -> str:
    """An answer as text: "yes", "no", "None", or a number of any length."""
    if isinstance(answer, bool):
        return "yes" if answer else "no"
    return str(answer) if answer is None else digits(answer)
