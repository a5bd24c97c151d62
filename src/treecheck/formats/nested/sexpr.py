"""S-expressions: the first atom of a list is its label, and every other atom is a leaf."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial

from treecheck.formats.assembly.sourced import Sourced
from treecheck.formats.assembly.walk import nested
from treecheck.formats.nested.phrases import Phrases
from treecheck.formats.text import counting, limits
from treecheck.formats.text.document import Document
from treecheck.model import Tree
from treecheck.model.errors import brief

# Skips blanks and comments, and captures a parenthesis, a "string" or an atom. A semicolon before a
# ")" is a word of a parsed sentence, not a comment.
_SEXPR_TOKEN = r'(?s)(?:\s++|;(?![ \t]*+\))[^\n]*+)*+([()]|"(?:[^"\\]++|\\.)*+"|(?!")(?:{atom})++)'
# A part of an atom, where \( and \) are escapes; and the same where a backslash is ordinary.
_ESCAPING_ATOM = r"[^\s()\\]++|\\[()]?"
_PLAIN_ATOM = r"[^\s()]"
#: No-break spaces inside a word, as in a treebank's "1 1/2". They are part of the word.
NO_BREAK = r"(?<=[^\s()])[\xa0\u2007\u202f]++(?=[^\s()])"
# A treebank's tag whose word is an unescaped parenthesis: (-LRB- () or (-RRB- )).
_BARE_BRACKET = re.compile(r"(\([^\s()]++[ \t]++)([()])(?=\))")
# No decoded text holds a lone surrogate, so two of them can stand in for such words.
_STAND_INS = {"(": "\ud800", ")": "\ud801"}
_BRACKETS = {stand_in: bracket for bracket, stand_in in _STAND_INS.items()}
# Between trees: skips blanks and comments, and captures any stray text on the line.
_BETWEEN = re.compile(r"(?:\s++|;[^\n]*+)*+([#*%][^\n]*+|[^()\n]*+)")
_SENTENCE_NUMBER = re.compile(r"(?m)^[ \t]*+\d++[.:)]?[ \t]*+(?=\()")
_NEEDS_QUOTES = re.compile(r"""[\s()"\\;,'\ufeff]|\A\Z""")


def read(document: Document) -> Iterator[Tree]:
    return parse(document, _SEXPR_TOKEN, _atom)


def write(tree: Tree) -> str:
    return write_lists(tree, _spell)


def parse(document: Document, token: str, label: Callable[[str], str]) -> Iterator[Tree]:
    """The trees of S-expressions or a treebank.

    `token` is the dialect's pattern for one token, with "{atom}" where the pattern for a part of an
    atom goes. `label` turns an atom into a label.
    """
    text = document.text
    _require_within_limits(text, quoting=token == _SEXPR_TOKEN)
    has_strings = token == _SEXPR_TOKEN and '"' in text
    if not has_strings:
        text = _with_stand_ins(document)
    # Text copied from a web page may have a no-break space for any space. So a no-break space is
    # part of a word only if the text also has ordinary spaces, and never within a list's label.
    joins = f"|{NO_BREAK}" if not (has_strings or text.isascii()) and " " in text else ""
    if joins:
        text = re.sub(rf'(\([^\s()"]++){NO_BREAK}', lambda m: m[1].ljust(len(m[0])), text)
    trees = _trees(document, text, re.compile(token.format(atom=_ESCAPING_ATOM + joins)), label)
    escaped, surplus = text.count("\\)"), text.count(")") - text.count("(")
    if not escaped or surplus == escaped - text.count("\\(") != 0:
        return trees
    # In (SYM \) the backslash is a word, not an escape. Try that reading if the usual one fails.
    plain = _trees(document, text, re.compile(token.format(atom=_PLAIN_ATOM + joins)), label)
    return iter(document.either(trees, plain))


def _with_stand_ins(document: Document) -> str:
    """The text with stand-ins for parentheses that are words, as in (-LRB- (), and a warning.

    The text is unchanged unless the remaining parentheses then balance.
    """
    text = document.text
    bare = list(_BARE_BRACKET.finditer(text)) if "()" in text or " ))" in text else []
    if not bare:
        return text
    closing = sum(found[2] == ")" for found in bare)
    surplus = text.count("(") - text.count("\\(") - text.count(")") + text.count("\\)")
    if surplus != len(bare) - 2 * closing:
        return text
    document.warn_once(
        bare[0].start(), f"the bare {bare[0][2]!r} in {brief(bare[0][0] + ')')} is read as a word"
    )
    return _BARE_BRACKET.sub(lambda found: found[1] + _STAND_INS[found[2]], text)


def write_lists(tree: Tree, spell: Callable[[str, bool], str]) -> str:
    """The tree as nested lists. `spell(label, is first in its list)` gives a label's text."""
    children, labels, parents = tree.children, tree.labels, tree.parents

    def is_list(node: int) -> bool:
        # A bare atom at the head of a list would be taken for the list's label.
        parent = parents[node]
        return bool(children[node]) or parent < 0 or not labels[node] or not labels[parent]

    def before(node: int) -> str:
        opening = ("" if parents[node] < 0 else " ") + ("(" if is_list(node) else "")
        return opening + (spell(labels[node], is_list(node)) if labels[node] else "")

    return nested(tree, before, "", lambda node: ")" if is_list(node) else "") + "\n"


def unescape(atom: str) -> str:
    if "\\" in atom:
        return atom.replace("\\(", "(").replace("\\)", ")")
    return _BRACKETS.get(atom, atom)


def _require_within_limits(text: str, quoting: bool) -> None:
    many = len(text) > limits.MAX_NODES and counting.list_nodes(text) > limits.MAX_NODES
    if not many and text.count("(") <= limits.MAX_TREES:
        return
    # Those counts include strings and comments, so count again without them.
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


def _spell(label: str, at_head: bool) -> str:
    if not _NEEDS_QUOTES.search(label):
        return label
    # Escape a leading ")" too, or detection would take the quote for a word, as in (`` ").
    return '"' + re.sub(r'["\\]|\A\s*\)', lambda m: f"{m[0][:-1]}\\{m[0][-1]}", label) + '"'


def _trees(
    document: Document, text: str, token: re.Pattern[str], label: Callable[[str], str]
) -> Iterator[Tree]:
    position = 0
    # Lines are counted incrementally: the offset `counted` is on the line `tree_line`.
    counted, tree_line = 0, document.first_line
    while (between := _BETWEEN.match(text, position)) and between.start(1) < len(text):
        start = between.start(1)
        following = text[between.end() : between.end() + 1]
        line = text.rfind("\n", position, start) + 1
        if between[1] and (line or not position) and (number := _SENTENCE_NUMBER.match(text, line)):
            position = number.end()
        elif following == ")":
            raise document.error(between.end(), "this ')' closes nothing")
        elif not between[1]:
            tree, position = _tree(document, text, start, token, label)
            tree_line += text.count("\n", counted, start)
            counted = start
            lines = partial(_lines_of_nodes, text[start:position], tree_line, token)
            tree.source = Phrases(tree.parents, tree.labels, lines)
            yield tree
        elif following == "(" or (position and "\n" not in text[position:start]):
            raise document.error(start, f"{brief(between[1])} stands outside the parentheses")
        else:
            document.skipped.append(between.span(1))
            position = between.end()


def _tree(
    document: Document, text: str, start: int, token: re.Pattern[str], label: Callable[[str], str]
) -> tuple[Sourced, int]:
    """The tree whose "(" is at `start`, and the offset after it."""
    position = start
    parents: list[int] = []
    labels: list[str] = []
    node, at_head = -1, False
    while found := token.match(text, position):
        word, position = found[1], found.end()
        if word == ")":
            node = parents[node]
            if node < 0:
                return Sourced(parents, labels), position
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


def _lines_of_nodes(text: str, line: int, token: re.Pattern[str]) -> list[int]:
    """The line of each node, in preorder, in the text of one tree that begins on `line`.

    This scans the text again, because the lines are needed only for showing a match.
    """
    lines, counted, at_head = [], 0, False
    for found in token.finditer(text):
        line += text.count("\n", counted, found.start(1))
        counted = found.start(1)
        if found[1] == "(" or not (found[1] == ")" or at_head):
            lines.append(line)
        at_head = found[1] == "("
    return lines
