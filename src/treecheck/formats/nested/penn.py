"""Penn Treebank: S-expressions in which quotes and semicolons are ordinary words."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.nested import sexpr
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief


def read(document: Document) -> Iterator[Tree]:
    return sexpr.parse(document, r"\s*+([()]|(?:{atom})++)", sexpr.unescape)


def write(tree: Tree) -> str:
    return sexpr.write_lists(tree, _spell)


def _spell(label: str, at_head: bool) -> str:
    if re.search(r"\s|\\\Z", label if at_head else re.sub(sexpr.NO_BREAK, "", label)):
        raise InputError(f"the label {brief(label)} needs quotes, which sexpr has and penn has not")
    return label.replace("(", "\\(").replace(")", "\\)")
