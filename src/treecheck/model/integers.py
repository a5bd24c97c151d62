"""Converting numbers of any length, such as counts and distances, to and from text and JSON.

Python refuses to convert an integer of over 4,300 digits, as its own method takes quadratic time.
Lifting that limit would affect the whole process. These functions use divide and conquer instead:
they convert short pieces, then merge neighbours in rounds. For n digits that takes
O(M(n) log n) time, where M(n) is the cost of one multiplication.
"""

from __future__ import annotations

import json
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from typing import Any

from treecheck.model.decimals import from_json_text, in_digits

# Python's limit cannot be set below 640 digits.
_SHORT_DIGITS, _SHORT_BITS = 600, 1_900
#: The most digits that `parse` accepts. That many take some seconds.
MAX_DIGITS = 6_000_000


def digits(number: float) -> str:
    """`str(number)`, for any length and without an exponent."""
    if not isinstance(number, int):
        return in_digits(number)
    if number.bit_length() <= _SHORT_BITS:
        return str(number)
    exact, width = Context(prec=MAX_PREC, Emax=MAX_EMAX), _SHORT_BITS // 8
    data = abs(number).to_bytes(number.bit_length() // 8 + 1, "little")
    pieces = (data[start : start + width] for start in range(0, len(data), width))
    parts, base = [Decimal(int.from_bytes(p, "little")) for p in pieces], Decimal(256**width)
    while len(parts) > 1:
        pairs = zip(parts[::2], [*parts[1::2], Decimal(0)], strict=False)
        parts = [exact.fma(high, base, low) for low, high in pairs]
        base = exact.multiply(base, base)
    sign = "-" if number < 0 else ""
    return sign + str(parts[0])


def parse(text: str) -> int:
    """`int(text)`, for up to MAX_DIGITS digits."""
    if len(text) <= _SHORT_DIGITS:
        return int(text)
    if len(text) > MAX_DIGITS:
        raise ValueError("a number has too many digits")
    body, base = text.removeprefix("-"), 10**_SHORT_DIGITS
    ends = range(len(body), 0, -_SHORT_DIGITS)
    parts = [int(body[max(0, end - _SHORT_DIGITS) : end]) for end in ends]
    while len(parts) > 1:
        pairs = zip(parts[::2], [*parts[1::2], 0], strict=False)
        parts = [high * base + low for low, high in pairs]
        if len(parts) > 1:
            base *= base
    return -parts[0] if text.startswith("-") else parts[0]


def dumps(value: Any, **options: Any) -> str:
    """`json.dumps`, for values that may hold a number too long for it."""
    try:
        return json.dumps(value, **options)
    except (TypeError, ValueError):
        if type(value) in (int, Decimal):
            return digits(value)
        if isinstance(value, dict):
            members = (f"{json.dumps(str(k))}: {dumps(v, **options)}" for k, v in value.items())
            return "{" + ", ".join(members) + "}"
        if isinstance(value, list | tuple):
            return "[" + ", ".join(dumps(item, **options) for item in value) + "]"
        raise


_DECODER = json.JSONDecoder(parse_float=from_json_text)


def loads(text: str | bytes) -> Any:
    """`json.loads`, for text that may hold a number too long for it."""
    if not isinstance(text, str):
        text = text.decode(json.detect_encoding(text), "surrogatepass")
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError:
        raise
    except ValueError:
        return json.loads(text, parse_float=from_json_text, parse_int=parse)
