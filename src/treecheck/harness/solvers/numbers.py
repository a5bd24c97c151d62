"""A number as a solver under test gives it, and the exact answer that it stands for."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from treecheck.model.decimals import (
    NUMBER,
    amount,
    from_json_text,
    is_amount,
    is_near,
    is_number,
    millionths,
)
from treecheck.model.integers import MAX_DIGITS, parse


def for_json(value: Any) -> Any:
    """A NumPy scalar, a Decimal or a Fraction as a number for JSON. Anything else is unchanged."""
    if getattr(value, "shape", None) == ():
        value = value.item()
    if isinstance(value, Decimal | Fraction):
        return amount(millionths(value)) if is_amount(value) else float(value)
    return value


def in_text(text: str) -> Any:
    """The number that a program printed, or None if the text is not one."""
    if len(text) > MAX_DIGITS or not re.fullmatch(NUMBER, text):
        return None
    return parse(text) if text.isdigit() else from_json_text(text)


def is_inexact(answer: object) -> bool:
    return isinstance(answer, float | Decimal)


def as_meant(inexact: Any, *likely: Any) -> Any:
    """The exact size or distance that a float stands for, or None if it can stand for none.

    Most libraries add up costs as floats. Only rounding errors are forgiven, so a wrong answer is
    never made right. The `likely` values are tried first.
    """
    if not is_number(inexact) or millionths(inexact) < 0:
        return None
    meanings = *likely, round(inexact), amount(millionths(inexact))
    return next((meant for meant in meanings if is_near(inexact, meant)), None)
