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
_WORD = re.compile(r'[^\s()"|!;]+')
# The "..." before a descendant. Before a colon or a bar, it is instead a word in an edge's test.
_DESCENDANT = re.compile(r"\.\.\.(?!\.|\s*+(?:\||:[\s(]))")
# A capture, "@name". Before a colon or a bar, it is instead a word in an edge's test.
_CAPTURE = re.compile(r"@([\w.-]++)(?![^\s()!;]|\s*+(?:\||:[\s(]))")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", '"': '"', "\\": "\\"}


def read(document: Document) -> Iterator[Tree]:
    parser = _Parser(document)
    while parser.peek():
        yield parser.query()


class _Parser:
    def __init__(self, document: Document) -> None:
        self.text, self.error = document.text, document.error
        self.position = 0
        #: The query's title is its text on one line, without comments. These parts make up the
        #: title as far as the offset `title_end`.
        self.title_parts: list[str] = []
        self.title_end = 0

    def peek(self) -> str:
        """Skip blanks and comments, and return the next character, or "" at the end."""
        blank = _BLANK.match(self.text, self.position)
        if blank and blank[0]:
            self.title_parts += self.text[self.title_end : self.position], " "
            self.position = self.title_end = blank.end()
        return self.text[self.position : self.position + 1]

    def take(self, mark: str) -> bool:
        """Consume the next character if it is `mark`, and return whether it was."""
        if self.peek() != mark:
            return False
        self.position += 1
        return True

    def expected(self, what: str) -> InputError:
        word = _WORD.match(self.text, self.position)
        found = word[0] if word else self.text[self.position : self.position + 1]
        return self.error(
            self.position, f"expected {what}, found {brief(found) if found else 'the end'}"
        )

    def query(self) -> Tree:
        self.title_parts, self.title_end = [], self.position
        parents: list[int] = []
        labels: list[str] = []
        edges: list[str | None] = []
        openings: list[int] = []
        captures: dict[str, int] = {}
        closed, descendants = [], []
        node = -1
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
            if node >= 0 and _DESCENDANT.match(self.text, self.position):
                self.position += 3
                descendants.append(len(parents))
                if (mark := self.peek()) in "!)":
                    raise self.expected("a child after '...'")
            if node >= 0 and mark != "(":
                start, edge = self.position, self.test()
                if not self.take(":"):
                    self.position = start
                    if _CAPTURE.match(self.text, start):
                        raise self.error(start, "a capture stands after its node, as in (_) @name")
                    raise self.expected("a child in parentheses, or an edge's test and ':'")
            if not self.take("("):
                raise self.expected("'(' to begin a " + ("child" if parents else "query"))
            openings.append(self.position - 1)
            parents.append(node)
            edges.append(edge)
            labels.append(self.test())
            if self.peek() == ":":
                raise self.error(openings[-1] + 1, "a node's test comes first; _ is any node")
            node = len(parents) - 1
        tested = edges if edges.count(None) < len(edges) else None
        title = "".join(self.title_parts) + self.text[self.title_end : self.position]
        tree = Sourced(
            parents, labels, edge_labels=tested, closed=closed, descendants=descendants, title=title
        )
        tree.rule, tree.captures = "regex", captures
        return tree

    def take_captures(self, node: int, captures: dict[str, int]) -> None:
        while (blank := _BLANK.match(self.text, self.position)) and (
            found := _CAPTURE.match(self.text, blank.end())
        ):
            self.peek()
            if found[1] in captures:
                raise self.error(self.position, f"the name {found[0]} is used twice")
            captures[found[1]] = node
            self.position = found.end()

    def test(self) -> str:
        """Read choices separated by "|", and return one regular expression for them all."""
        self.peek()
        start, choices = self.position, [self.choice()]
        while self.take("|"):
            choices.append(self.choice())
        return self.checked(either(choices), start)

    def choice(self) -> str:
        """Read a _, a word, a "string" or a /regular expression/, as a regular expression."""
        mark, start = self.peek(), self.position
        if mark in _QUOTED:
            found = _QUOTED[mark].match(self.text, start)
            if not found:
                kind = "string" if mark == '"' else "regular expression"
                raise self.error(start, f"this {kind} has no closing {mark} on its line")
            self.position = found.end()
            if mark == "/":
                return self.checked(found[1], start + 1)
            return exactly(re.sub(r"\\(.)", lambda m: _ESCAPES.get(m[1], m[0]), found[1]))
        unquoted = _WORD.match(self.text, start)
        if not unquoted:
            raise self.expected('a test: _, a word, a "string" or a /regular expression/')
        if re.match("[\u201c\u201e].", unquoted[0]):
            raise self.error(start, "a string needs straight quotes")
        # Colons may stand inside a word, or be all of it. One at its end marks an edge.
        word = unquoted[0].removesuffix(":") or ":"
        self.position += len(word)
        return "" if word == "_" else exactly(word)

    def checked(self, text: str, start: int) -> str:
        """Return `text` if it is a valid regular expression. `start` is its offset, for errors."""
        try:
            expression(text)
        except InputError as error:
            reason = error.__context__
            # The position within the expression is of use only if the query spells it verbatim.
            verbatim = self.text.startswith(text, start)
            offset = (getattr(reason, "pos", 0) or 0) if verbatim else 0
            cause = getattr(reason, "msg", reason)
            raise self.error(start + offset, f"bad regular expression: {cause}") from None
        return text
