"""Queries: `(VERB nsubj: (NOUN|PROPN) @who !)`. Each test becomes one regular expression."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.assembly.sourced import Sourced
from treecheck.formats.nested.expressions import either, exactly
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief
from treecheck.model.pairing import expression

_BLANK = re.compile(r"(?:\s++|;[^\n]*+)*+")
_QUOTED = {mark: re.compile(rf"{mark}((?:[^{mark}\\\n]++|\\.)*+){mark}") for mark in '"/'}
_RUN = re.compile(r'[^\s()"|!;]+')
# Before a colon or a bar, the three dots are a word in an edge's test.
_DESCENDANT = re.compile(r"\.\.\.(?!\.|\s*+(?:\||:[\s(]))")
# Before a colon or a bar, @name is a word in an edge's test.
_CAPTURE = re.compile(r"@([\w.-]++)(?![^\s()!;]|\s*+(?:\||:[\s(]))")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", '"': '"', "\\": "\\"}


def read(document: Document) -> Iterator[Tree]:
    parser = _Parser(document)
    while parser.peek():
        yield parser.query()


class _Parser:
    def __init__(self, document: Document) -> None:
        self.text, self.error, self.at = document.text, document.error, 0
        #: The query so far, on one line and without comments, and the offset where that ends.
        self.spelling: list[str] = []
        self.spelt = 0

    def peek(self) -> str:
        """The next character that matters, or nothing at the end."""
        blank = _BLANK.match(self.text, self.at)
        if blank and blank[0]:
            self.spelling += self.text[self.spelt : self.at], " "
            self.at = self.spelt = blank.end()
        return self.text[self.at : self.at + 1]

    def take(self, mark: str) -> bool:
        found = self.peek() == mark
        self.at += found
        return found

    def expected(self, what: str) -> InputError:
        word = _RUN.match(self.text, self.at)
        found = word[0] if word else self.text[self.at : self.at + 1]
        return self.error(self.at, f"expected {what}, found {brief(found) if found else 'the end'}")

    def query(self) -> Tree:
        self.spelling, self.spelt = [], self.at
        parents: list[int] = []
        labels: list[str] = []
        edges: list[str | None] = []
        openings: list[int] = []
        captures: dict[str, int] = {}
        closed, descendants, node = [], [], -1
        while node >= 0 or not parents:
            mark, edge = self.peek(), None
            if node >= 0 and not mark:
                raise self.error(openings[node], "this '(' is never closed")
            if node >= 0 and mark in "!)":
                if self.take("!"):
                    closed.append(node)
                if not self.take(")"):
                    raise self.expected("')' after '!'")
                self.take_captures(node, captures)
                node = parents[node]
                continue
            if node >= 0 and _DESCENDANT.match(self.text, self.at):
                self.at += 3
                descendants.append(len(parents))
                if (mark := self.peek()) in "!)":
                    raise self.expected("a child after '...'")
            if node >= 0 and mark != "(":
                start, edge = self.at, self.test()
                if not self.take(":"):
                    self.at = start
                    if _CAPTURE.match(self.text, start):
                        raise self.error(start, "a capture stands after its node, as in (_) @name")
                    raise self.expected("a child in parentheses, or an edge's test and ':'")
            if not self.take("("):
                raise self.expected("'(' to begin a " + ("child" if parents else "query"))
            openings.append(self.at - 1)
            parents.append(node)
            edges.append(edge)
            labels.append(self.test())
            if self.peek() == ":":
                raise self.error(openings[-1] + 1, "a node's test comes first; _ is any node")
            node = len(parents) - 1
        tested = edges if edges.count(None) < len(edges) else None
        title = "".join(self.spelling) + self.text[self.spelt : self.at]
        tree = Sourced(
            parents, labels, edge_labels=tested, closed=closed, descendants=descendants, title=title
        )
        tree.rule, tree.captures = "regex", captures
        return tree

    def take_captures(self, node: int, captures: dict[str, int]) -> None:
        while (blank := _BLANK.match(self.text, self.at)) and (
            found := _CAPTURE.match(self.text, blank.end())
        ):
            self.peek()
            if found[1] in captures:
                raise self.error(self.at, f"the name {found[0]} is used twice")
            captures[found[1]], self.at = node, found.end()

    def test(self) -> str:
        self.peek()
        start, choices = self.at, [self.choice()]
        while self.take("|"):
            choices.append(self.choice())
        return self.checked(either(choices), start)

    def choice(self) -> str:
        mark, start = self.peek(), self.at
        if mark in _QUOTED:
            found = _QUOTED[mark].match(self.text, start)
            if not found:
                kind = "string" if mark == '"' else "regular expression"
                raise self.error(start, f"this {kind} has no closing {mark} on its line")
            self.at = found.end()
            if mark == "/":
                return self.checked(found[1], start + 1)
            return exactly(re.sub(r"\\(.)", lambda m: _ESCAPES.get(m[1], m[0]), found[1]))
        run = _RUN.match(self.text, start)
        if not run:
            raise self.expected('a test: _, a word, a "string" or a /regular expression/')
        if re.match("[\u201c\u201e].", run[0]):
            raise self.error(start, "a string needs straight quotes")
        # Colons may stand inside a word, or be all of it. One at its end marks an edge.
        word = run[0].removesuffix(":") or ":"
        self.at += len(word)
        return "" if word == "_" else exactly(word)

    def checked(self, text: str, start: int) -> str:
        try:
            expression(text)
        except InputError as error:
            reason = error.__context__
            offset = (getattr(reason, "pos", 0) or 0) * self.text.startswith(text, start)
            cause = getattr(reason, "msg", reason)
            raise self.error(start + offset, f"bad regular expression: {cause}") from None
        return text
