"""XML as a stream of elements, for every dialect. No DTD and no entity is ever loaded."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NoReturn
from xml.parsers import expat

from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

Attributes = dict[str, str]

#: The spellings of XML Schema's booleans.
TRUE, FALSE = ("true", "1"), ("false", "0")
# A reference to a named entity other than XML's five predefined ones.
_ENTITY = r"&(?!(?:amp|lt|gt|quot|apos);)[^\s&;#<]++;"
# Comments, CDATA, processing instructions and the DTD's address, where "&" is only a character.
_VERBATIM = r"(?s:<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z))|<!DOCTYPE[^\[>]*+"
_CHUNK = 1 << 20
_MOST_WARNINGS = 5


class Parser:
    """The base of each dialect's reader, over Expat.

    A subclass defines `start` and `end`, which must keep `path` up to date and append finished
    trees to `ready`. Expat calls them directly, as an extra call for each element slows large
    files.
    """

    #: The format's name in messages, such as "GraphML". In lower case, it is the root element.
    dialect: str
    #: For the limits: the element that is a tree, and those that occur about once for each node.
    tree_element: str
    node_elements: tuple[str, ...]

    def __init__(self, document: Document) -> None:
        self.document, self.options = document, document.options
        #: The names of the open elements, outermost first, after an initial "".
        self.path = [""]
        self.ready: list[Tree] = []
        #: While this is set, `ready` is not yielded: no node has yet had the label that was asked
        #: for, and if none ever does, the whole file is refused.
        self.holding = False
        #: The length of `path` inside the element whose text is being gathered, else 0.
        self.gathering = 0
        self._pieces: list[str] = []
        self._namespaces: dict[str, str] = {}
        self._own_namespace = ""
        self._warnings = 0
        # Expat allows nothing before the declaration, where people leave blank lines.
        found = re.search(r"\S", document.text)
        self._begin = found.start() if found else 0
        self.lines_above = document.line(self._begin) - 1
        self.expat = parser = expat.ParserCreate()
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_NEVER)
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.EntityDeclHandler = lambda *_: self.refuse("XML entities are not expanded")
        parser.StartElementHandler = self._root
        parser.EndElementHandler = self.end

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def trees(self) -> Iterator[Tree]:
        """Yield the trees as they are parsed. An error is raised after the trees before it."""
        text = self.document.text
        limits.require_trees(_count(text, self.tree_element, limits.MAX_TREES))
        for name in self.node_elements:
            limits.require_nodes(_count(text, name, limits.MAX_NODES))
        try:
            for start in range(self._begin, len(text) + 1, _CHUNK):
                fault = self._feed(text[start : start + _CHUNK], start + _CHUNK > len(text))
                if not self.holding:
                    yield from self.ready
                    self.ready.clear()
                if fault:
                    raise fault
        finally:
            # Break the reference cycle through the handlers, so that the text is freed at once.
            del self.expat

    def line(self) -> int:
        return self.expat.CurrentLineNumber + self.lines_above

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"line {self.line()}: {cause}")

    def warn(self, text: str) -> None:
        self._warnings += 1
        if self._warnings <= _MOST_WARNINGS:
            self.document.warn(f"line {self.line()}: {text}")
        elif self._warnings == _MOST_WARNINGS + 1:
            self.document.warn(f"line {self.line()}: {text}; more like it will not be listed")

    def required(self, attributes: Attributes, name: str) -> str:
        if name not in attributes:
            self.refuse(f"this <{self.path[-1]}> has no {name!r}")
        return attributes[name]

    def misplaced(self) -> NoReturn:
        above, name = self.path[-2:]
        self.refuse(f"{self.dialect} has no <{name}> inside {brief(above.lstrip(':'))}")

    def enter(self, tag: str, attributes: Attributes) -> tuple[str, str]:
        """Push an element on `path`, and return its name and its parent's, without prefixes.

        An element in or under a foreign namespace gets a leading colon, so that it matches no name.
        """
        prefix, _, name = tag.rpartition(":")
        above, declaration = self.path[-1], f"xmlns:{prefix}" if prefix else "xmlns"
        space = attributes.get(declaration, self._namespaces.get(declaration))
        foreign = space and space != self._own_namespace and self.path[1] not in space.lower()
        if foreign or above.startswith(":"):
            name = f":{name}"
        for key in attributes:
            if key.startswith("xmlns:"):
                self._namespaces[key] = attributes[key]
        self.path.append(name)
        if self.gathering:
            self.pass_over_child()
        return name, above

    def gather(self) -> None:
        """Start collecting the text of the element that has just begun, but not of its children."""
        self.gathering = len(self.path)
        self.expat.CharacterDataHandler = self._pieces.append

    def pass_over_child(self) -> None:
        """Keep a child's text out of what is gathered. Call it when such a child begins."""
        self.expat.CharacterDataHandler = self._characters

    def gathered(self) -> str:
        """Stop gathering, and return the text."""
        self.expat.CharacterDataHandler = None
        text = "".join(self._pieces)
        self.gathering = 0
        self._pieces.clear()
        return text

    def _characters(self, text: str) -> None:
        if self.gathering == len(self.path):
            self._pieces.append(text)

    def _feed(self, text: str, last: bool) -> InputError | None:
        """Parse a chunk. An error is returned, not raised, so that earlier trees can be yielded."""
        try:
            self.expat.Parse(text, last)
        except expat.ExpatError as error:
            place = f"line {error.lineno + self.lines_above}, column {error.offset + 1}"
            cause = expat.ErrorString(error.code)
            if cause == expat.errors.XML_ERROR_NO_ELEMENTS and self.path[1:]:
                cause = f"the file is cut short, inside {brief(self.path[-1].lstrip(':'))}"
            return InputError(f"{place}: not valid XML: {cause}")
        except UnicodeError:
            return InputError("not valid XML: it holds half of a surrogate pair")
        except InputError as error:
            return error
        return None

    def _doctype(self, *_: object) -> None:
        # In a file with an unread DTD, Expat silently drops unknown entities, so refuse them here.
        for found in re.finditer(f"{_VERBATIM}|({_ENTITY})", self.document.text):
            if found[1]:
                self.refuse(f"XML entities such as {brief(found[1])} are not expanded")

    def _root(self, tag: str, attributes: Attributes) -> None:
        prefix, _, name = tag.rpartition(":")
        if name.lower() != self.dialect.lower():
            self.refuse(f"this is XML, but not {self.dialect}: it begins with {brief(tag)}")
        self._namespaces = {key: attributes[key] for key in attributes if key.startswith("xmlns:")}
        self._own_namespace = attributes.get(f"xmlns:{prefix}" if prefix else "xmlns", "")
        self.path.append(name.lower())
        self.expat.StartElementHandler = self.start


def _count(text: str, name: str, limit: int) -> int:
    """Estimate the number of `name` elements without parsing; 0 if it cannot exceed `limit`."""
    if len(text) <= limit * len(f"<{name}>") or text.count(name) <= limit:
        return 0
    first = re.search(rf"<(?:[\w.-]++:)?{name}(?=[\s/>])", text)
    count = 0
    for ending in " >/\n\t":
        if first and count <= limit:
            count += text.count(first[0] + ending)
    return count
