"""Strict JSON, with a line and column in errors. A text holds one document, or several."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from math import isfinite
from typing import Any, NoReturn

from treecheck.formats.text import limits
from treecheck.formats.text.files import split_lines
from treecheck.model import InputError, integers
from treecheck.model.decimals import from_json_text
from treecheck.model.errors import brief

LINE_SUFFIXES = (".jsonl", ".ndjson")
#: Reads one value at an offset, and returns it with the offset after it.
Decode = Callable[[str, int], tuple[Any, int]]

_NEXT = re.compile(r"\S|\Z")
# A string (group 1) with its colon if it is a key (group 2), a brace, or a number or constant.
_TOKEN = r'("(?:[^"\\]++|\\.)*+")(\s*+:)?|[{}]|[-+.\w]++'
_HINTS = {
    "'": "JSON needs double quotes",
    "\u201c": "JSON needs straight quotes",
    "\u201d": "JSON needs straight quotes",
    "/": "JSON has no comments",
    "#": "JSON has no comments",
}


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {brief(key)} appears twice in one object")
    return data


def _finite(text: str) -> float:
    if not isfinite(number := float(text)):
        raise InputError(f"the number {brief(text)} is too large")
    return number


def _exact(text: str) -> float:
    _finite(text)
    return from_json_text(text)


def _no_constant(text: str) -> NoReturn:
    raise InputError(f"{text} is not a JSON number")


_STRICT: dict[str, Any] = {
    "object_pairs_hook": unique_keys,
    "parse_float": _finite,
    "parse_constant": _no_constant,
}
_decode_short = json.JSONDecoder(**_STRICT).raw_decode
_decode_long = json.JSONDecoder(parse_int=integers.parse, **_STRICT).raw_decode
_decode_exact = json.JSONDecoder(**_STRICT | {"parse_float": _exact}).raw_decode


def decode(text: str, offset: int, exact: bool = False) -> tuple[Any, int]:
    """The JSON value at `offset`, and the offset after it. Repeated keys and NaN are errors.

    If `exact`, a cost or a distance with too many digits for a float is a Decimal.
    """
    try:
        return (_decode_exact if exact else _decode_short)(text, offset)
    except (json.JSONDecodeError, InputError):
        raise
    except ValueError:
        # An integer exceeds Python's limit on digits. That is allowed only for a stored count.
        if not re.search(r'"answer"\s*:\s*\d{600}', text):
            raise
        return _decode_long(text, offset)


def next_offset(text: str, offset: int) -> int:
    """Where the next character that is not blank stands, or the length of the text."""
    found = _NEXT.search(text, offset)
    return found.start() if found else len(text)


def parse(text: str, first_line: int = 1, decoder: Decode = decode) -> object:
    """The one document that `text` holds."""
    value, end = _value(text, next_offset(text, 0), first_line, decoder)
    if (end := next_offset(text, end)) < len(text):
        raise InputError(f"{_place(text, end, first_line)}: more text after the JSON value")
    return value


def documents(
    text: str, suffix: str = "", decoder: Decode = decode, first_line: int = 1, trees: bool = True
) -> Iterator[tuple[int | None, object]]:
    """Yield (line, value) for each JSON document. The value is an InputError if it is invalid.

    The line is None for a text that is a single document. Only JSON Lines are read on after an
    error. If `trees` is set, the limits on nodes and trees apply to all the documents together.
    """
    lines = _one_a_line(text, suffix)
    if trees:
        _require_few_nodes(text)
        if lines and text.count("\n") >= limits.MAX_TREES:
            filled = islice(re.finditer(r"\S[^\n]*+", text), limits.MAX_TREES + 1)
            limits.require_trees(sum(1 for _ in filled))
    if lines:
        for number, line in enumerate(split_lines(text), first_line):
            if line and not line.isspace():
                try:
                    yield number, parse(line, number, decoder)
                except InputError as error:
                    yield number, error
        return
    first = start = next_offset(text, 0)
    number = text.count("\n", 0, start) + first_line
    while start < len(text):
        try:
            value, end = _value(text, start, first_line, decoder)
        except InputError as error:
            yield None if start == first else number, error
            return
        end = next_offset(text, end)
        yield None if start == first and end == len(text) else number, value
        number += text.count("\n", start, end)
        start = end


def at_line(error: InputError, line: int | None) -> InputError:
    """The error with its line in front, unless it names one already."""
    return error if line is None or str(error).startswith("line ") else error.within(f"line {line}")


def require_shallow(value: object) -> None:
    """Refuse a value that is nested more than MAX_JSON_DEPTH levels deep."""
    level = [value]
    for _ in range(limits.MAX_JSON_DEPTH + 1):
        level = [
            item
            for outer in level
            if isinstance(outer, dict | list)
            for item in (outer.values() if isinstance(outer, dict) else outer)
            if isinstance(item, dict | list)
        ]
        if not level:
            return
    raise _too_deep()


def _too_deep() -> InputError:
    return InputError(f"the JSON is nested more than {limits.MAX_JSON_DEPTH} levels deep")


def _one_a_line(text: str, suffix: str) -> bool:
    """Whether the text is JSON Lines, judged by its extension and its first two lines."""
    start = next_offset(text, 0)
    end = text.find("\n", start)
    first = text[start : end if end >= 0 else None].rstrip()
    if suffix in LINE_SUFFIXES:
        return first not in ("{", "[")
    continued = first.endswith((":", ",", "[", "{"))
    return end >= 0 and not continued and text.startswith("{", next_offset(text, end))


def _require_few_nodes(text: str) -> None:
    """Refuse a text with too many nodes, estimating them from its punctuation without parsing."""
    if len(text) <= limits.MAX_NODES:
        return
    # A node is three values (parent, label, name), or two objects (itself, its edge).
    commas, brackets = text.count(","), text.count("[") + text.count("{")
    limits.require_nodes(max(commas // 3, brackets // 2 - 1))
    if brackets > limits.MAX_NODES and re.search(r'(?i)"children"\s*:', text[: 1 << 16]):
        limits.require_nodes(text.count("{"))  # Nested, a node is one object.
    if commas + brackets > limits.MAX_NODES:
        bare = re.match(r"\s*+\[\s*+-?\d", text)
        lists = re.finditer(r"\[[^\]]*+" if bare else r'"parents"\s*+:\s*+\[[^\]]*+', text)
        limits.require_nodes(sum(text.count(",", *found.span()) + 1 for found in lists))


def _value(text: str, start: int, first_line: int, decoder: Decode) -> tuple[object, int]:
    if not start:
        _require_few_nodes(text)
    try:
        return decoder(text, start)
    except json.JSONDecodeError as error:
        place = _place(text, error.pos, first_line)
        raise InputError(f"{place}: {_cause(text, error)}") from None
    except RecursionError:
        raise _too_deep() from None
    except ValueError as error:
        cause = error if isinstance(error, InputError) else "a number has too many digits"
        raise InputError(
            f"{_place(text, _fault_offset(text, start), first_line)}: {cause}"
        ) from None


def _fault_offset(text: str, start: int) -> int:
    """The offset of the first repeated key or bad number. The standard parser omits it."""
    keys: list[set[str]] = []
    for token in re.compile(_TOKEN).finditer(text, start):
        if token[0] == "{":
            keys.append(set())
        elif token[0] == "}":
            keys.pop()
        elif token[1] is None:
            try:
                decode(token[0], 0)
            except ValueError:
                return token.start()
        elif token[2]:
            if (key := json.loads(token[1])) in keys[-1]:
                return token.start()
            keys[-1].add(key)
    return start


def _cause(text: str, error: json.JSONDecodeError) -> str:
    rest = text[error.pos :].strip()
    if not text.strip():
        return "it is empty; expected JSON"
    if not rest or error.msg.startswith("Unterminated"):
        return "the JSON ends too early: it is truncated, or a bracket or quote is not closed"
    # Python 3.13 points at the comma, and earlier versions at the bracket.
    if comma := re.match(
        r",\s*([]}])", rest if rest[0] == "," else text[: error.pos].rstrip()[-1:] + rest
    ):
        return f"not valid JSON: a comma before {comma[1]!r}"
    cause = _HINTS.get(rest[0]) or error.msg[0].lower() + error.msg[1:].removesuffix(" at")
    return f"not valid JSON at {brief(rest[:12])}: {cause}"


def _place(text: str, offset: int, first_line: int) -> str:
    line = first_line + text.count("\n", 0, offset)
    column = offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"
