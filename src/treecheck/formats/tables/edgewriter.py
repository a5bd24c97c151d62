"""Writing edge lists: a parent and a child on each row, from the root down."""

from __future__ import annotations

import csv
import re
from itertools import compress
from unicodedata import is_normalized

from treecheck.formats.assembly.cells import is_null
from treecheck.formats.assembly.edges import written_names
from treecheck.formats.assembly.headings import edge_ends, parent_rank
from treecheck.formats.tables.rows import as_text
from treecheck.formats.text.files import warn
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief


def write(tree: Tree) -> str:
    def usable(name: str) -> bool:
        return (
            name.isprintable()
            and _fits(name)
            and not (any(edge_ends([name])) or parent_rank(name) or is_null(name))
            and bool(re.fullmatch(r"[^\s,;|\"'#%{/`-][^\s,;|\"]*", name))
        )

    names = written_names(tree, usable)
    edges = [f"{names[tree.parents[node]]} {names[node]}\n" for node in tree.order[1:]]
    return "".join(edges) or names[0] + "\n"


def write_csv(tree: Tree, separator: str = ",") -> str:
    def cell(text: str) -> str:
        text = as_text(text)
        plain = not re.search(r'[\t\n,;|"\ufeff\x1a]|\A[#%/]', text)
        return text if plain else '"' + text.replace('"', '""') + '"'

    names = written_names(tree, lambda name: name and _fits(name))
    edges = tree.edge_labels or ()
    for label in (*tree.labels, *edges):
        if label != label.strip() or len(label) >= csv.field_size_limit():
            raise InputError(f"the label {brief(label)} is too long or has a blank at one end")
    if formula := next(
        (text for text in (*names, *tree.labels, *edges) if as_text(text) != text), None
    ):
        warn(f"cells such as {brief(formula)} get an apostrophe, or a spreadsheet would run them")
    rows = [["parent", "child", "label", "edge_label"]]
    # The root needs a row of its own only to be labelled, or to be there at all.
    for node in tree.order[
        0 if len(tree) == 1 or tree.labels[tree.root] or is_null(names[tree.root]) else 1 :
    ]:
        parent = "" if node == tree.root else names[tree.parents[node]]
        rows.append([parent, names[node], tree.labels[node], edges[node] if edges else ""])
    used = (True, True, tree.labelled, bool(edges))
    return "".join(separator.join(map(cell, compress(row, used))) + "\n" for row in rows)


def write_tsv(tree: Tree) -> str:
    return write_csv(tree, "\t")


def _fits(name: str) -> bool:
    """Whether reading would leave the name as it is."""
    return (
        name == name.strip() and is_normalized("NFC", name) and len(name) < csv.field_size_limit()
    )
