"""Exact numbers with up to six decimal places: costs, and the distances that they add up to.

An *amount* is an int if it is whole. Otherwise it is the float that prints as its digits, so 0.1
stands for a tenth. If it has too many digits for a float, it is a Decimal. So equal amounts are
equal in Python. To add amounts, convert them to `millionths`.
"""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from math import isfinite
from typing import Any, cast

#: To a type checker it is a float, which an int may stand in for.
Amount = float
PLACES, MILLION = 6, 1_000_000
#: A regular expression for a number from 0 up, as programs print it.
NUMBER = r"[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
# A float keeps this many significant digits, whatever they are.
_FLOAT_DIGITS = 15
# A solver that adds up floats is right if it comes this near, in proportion.
_TOLERANCE = Fraction(1, 10**9)


def is_number(value: object) -> bool:
    """Whether it is a finite int, float, Decimal or Fraction. True is not 1 here."""
    if isinstance(value, float):
        return isfinite(value)
    if isinstance(value, Decimal):
        # An exponent of millions would take minutes to write out.
        return value.is_finite() and abs(value.adjusted()) < 5_000
    return isinstance(value, int | Fraction) and not isinstance(value, bool)


def exactly(number: Any) -> Fraction:
    """The value of a number as it prints."""
    return Fraction(Decimal(float.__repr__(number)) if isinstance(number, float) else number)


def millionths(number: Any) -> int:
    """A number in millionths, rounded if it has more than six places."""
    return number * MILLION if type(number) is int else round(exactly(number) * MILLION)


def amount(count: int) -> Amount:
    """The amount that is `count` millionths."""
    whole, rest = divmod(count, MILLION)
    if not rest:
        return whole
    places = f"{rest:0{PLACES}}".rstrip("0")
    number = Decimal(f"{Decimal(whole):f}.{places}")
    if len(number.as_tuple().digits) <= _FLOAT_DIGITS:
        return float(number)
    return cast(Amount, number)


def is_amount(value: object) -> bool:
    """Whether it is a number from 0 up with at most six places."""
    return is_number(value) and (scaled := exactly(value) * MILLION) >= 0 and scaled == int(scaled)


def from_json_text(text: str) -> Amount:
    """A JSON number with a point or an exponent: a float, unless only a Decimal holds an amount."""
    number = float(text)
    if len(text) > _FLOAT_DIGITS and is_amount(exact := Decimal(text)) and exact != int(exact):
        return amount(millionths(exact))
    return number


def in_digits(number: Amount) -> str:
    """An amount that is not whole, without an exponent: "0.000001" and not "1e-06"."""
    return f"{Decimal(float.__repr__(number)) if isinstance(number, float) else number:f}"


def is_near(inexact: Any, right: Any) -> bool:
    """Whether a sum of floats is as near to the right value as rounding can explain."""
    # Nothing is near 0 in proportion, so 0 gets the tolerance of a thousandth.
    scale = exactly(right) or Fraction(1, 1_000)
    return abs(exactly(inexact) - exactly(right)) <= _TOLERANCE * scale
