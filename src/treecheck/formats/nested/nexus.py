"""The TREES blocks of a NEXUS file. Other blocks are passed over, but for the list of taxa."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence

from treecheck.formats.nested import newick
from treecheck.formats.text.document import Document
from treecheck.model import Tree
from treecheck.model.errors import brief

_KEYWORD = re.compile(r"#?\w++")
_WORD = re.compile(r"[^\s,;=()\[\]]*+")
_TREE_NAME = re.compile(r"[^;=(\[\]]*+")
# A quote opens a string only at the start of a word: 5'UTR is one word.
_IGNORED = re.compile(
    r"""(?:'[^']*+'|"[^"]*+"|[^\s;\[][^\s;\[=,('"]*+(?:['"][^\s;\[]*+)?|\s++)*+"""
)
_NEEDS_QUOTES = re.compile(r"""[\s(),;:\[\]'"\ufeff{}/\\=*`+<>-]""")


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
    block = ""
    taxa: dict[str, str] = {}
    translation: dict[str, str] = {}
    while parser.peek():
        start = parser.position
        command = parser.take(_KEYWORD).lower()
        if command == "#nexus":
            continue
        if command == "begin":
            block, translation = parser.label(_WORD).lower(), {}
            parser.expect(";")
        elif command in ("end", "endblock"):
            block = ""
            _pass_command(parser)
        elif command in ("tree", "utree") and block in ("trees", ""):
            yield _tree(parser, ChainMap(translation, taxa), unrooted=command == "utree")
        elif command == "translate" and block in ("trees", ""):
            translation = _translation(parser)
        elif command == "taxlabels":
            taxa = _taxa(parser)
        elif not block and parser.text[start] != ";":
            parser.take(re.compile(r"[^\n]*+"))
            parser.document.skipped.append((start, parser.position))
        else:
            _pass_command(parser)
            if block == "trees" and "(" in newick.structure(parser.text[start : parser.position]):
                parser.document.skipped.append((start, parser.position))
    if block:
        parser.document.warn(f"the {block.upper()} block has no END; is the file cut short?")


def _pass_command(parser: newick.Parser) -> None:
    while parser.peek() not in ";":
        parser.take(_IGNORED)
    parser.position += len(parser.peek())


def _tree(parser: newick.Parser, translation: Mapping[str, str], unrooted: bool) -> Tree:
    if parser.peek() == "*":
        parser.position += 1
    title = parser.label(_TREE_NAME)
    parser.expect("=")
    unrooted = unrooted or parser.marked_unrooted()
    parents, labels = parser.tree()
    if translation:
        # A number on an inner node is a support value, not a taxon.
        inner = set(parents)
        labels = [
            label if node in inner else translation.get(label, label)
            for node, label in enumerate(labels)
        ]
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


def _taxa(parser: newick.Parser) -> dict[str, str]:
    """Without TRANSLATE, a leaf that is no taxon's name may be a taxon's number."""
    names = []
    while parser.peek() not in ";":
        start = parser.position
        name = parser.label(re.compile(r"[^\s,;\[]*+"))
        if parser.position == start:
            parser.position += 1
        else:
            names.append(name)
    parser.expect(";")
    return {str(number): name for number, name in enumerate(names, 1)} | {n: n for n in names}
