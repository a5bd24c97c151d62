"""The TREES blocks of a NEXUS file. Of other blocks, only the lists of taxa are read."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from treecheck.formats.nested import newick
from treecheck.formats.nested.taxa import Block, Taxa
from treecheck.formats.text.document import Document, Unread
from treecheck.model import Tree
from treecheck.model.errors import brief

_KEYWORD = re.compile(r"#?\w++")
_WORD = re.compile(r"[^\s,;=()\[\]]*+")
_TREE_NAME = re.compile(r"[^;=(\[\]]*+")
# The words and strings of a command, up to a comment or its ";". A quote opens a string only at the
# start of a word, so 5'UTR is one word.
_IGNORED = re.compile(
    r"""(?:'[^']*+'|"[^"]*+"|[^\s;\[][^\s;\[=,('"]*+(?:['"][^\s;\[]*+)?|\s++)*+"""
)
_NEEDS_QUOTES = re.compile(newick.SPECIAL + r"|[{}/\\=*`+<>-]")
# A support value, such as 0.95 or 95/100.
_NUMBER = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?(?:/[\d.]+)*")


def read(document: Document) -> Iterator[Tree]:
    return newick.parse(document, _trees)


def write_all(trees: Sequence[Tree]) -> str:
    lines = ["#NEXUS\nBEGIN TREES;\n"]
    for index, tree in enumerate(trees):
        name = newick.quoted(tree.title) if tree.title else f"tree_{index}"
        rooting = "[&U]" if tree.root_assumed else "[&R]"
        lines.append(f"  TREE {name} = {rooting} {newick.write(tree, _NEEDS_QUOTES)}")
    return "".join(lines) + "END;\n"


def _trees(parser: newick.Parser) -> Iterator[Tree]:
    document = parser.document
    block, taxa = Block(document), Taxa(document)
    translation: dict[str, str] = {}
    while True:
        parser.statement = parser.position
        if not parser.peek():
            break
        start = parser.position
        command = parser.take(_KEYWORD).lower()
        if command == "#nexus":
            continue
        if command == "begin":
            block, translation = Block(document, parser.label(_WORD).lower()), {}
            parser.expect(";")
        elif command in ("end", "endblock"):
            block = Block(document)
            _skip_command(parser)
        elif command in ("tree", "utree") and block.kind in ("trees", ""):
            taxa.note_tree()
            yield _tree(parser, translation, taxa, block.link, unrooted=command == "utree")
        elif command == "translate" and block.kind in ("trees", ""):
            translation = _translation(parser)
        elif command == "taxlabels":
            block.labels = _taxon_labels(parser)
            taxa.add(block)
        elif not block.kind and parser.text[start] != ";":
            parser.take(re.compile(r"[^\n]*+"))
            document.skipped.append((start, parser.position))
        elif command == "title":
            block.title = " ".join(_words_of_command(parser))
        elif command == "link":
            words = _words_of_command(parser)
            links = (title for key, title in pairwise(words) if key.lower() in ("taxa", "taxon"))
            block.link = next(links, block.link)
        else:
            rest = parser.position
            _skip_command(parser)
            if command in ("dimensions", "format"):
                block.settings += _bare_text_since(parser, rest).lower()
            elif command == "matrix" and block.kind in ("data", "characters"):
                block.matrix = rest, parser.position
                taxa.add(block)
            elif block.kind == "trees" and "(" in _bare_text_since(parser, rest):
                document.skipped.append((start, parser.position))
    if block.kind:
        document.warn(f"the {block.kind.upper()} block has no END; is the file cut short?")


def _bare_text_since(parser: newick.Parser, start: int) -> str:
    return newick.without_quotes_and_comments(parser.text[start : parser.position])


def _words_of_command(parser: newick.Parser) -> list[str]:
    """Read the rest of a command as words, without quotes or comments. Any text is accepted."""
    start = parser.position
    _skip_command(parser)
    found = re.findall(
        r"""\[[^\]]*+\]|'((?:[^']|'')*+)'|"([^"]*+)"|([^\s=,;\[]++)""",
        parser.text[start : parser.position],
    )
    return [word for groups in found if (word := "".join(groups))]


def _skip_command(parser: newick.Parser) -> None:
    while parser.peek() not in ";":
        parser.take(_IGNORED)
    parser.position += len(parser.peek())


def _tree(
    parser: newick.Parser, translation: dict[str, str], taxa: Taxa, link: str, unrooted: bool
) -> Tree:
    """Read the rest of a TREE command, and replace keys and numbers by the names of their taxa."""
    if parser.peek() == "*":
        parser.position += 1
    title = parser.label(_TREE_NAME)
    parser.expect("=")
    unrooted = unrooted or parser.marked_unrooted()
    if parser.skip_unwanted(title):
        return Unread(title)
    start = parser.position
    parents, labels = parser.tree()
    inner, numbered = set(parents), None
    for node, label in enumerate(labels):
        if label in translation:
            # A number on an inner node is a support value, not a taxon.
            if node not in inner or not _NUMBER.fullmatch(label):
                labels[node] = translation[label]
        elif label.isdigit() and node not in inner:
            numbered = taxa.by_number(link, start) if numbered is None else numbered
            labels[node] = numbered.get(label, label)
    return Tree(parents, labels, title=title, root_assumed=unrooted)


def _translation(parser: newick.Parser) -> dict[str, str]:
    table: dict[str, str] = {}
    while parser.peek() != ";":
        start = parser.position
        key, taxon = parser.label(_WORD), parser.label(_WORD)
        if not key or not taxon:
            raise parser.document.error(start, "TRANSLATE needs a key and a name here")
        if table.setdefault(key, taxon) != taxon:
            raise parser.document.error(start, f"TRANSLATE gives {brief(key)} two names")
        if parser.peek() != ";":
            parser.expect(",")
    parser.position += 1
    return table


def _taxon_labels(parser: newick.Parser) -> list[str]:
    names = []
    while parser.peek() not in ";":
        start = parser.position
        name = parser.label(re.compile(r"[^\s,;\[]*+"))
        if parser.position == start:
            parser.position += 1
        else:
            names.append(name)
    parser.expect(";")
    return names
