"""Newick, including the dialects and common mistakes of real files.

A field is the text up to the next mark of punctuation, one of "(),;". It holds a label, a branch
length and comments, all optional. `Parser._nodes` is the main loop, with one step for each field.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from treecheck.formats.assembly.walk import nested
from treecheck.formats.nested import marks
from treecheck.formats.text import counting, limits
from treecheck.formats.text.document import Document, Unread
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

# The usual field, "label:1.5" and its mark. The groups are the label and the mark.
_PLAIN_FIELD = re.compile(r"""([^\s(),;:\[\]'"]*+)(?::-?\d++\.?\d*+(?:[eE][-+]?\d++)?)?([(),;])""")
# An optional comment with no comment inside it.
_COMMENT = r"(?:\[[^\[\]]*+\])?"
# A field with simple quotes or comments, as MCMC samplers write it. The groups are the quoted
# label, the unquoted label and the mark. Any other field takes the much slower `Parser._field`.
_COMMENTED_FIELD = re.compile(
    r"""\ ?(?:'([^'\\\n#{]*+)'|([^\s(),;:\[\]'"]*+))"""
    rf"{_COMMENT}(?::{_COMMENT}-?\d++\.?\d*+(?:[eE][-+]?\d++)?{_COMMENT})?([(),;])"
)
_SPACE = re.compile(r"\s*+")
_BARE = re.compile(r"[^(),;:\[\]\n]*+")
_QUOTED = {"'": re.compile(r"'(?:[^']++|'')*+'"), '"': re.compile(r'"(?:[^"]++|"")*+"')}
_BACKSLASH_QUOTED = re.compile(r"'(?:[^'\\]++|\\.|'')*+'", re.DOTALL)
# The rest of an unquoted label or a length that was wrapped onto further lines. An indented line,
# or NEXUS's "end;", is not such a continuation.
_WRAPPED = re.compile(
    r"""(?:\n(?!(?i:end|endblock)\s*+;)[^\s(),;:\[\]'"][^(),;:\[\]\n]*+)++(?=\s*+[,):;\[])"""
)
# Square brackets that belong to a label, as more of it follows directly: Rfam's x[1111].2.
_INSIDE_LABEL = re.compile(
    r"""(?:\[(?!&)[^(),;:\[\]]*+\])++\n?(?!(?i:end)\s*+;)[^\s(),;:\[\]'"{#][^(),;:\[\]\n]*+"""
)
# A branch length, then perhaps jplace's edge number "{0}" (group 1) and PAML's mark "#1".
_LENGTH = re.compile(
    r"(?:[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|nan?|inf(?:inity)?)|none)?"
    r"\s*+(\{\d++\}\s*+)?(?:[#$]\s*+[\d.]++\s*+)?",
    re.IGNORECASE,
)
_BRACKET = re.compile(r"[\[\]]")
# Text between trees that is skipped with a warning.
_STRAY = re.compile(
    r"""(?:end|endblock|begin\ trees)\s*+;        # left of NEXUS when a tree was cut out of it
      | (?:\#|//)[^\n;]*+(?:\n|\Z)                # a comment line
      | [^\n(;'"\[][^\n(;\[]*+(?:\n(?!\s*+;)|\Z)  # a title, a footer, or counts
    """,
    re.IGNORECASE | re.VERBOSE,
)
_QUOTE_OR_COMMENT = re.compile(r"'[^']*+'|\[[^\[\]]*+\]")
# The rest of a tree through its ";". It fails on nested comments and on ambiguous quotes.
_TO_SEMICOLON = re.compile(
    r"""(?: [^;'"\[]++ | \[[^\[\]]*+\] | (?<=\w)['"]
          | (?:(?<=[(),])|(?<=,\ ))(?:'(?:[^'\\]++|'')*+'|"[^"]*+") )*+;""",
    re.VERBOSE,
)
# A ")" and then a "(" with no comma between them: a second tree has begun.
_TWO_TREES = re.compile(r"\)[^(),]*+\(")
#: What makes a label need quotes. Endings such as #H1 and {0} would be read as a hybrid node's mark
#: and an edge's number.
SPECIAL = r"""[\s(),;:\[\]'"\ufeff]|#[A-Za-z]+\d+\Z|\{\d+\}\Z"""
_NEEDS_QUOTES = re.compile(SPECIAL)
_WRAP_WARNING = (
    "a line break inside a label or a length; the parts were joined (is a comma missing?)"
)


def read(document: Document) -> Iterator[Tree]:
    return parse(document, Parser.trees)


def parse(document: Document, trees: Callable[[Parser], Iterator[Tree]]) -> Iterator[Tree]:
    """The trees that `trees` reads with a Parser, for Newick or NEXUS.

    This adds what both need: the limits, a second try with backslash escapes, and leaving out a
    last tree that is cut off.
    """
    text = document.text
    semicolons = text.count(";")
    if text.count(",") + text.count("(") > limits.MAX_NODES or semicolons > limits.MAX_TREES:
        # Count again without labels and comments, to refuse a file before building anything.
        bare = without_quotes_and_comments(text)
        limits.require_nodes(bare.count(",") + bare.count("("))
        limits.require_trees(bare.count(";"))
    if not semicolons:
        counting.require_few_groups(without_quotes_and_comments(text), "()")
    standard = _complete_trees(Parser(document), trees)
    if "\\'" not in text:
        yield from standard
    else:
        # Some programs write \' for a quote. Read it so only if the standard reading fails.
        yield from document.either(
            standard, _complete_trees(Parser(document, backslashes=True), trees)
        )
    if not document.wanted:
        _warn_of_typing_errors(document, 0, len(text))


def _complete_trees(parser: Parser, trees: Callable[[Parser], Iterator[Tree]]) -> Iterator[Tree]:
    """Yield the trees. If the last of several is cut off, warn and leave it out.

    An MCMC sampler that is still running leaves such a file.
    """
    document = parser.document
    try:
        yield from trees(parser)
    except InputError:
        rest = parser.text[parser.statement :].lstrip()
        if not (parser.count or document.first_line > 1) or not _is_cut_off(rest):
            raise
        cause = "the last tree is cut off, and is left out; the whole ones are used"
        document.warn_once(len(parser.text) - len(rest), cause)


def _is_cut_off(text: str) -> bool:
    """Whether the text looks like the beginning of a single tree whose end is missing."""
    if text.rstrip().endswith(";"):
        return False
    bare, comment, inside = without_quotes_and_comments(text).partition("[")
    if ";" in bare or _TWO_TREES.search(bare):
        return False
    if comment:
        return ";" not in inside
    depth = bare.count("(") - bare.count(")")
    return depth > 0 or "(" not in bare or (not depth and bool(re.search(r"\d[eE][-+]?\Z", bare)))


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


def without_quotes_and_comments(text: str) -> str:
    """A quick approximation: it handles neither double quotes nor nested comments."""
    return _QUOTE_OR_COMMENT.sub("", text)


class Parser:
    """A cursor in the text, with methods that read Newick's tokens and trees. NEXUS uses it too."""

    def __init__(self, document: Document, backslashes: bool = False) -> None:
        self.document = document
        self.text = document.text
        self.position = 0
        #: The offset at which the current tree or NEXUS command begins.
        self.statement = 0
        #: How many trees have been read or skipped.
        self.count = 0
        self._backslashes = backslashes
        self._semicolons = ";" in self.text
        self._numbered_edges = False
        #: The memoised answer of `_is_wrapped`, by the offset of the current statement.
        self._wrapped: dict[int, bool] = {}
        #: Quoted labels with "#" or "{", which must not be read as hybrids or edge numbers.
        self._quoted: set[str] = set()

    def trees(self) -> Iterator[Tree]:
        while True:
            self.statement = self.position
            unrooted = self.marked_unrooted()
            if not self.peek():
                return
            if stray := _STRAY.match(self.text, self.position):
                self.position = stray.end()
                self.document.skipped.append(stray.span())
            elif self.count and self.peek() == ";":
                self.position += 1
            elif self.skip_unwanted(""):
                yield Unread()
            else:
                yield Tree(*self.tree(), root_assumed=unrooted)

    def skip_unwanted(self, title: str) -> bool:
        """Skip the tree that starts here without parsing it, and return whether that was done.

        It is done only if another tree was picked, and a quick scan finds this one's end for
        certain.
        """
        text, start, wanted = self.text, self.position, self.document.wanted
        if not wanted or not self._semicolons or wanted(self.count, title):
            return False
        end = text.find(";", start) + 1
        body = text[start:end]
        if "'" in body or '"' in body or ("[" in body and body.count("[") != body.count("]")):
            found = _TO_SEMICOLON.match(text, start)
            end = found.end() if found else 0
        # A missing semicolon would shift the index of every later tree.
        if not end or ("\n" in body and _TWO_TREES.search(text, start, end)):
            return False
        self.position = end
        self.count += 1
        return True

    def marked_unrooted(self) -> bool:
        """Skip the comments before a tree, and return whether [&U] is among them."""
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
        document, start = self.document, self.position
        self._numbered_edges = False
        parents, labels = self._nodes()
        if self.text.find("{", start, self.position) >= 0:
            if not self._numbered_edges and marks.every_edge_is_numbered(labels, self._quoted):
                self._numbered_edges = True
                cause = "each {number} is taken for jplace's number of an edge"
                document.warn_once(start, f"{cause}; quote the labels to keep it")
            if self._numbered_edges:
                labels = marks.without_edge_numbers(labels, self._quoted)
        hashes = self.text.find("#", start, self.position) >= 0
        if hashes and (mark := marks.hybrid_mark(parents, labels, self._quoted)):
            cause = f"{mark} joins two branches: a network, not a tree (quote it if it is a label)"
            raise document.error(max(start, self.text.find(mark, start)), cause)
        if document.wanted:
            _warn_of_typing_errors(document, start, self.position)
        self.count += 1
        return parents, labels

    def _nodes(self) -> tuple[list[int], list[str]]:
        text, plain, underscores = self.text, _PLAIN_FIELD.match, self.document.options.underscores
        start = position = self.position
        parents, labels = [-1], [""]
        # The next field belongs to `node`. `closed` says that the ")" after its children is read.
        node, closed = 0, False
        while True:
            before = position
            if found := plain(text, position):
                label, mark = found.groups()
                position = found.end()
                if underscores:
                    label = label.replace("_", " ")
            elif found := _COMMENTED_FIELD.match(text, position):
                in_quotes, label, mark = found.groups("")
                position = found.end()
                label = in_quotes or (label.replace("_", " ") if underscores else label)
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
        """Skip blanks and comments, and return the next character, or "" at the end."""
        while True:
            self.take(_SPACE)
            character = self.text[self.position : self.position + 1]
            if character != "[":
                return character
            self._skip_comment()

    def take(self, pattern: re.Pattern[str]) -> str:
        """Consume and return what the pattern matches here; "" if it does not match."""
        found = pattern.match(self.text, self.position)
        if not found:
            return ""
        self.position = found.end()
        return found[0]

    def label(self, bare: re.Pattern[str] | None = None) -> str:
        """Read a label. If unquoted, it is what `bare` matches; by default, a node's label."""
        quote = self.peek()
        if quote not in _QUOTED:
            label = (self.take(bare) if bare else self._bare_label()).rstrip()
            return label.replace("_", " ") if self.document.options.underscores else label
        start = self.position
        backslashes = self._backslashes and quote == "'"
        found = self.take(_BACKSLASH_QUOTED if backslashes else _QUOTED[quote])
        if not found:
            raise self.document.error(self.position, "this quote is never closed")
        if backslashes:
            label = re.sub(r"\\(['\\])|'(')", r"\1\2", found[1:-1])
        else:
            label = found[1:-1].replace(quote * 2, quote)
        if "\n" in label and self._is_wrapped():
            self.document.warn_once(start, _WRAP_WARNING)
            label = label.replace("\n", "")
        if "#" in label or "{" in label:
            self._quoted.add(label)
        return label

    def _is_wrapped(self) -> bool:
        """Whether the current tree has line breaks outside its quotes, none followed by an indent.

        If so, it was wrapped at a fixed width, and a line break in quotes is no part of the label.
        """
        start = self.statement
        if start not in self._wrapped:
            end = self.text.find(";", self.position)
            bare = without_quotes_and_comments(self.text[start : end if end >= 0 else None].strip())
            self._wrapped = {start: "\n" in bare and not re.search(r"\n\s", bare)}
        return self._wrapped[start]

    def _bare_label(self) -> str:
        parts = [self._unwrapped()]
        while parts[-1][-1:].strip() and (more := self.take(_INSIDE_LABEL)):
            if "\n" in more:
                self.document.warn_once(self.position, _WRAP_WARNING)
            parts.append(more.replace("\n", "") + self._unwrapped())
        return "".join(parts)

    def _unwrapped(self) -> str:
        """Read an unquoted label or a length. If it is wrapped over lines, join them and warn."""
        text = self.take(_BARE)
        if self.text[self.position : self.position + 1] == "\n" and (more := self.take(_WRAPPED)):
            self.document.warn_once(self.position - len(more), _WRAP_WARNING)
            return text + more.replace("\n", "")
        return text

    def _skip_comment(self) -> None:
        depth = 0
        for bracket in _BRACKET.finditer(self.text, self.position):
            depth += 1 if bracket[0] == "[" else -1
            if not depth:
                self.position = bracket.end()
                return
        raise self.document.error(self.position, "this comment is never closed by a ']'")

    def _field(self) -> tuple[str, str]:
        """Read any field. Return its label and the mark after it ("" at the end of the text)."""
        label = self.label()
        while self.peek() == ":":
            self.position += 1
            self.peek()
            start = self.position
            length = self.take(_BARE)
            if self.text[self.position : self.position + 1] == "\n":
                length += self._rest_of_length(length)
            if not (found := _LENGTH.fullmatch(length)):
                cause = "a comma is missing, or a label with a colon needs quotes"
                raise self.document.error(start, f"{brief(length)} is not a length: {cause}")
            if found[1]:
                self._numbered_edges = True
        mark = self.peek()
        if mark not in "(),;":
            cause = f"a missing comma, or a label that needs quotes, before {brief(mark)}"
            raise self.document.error(self.position, "a ']' with no '['" if mark == "]" else cause)
        self.position += len(mark)
        return label, mark

    def _rest_of_length(self, length: str) -> str:
        """Read the wrapped part of a length. Empty unless joining it gives a valid length."""
        more = _WRAPPED.match(self.text, self.position)
        if more and _LENGTH.fullmatch(length + more[0].replace("\n", "")):
            return self._unwrapped()
        return ""

    def _end(self, before: int, position: int, mark: str, label: str, closed: bool) -> None:
        """Check that the root's field, from `before` to `position`, ends the tree; move past it."""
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
        """End a tree at the next one's "(". That needs a line break, and a file with no ";"."""
        if self._semicolons or "\n" not in self.text[before:position]:
            raise self.document.error(position, "a missing ';' or comma before this '('")
        self._require_attached(before, label)
        self.position = position

    def _require_attached(self, before: int, label: str) -> None:
        """Refuse a root's label that is on a later line. With no ";", it is probably a footer."""
        if label and re.compile(r"[^\S\n]*+\n").match(self.text, before):
            raise self.document.error(before, f"a missing ';' before or after {brief(label)}")

    def _unclosed(self, position: int, parents: list[int], node: int) -> InputError:
        depth = 0
        while (node := parents[node]) >= 0:
            depth += 1
        return self.document.error(position, f"the tree ends with {depth} '(' not closed")


def _warn_of_typing_errors(document: Document, start: int, end: int) -> None:
    """Warn of decimal commas and curly quotes, which give valid Newick but the wrong tree."""
    text = document.text
    decimal = re.compile(r":\d++,\d++[,);]").search(text, start, end)
    if decimal and not re.compile(r":-?\d++(?!,\d++[,);])").search(text, start, end):
        cause = f"{decimal[0][1:-1]!r} is a length and a node, not a decimal number"
        document.warn_once(decimal.start(), cause)
    if not text.isascii() and (
        curly := re.compile("[(,] *+[\u2018\u201c]").search(text, start, end)
    ):
        cause = "curly quotes do not quote a label; they are read as part of it"
        document.warn_once(curly.start(), cause)
