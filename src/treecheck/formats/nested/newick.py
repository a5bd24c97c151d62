"""Newick, as programs and people really write it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from treecheck.formats.assembly.walk import nested
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

# What stands between two marks of punctuation, in the usual case. The rest goes to `_field`.
_PLAIN_FIELD = re.compile(r"""([^\s(),;:\[\]'"]*+)(?::-?\d++\.?\d*+(?:[eE][-+]?\d++)?)?([(),;])""")
_SPACE = re.compile(r"\s*+")
_BARE = re.compile(r"[^(),;:\[\]\n]*+")
_QUOTED = {"'": re.compile(r"'(?:[^']++|'')*+'"), '"': re.compile(r'"(?:[^"]++|"")*+"')}
_BACKSLASH_QUOTED = re.compile(r"'(?:[^'\\]++|\\.|'')*+'", re.DOTALL)
# PAML may put a branch mark such as "#1" after the length.
_LENGTH = re.compile(
    r"(?:[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|nan?|inf(?:inity)?)|none)?"
    r"\s*+(?:[#$]\s*+[\d.]++\s*+)?",
    re.IGNORECASE,
)
_BRACKET = re.compile(r"[\[\]]")
_STRAY = re.compile(
    r"""(?:end|endblock|begin\ trees)\s*+;        # left of NEXUS when a tree was cut out of it
      | (?:\#|//)[^\n;]*+(?:\n|\Z)                # a comment line
      | [^\n(;'"\[][^\n(;\[]*+(?:\n(?!\s*+;)|\Z)  # a title, a footer, or counts
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NOT_STRUCTURE = re.compile(r"'[^']*+'|\[[^\[\]]*+\]")
_NEEDS_QUOTES = re.compile(r"""[\s(),;:\[\]'"\ufeff]""")


def read(document: Document) -> Iterator[Tree]:
    return parse(document, Parser.trees)


def parse(document: Document, trees: Callable[[Parser], Iterator[Tree]]) -> Iterator[Tree]:
    """Run a reader of Newick, or of a format built on it."""
    text = document.text
    if text.count(",") + text.count("(") + text.count(";") > limits.MAX_TREES:
        # Too much is refused before any of it is built.
        bare = structure(text)
        limits.require_nodes(bare.count(",") + bare.count("("))
        limits.require_trees(bare.count(";"))
    try:
        found = limits.collect(trees(Parser(document)))
    except InputError as error:
        if "\\'" not in text:
            raise
        # Some programs write \' for a quote. The standard reading has had its chance.
        document.skipped.clear()
        try:
            found = limits.collect(trees(Parser(document, backslashes=True)))
        except InputError:
            raise error from None
    _warn_of_retyping(document)
    return iter(found)


def write(tree: Tree, needs_quotes: re.Pattern[str] = _NEEDS_QUOTES) -> str:
    children, labels = tree.children, tree.labels
    if len(tree) == 1:
        # Quoted, so that it cannot be taken for stray text or a file name.
        return quoted(labels[0]) + ";\n"

    def after(node: int) -> str:
        label = quoted(labels[node]) if needs_quotes.search(labels[node]) else labels[node]
        return ")" + label if children[node] else label

    return nested(tree, lambda node: "(" if children[node] else "", ",", after) + ";\n"


def quoted(label: str) -> str:
    return "'" + label.replace("'", "''") + "'"


def structure(text: str) -> str:
    """Roughly, the text without its quoted labels and comments."""
    return _NOT_STRUCTURE.sub("", text)


class Parser:
    """A position in a text, and the pieces of Newick that can be read from there."""

    def __init__(self, document: Document, backslashes: bool = False) -> None:
        self.document = document
        self.text = document.text
        self.position = 0
        self._backslashes = backslashes
        self._semicolons = ";" in self.text

    def trees(self) -> Iterator[Tree]:
        begun = False
        while True:
            unrooted = self.marked_unrooted()
            if not self.peek():
                return
            if stray := _STRAY.match(self.text, self.position):
                self.position = stray.end()
                self.document.skipped.append(stray.span())
            elif begun and self.peek() == ";":
                self.position += 1
            else:
                begun = True
                yield Tree(*self.tree(), root_assumed=unrooted)

    def marked_unrooted(self) -> bool:
        """Pass the comments before a tree, and say whether [&U] is among them."""
        start = self.position
        self.peek()
        return "[&U]" in self.text[start : self.position].upper()

    def expect(self, mark: str) -> None:
        if (found := self.peek()) != mark:
            instead = brief(found) if found else "the end of the file"
            raise self.document.error(self.position, f"expected {mark!r}, found {instead}")
        self.position += 1

    def tree(self) -> tuple[list[int], list[str]]:
        """The parents and labels of the tree that starts here, in preorder."""
        text, plain, underscores = self.text, _PLAIN_FIELD.match, self.document.options.underscores
        start = position = self.position
        parents, labels = [-1], [""]
        node, closed = 0, False
        while True:
            before = position
            if found := plain(text, position):
                label, mark = found.groups()
                position = found.end()
                if underscores:
                    label = label.replace("_", " ")
            else:
                self.position = position
                label, mark = self._field()
                position = self.position
            parent = parents[node]
            if mark == "(":
                if closed and parent < 0:
                    self._end_without_semicolon(before, position - 1, label)
                    labels[0] = label
                    return parents, labels
                if closed or (label and node):
                    raise self.document.error(position - 1, "a missing comma before this '('")
                if label:
                    self.document.skipped.append((start, position - 1))
                parent = node
            else:
                labels[node] = label
                if parent < 0:
                    self._end(before, position, mark, label, closed)
                    return parents, labels
                if mark == ")":
                    node, closed = parent, True
                    continue
                if mark != ",":
                    raise self._unclosed(position - len(mark), parents, node)
            node, closed = len(parents), False
            parents.append(parent)
            labels.append("")

    def peek(self) -> str:
        """Pass blanks and comments, and give the next character, or "" at the end."""
        while True:
            self.take(_SPACE)
            character = self.text[self.position : self.position + 1]
            if character != "[":
                return character
            self._pass_comment()

    def take(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.text, self.position)
        if not found:
            return ""
        self.position = found.end()
        return found[0]

    def label(self, bare: re.Pattern[str] = _BARE) -> str:
        """A quoted label, or else what `bare` matches."""
        quote = self.peek()
        if quote not in _QUOTED:
            label = self.take(bare).rstrip()
            return label.replace("_", " ") if self.document.options.underscores else label
        backslashes = self._backslashes and quote == "'"
        found = self.take(_BACKSLASH_QUOTED if backslashes else _QUOTED[quote])
        if not found:
            raise self.document.error(self.position, "this quote is never closed")
        if backslashes:
            return re.sub(r"\\(['\\])|'(')", r"\1\2", found[1:-1])
        return found[1:-1].replace(quote * 2, quote)

    def _pass_comment(self) -> None:
        depth = 0
        for bracket in _BRACKET.finditer(self.text, self.position):
            depth += 1 if bracket[0] == "[" else -1
            if not depth:
                self.position = bracket.end()
                return
        raise self.document.error(self.position, "this comment is never closed by a ']'")

    def _field(self) -> tuple[str, str]:
        """A label, any lengths and comments, and the mark after them ("" at the end)."""
        label = self.label()
        while self.peek() == ":":
            self.position += 1
            self.peek()
            start = self.position
            length = self.take(_BARE)
            if not _LENGTH.fullmatch(length):
                cause = "a comma is missing, or a label with a colon needs quotes"
                raise self.document.error(start, f"{brief(length)} is not a length: {cause}")
        mark = self.peek()
        if mark not in "(),;":
            cause = f"a missing comma, or a label that needs quotes, before {brief(mark)}"
            raise self.document.error(self.position, "a ']' with no '['" if mark == "]" else cause)
        self.position += len(mark)
        return label, mark

    def _end(self, before: int, position: int, mark: str, label: str, closed: bool) -> None:
        if mark == ")":
            raise self.document.error(position - 1, "this ')' closes nothing")
        if mark == ",":
            raise self.document.error(position - 1, "a comma outside the outer parentheses")
        if not mark and not closed:
            raise self.document.error(before, "expected a tree, such as (a,b); or a;")
        if not mark or label.lower() == "end":
            self._require_attached(before, label)
        self.position = position

    def _end_without_semicolon(self, before: int, position: int, label: str) -> None:
        """A file with no semicolon at all may hold a tree on each line."""
        if self._semicolons or "\n" not in self.text[before:position]:
            raise self.document.error(position, "a missing ';' or comma before this '('")
        self._require_attached(before, label)
        self.position = position

    def _require_attached(self, before: int, label: str) -> None:
        """With no semicolon, a word on a later line is more likely a footer than a label."""
        if label and re.compile(r"[^\S\n]*+\n").match(self.text, before):
            raise self.document.error(before, f"a missing ';' before or after {brief(label)}")

    def _unclosed(self, position: int, parents: list[int], node: int) -> InputError:
        depth = 0
        while (node := parents[node]) >= 0:
            depth += 1
        return self.document.error(position, f"the tree ends with {depth} '(' not closed")


def _warn_of_retyping(document: Document) -> None:
    """Two slips leave valid Newick that holds other nodes than were meant."""
    text = document.text
    decimal = re.search(r":\d++,\d++[,);]", text)
    if decimal and not re.search(r":-?\d++(?!,\d++[,);])", text):
        place = f"line {document.line(decimal.start())}"
        document.warn(f"{place}: {decimal[0][1:-1]!r} is a length and a node, not a decimal number")
    curly = None if text.isascii() else re.search("[(,] *+[\u2018\u201c]", text)
    if curly:
        place = f"line {document.line(curly.start())}"
        document.warn(f"{place}: curly quotes do not quote a label; they are read as part of it")
