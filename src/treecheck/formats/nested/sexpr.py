"""S-expressions: the first atom of a list is its label, and every other atom is a leaf."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from treecheck.formats.assembly.walk import nested
from treecheck.formats.text import counting, limits
from treecheck.formats.text.document import Document
from treecheck.model import Tree
from treecheck.model.errors import brief

# A semicolon before a ")" is a word of a parsed sentence, not a comment.
_QUOTING = r'(?s)(?:\s++|;(?![ \t]*+\))[^\n]*+)*+([()]|"(?:[^"\\]++|\\.)*+"|(?!")(?:{atom})++)'
_ESCAPING_ATOM = r"[^\s()\\]++|\\[()]?"
_PLAIN_ATOM = r"[^\s()]"
_BETWEEN = re.compile(r"(?:\s++|;[^\n]*+)*+([#*%][^\n]*+|[^()\n]*+)")
_SENTENCE_NUMBER = re.compile(r"(?m)^[ \t]*+\d++[.:)]?[ \t]*+(?=\()")
_NEEDS_QUOTES = re.compile(r"""[\s()"\\;,'\ufeff]|\A\Z""")


def read(document: Document) -> Iterator[Tree]:
    return parse(document, _QUOTING, _atom)


def write(tree: Tree) -> str:
    return write_lists(tree, _spell)


def parse(document: Document, token: str, label: Callable[[str], str]) -> Iterator[Tree]:
    """`token` is a pattern with a place for that of an atom; `label` turns an atom into text."""
    text = document.text
    _require_within_limits(text, quoting=token == _QUOTING)
    trees = _trees(document, re.compile(token.format(atom=_ESCAPING_ATOM)), label)
    escaped, surplus = text.count("\\)"), text.count(")") - text.count("(")
    if not escaped or surplus == escaped - text.count("\\(") != 0:
        return trees
    # In (SYM \) the backslash is the word, and the parentheses balance only so.
    plain = _trees(document, re.compile(token.format(atom=_PLAIN_ATOM)), label)
    return iter(document.either(trees, plain))


def write_lists(tree: Tree, spell: Callable[[str], str]) -> str:
    children, labels, parents = tree.children, tree.labels, tree.parents

    def is_list(node: int) -> bool:
        # A bare atom at the head of a list would be taken for the list's label.
        parent = parents[node]
        return bool(children[node]) or parent < 0 or not labels[node] or not labels[parent]

    def before(node: int) -> str:
        opening = ("" if parents[node] < 0 else " ") + ("(" if is_list(node) else "")
        return opening + (spell(labels[node]) if labels[node] else "")

    return nested(tree, before, "", lambda node: ")" if is_list(node) else "") + "\n"


def unescape(atom: str) -> str:
    return atom.replace("\\(", "(").replace("\\)", ")") if "\\" in atom else atom


def _require_within_limits(text: str, quoting: bool) -> None:
    many = len(text) > limits.MAX_NODES and counting.list_nodes(text) > limits.MAX_NODES
    if not many and text.count("(") <= limits.MAX_TREES:
        return
    # That was an upper bound, as strings and comments may hold anything.
    if quoting and ('"' in text or ";" in text):
        if ";" in text:
            text = re.sub(r"\n[ \t]*+;.*", "", "\n" + text)
        # Each string is a leaf, or the label of a list.
        limits.require_nodes((text.count('"') - text.count('\\"')) // 2)
        text = re.sub(r";(?<![^\s()];)(?![ \t]*+\)).*", "", counting.without_strings(text))
    text = text.replace("\\(", "a").replace("\\)", "a")
    if many:
        limits.require_nodes(counting.list_nodes(text))
    if re.match(r"\s*+\d++\)", text):
        text = _SENTENCE_NUMBER.sub("", text)
    counting.require_few_groups(text, "()")


def _atom(atom: str) -> str:
    if atom[0] != '"':
        return unescape(atom)
    return re.sub(r'\\(["\\()])', r"\1", atom[1:-1]) if "\\" in atom else atom[1:-1]


def _spell(label: str) -> str:
    if not _NEEDS_QUOTES.search(label):
        return label
    # An opening ")" is escaped so that the string cannot pass for a treebank's (`` ").
    return '"' + re.sub(r'["\\]|\A\s*\)', lambda m: f"{m[0][:-1]}\\{m[0][-1]}", label) + '"'


def _trees(
    document: Document, token: re.Pattern[str], label: Callable[[str], str]
) -> Iterator[Tree]:
    text, position = document.text, 0
    while (between := _BETWEEN.match(text, position)) and between.start(1) < len(text):
        start = between.start(1)
        following = text[between.end() : between.end() + 1]
        line = text.rfind("\n", position, start) + 1
        if between[1] and (line or not position) and (number := _SENTENCE_NUMBER.match(text, line)):
            position = number.end()
        elif following == ")":
            raise document.error(between.end(), "this ')' closes nothing")
        elif not between[1]:
            tree, position = _tree(document, start, token, label)
            yield tree
        elif following == "(" or (position and "\n" not in text[position:start]):
            raise document.error(start, f"{brief(between[1])} stands outside the parentheses")
        else:
            document.skipped.append(between.span(1))
            position = between.end()


def _tree(
    document: Document, start: int, token: re.Pattern[str], label: Callable[[str], str]
) -> tuple[Tree, int]:
    text, position = document.text, start
    parents: list[int] = []
    labels: list[str] = []
    node, at_head = -1, False
    while found := token.match(text, position):
        word, position = found[1], found.end()
        if word == ")":
            node = parents[node]
            if node < 0:
                return Tree(parents, labels), position
        elif word == "(":
            parents.append(node)
            labels.append("")
            node = len(parents) - 1
        elif at_head:
            labels[node] = label(word)
        else:
            parents.append(node)
            labels.append(label(word))
        at_head = word == "("
    if (quote := text.find('"', position)) >= 0:
        raise document.error(quote, "this quote is never closed; for a treebank, use --format penn")
    raise document.error(start, "this tree has a '(' that is never closed")
