"""Wording that every layer uses."""

from __future__ import annotations

from treecheck.model.integers import digits


def printable(text: str) -> str:
    """Users' text with control characters spelt out, so that it stays text in any output."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def spell(answer: bool | int | None) -> str:
    if isinstance(answer, bool):
        return "yes" if answer else "no"
    return str(answer) if answer is None else digits(answer)
