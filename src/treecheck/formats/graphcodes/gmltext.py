"""The syntax of GML: keys, each with a number, a string or a list in square brackets.

networkx's parser recurses, takes only ASCII, and gives no line for an error in the graph.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from html.entities import html5

from treecheck.formats.text.document import Document
from treecheck.model import InputError
from treecheck.model.errors import brief

# Blanks and comments.
_GAP = r"\s*+(?:\#[^\n]*+\s*+)*+"
_KEY = r"[^\W\d][\w.:-]*+"
# What must follow a value: a blank, a "]", a comment or the end.
_AFTER = r"(?=[\s\]\#]|\Z)"
# A "]", or a key and its value: the "[" of a list, a "string" or a bare word.
_ENTRY = re.compile(
    rf"""{_GAP} (?: (?P<end>\]) | (?P<key>{_KEY}) {_GAP}
        (?: (?P<list>\[) | "(?P<string>[^"]*+)" | (?P<word>[^\s\[\]"]++){_AFTER} ) )""",
    re.VERBOSE,
)
_ENDS_STRING = re.compile(_AFTER)
# The rest of a one-line string, if backslashes are escapes.
_ESCAPED = re.compile(rf'((?:[^"\\\n]|\\.)*+)"{_AFTER}')
# &#233; or &#xE9; or &eacute;, with a group for each form.
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w+;))(?(3)|;)")


def entries(document: Document) -> Iterator[tuple[int, str, str | None]]:
    """Yield (offset, key, value) for each entry, in order.

    The start of a list is (offset, key, None), and its end is (offset, "", None).
    """
    text, position = document.text, 0
    opened: list[int] = []
    while found := _ENTRY.match(text, position):
        position, kind = found.end(), found.lastgroup
        if kind == "end":
            if not opened:
                raise document.error(position - 1, "this ']' closes no list")
            opened.pop()
            yield position - 1, "", None
        elif kind == "list":
            opened.append(position - 1)
            yield found.start("key"), found["key"], None
        elif kind == "word":
            yield found.start("key"), found["key"], found["word"]
        else:
            value, start = found["string"], found.start("string")
            # GML has no escapes, but some programs write a quote as \".
            if value.endswith("\\") and (escaped := _ESCAPED.match(text, start)):
                value, position = re.sub(r'\\(["\\])', r"\1", escaped[1]), escaped.end()
            elif not _ENDS_STRING.match(text, position):
                cause = "this string lacks its closing quote, or holds one (write &quot;)"
                raise document.error(start - 1, cause)
            yield found.start("key"), found["key"], _unescaped(value) if "&" in value else value
    if fault := _fault(document, position):
        raise fault
    if opened:
        raise document.error(opened[-1], "this '[' is never closed; is the file cut short?")


def _fault(document: Document, position: int) -> InputError | None:
    """The error that explains why no entry begins at `position`; None at the end of the text."""
    pattern = re.compile(rf"{_GAP}(?:({_KEY}){_GAP})?(\S{{0,60}})")
    found = pattern.match(document.text, position)
    if not found or not (found[1] or found[2]):
        return None
    if found[1] and found[2].startswith('"'):
        return document.error(found.start(2), "this string lacks its closing quote")
    expected = f"a value for {brief(found[1])}" if found[1] else "a key or ']'"
    instead = brief(found[2]) if found[2] else "the end of the file"
    return document.error(found.start(2), f"expected {expected}, found {instead}")


def _unescaped(text: str) -> str:
    # Java writes a character beyond the first 65,536 as the two halves of a surrogate pair.
    halves = _ENTITY.sub(_character, text).encode("utf-16-le", "surrogatepass")
    try:
        return halves.decode("utf-16-le")
    except UnicodeDecodeError:
        return text


def _character(entity: re.Match[str]) -> str:
    """Decode an entity. Unlike `html.unescape`, this needs the ";", so "R&D&copy" is unchanged."""
    if entity[3]:
        return html5.get(entity[3], entity[0])
    code = int(entity[1]) if entity[1] else int(entity[2], 16)
    return chr(code) if 0 < code < 0x110000 else entity[0]
