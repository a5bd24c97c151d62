"""Writing edge lists: a parent and a child on each row, from the root down."""

from __future__ import annotations

import csv
import re
from itertools import compress
from unicodedata import is_normalized

from treecheck.formats.assembly.cells import is_null
from treecheck.formats.assembly.edges import written_names
from treecheck.formats.assembly.headings import edge_ends, parent_rank
from treecheck.formats.tables.rows import escape_formula
from treecheck.formats.text.files import warn
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief


def write(tree: Tree) -> str:
    def usable(name: str) -> bool:
        """Whether, unquoted, it reads back as a name and not as a heading, null or comment."""
        return (
            name.isprintable()
            and _survives_reading(name)
            and not (any(edge_ends([name])) or parent_rank(name) or is_null(name))
            and bool(re.fullmatch(r"[^\s,;|\"'#%{/`-][^\s,;|\"]*", name))
        )

    names = written_names(tree, usable)
    edges = [f"{names[tree.parents[node]]} {names[node]}\n" for node in tree.order[1:]]
    return "".join(edges) or names[0] + "\n"


def write_csv(tree: Tree, separator: str = ",") -> str:
    def cell(text: str) -> str:
        text = escape_formula(text)
        plain = not re.search(r'[\t\n,;|"\ufeff\x1a]|\A[#%/]', text)
        return text if plain else '"' + text.replace('"', '""') + '"'

    names = written_names(tree, lambda name: name and _survives_reading(name))
    edges = tree.edge_labels or ()
    for label in (*tree.labels, *edges):
        if label != label.strip() or len(label) >= csv.field_size_limit():
            raise InputError(f"the label {brief(label)} is too long or has a blank at one end")
    formulas = (text for text in (*names, *tree.labels, *edges) if escape_formula(text) != text)
    if formula := next(formulas, None):
        warn(f"cells such as {brief(formula)} get an apostrophe, or a spreadsheet would run them")
    rows = [["parent", "child", "label", "edge_label"]]
    # The root gets a row only if it is the sole node, has a label, or has a name such as NULL.
    root_has_row = len(tree) == 1 or tree.labels[tree.root] or is_null(names[tree.root])
    for node in tree.order if root_has_row else tree.order[1:]:
        parent = "" if node == tree.root else names[tree.parents[node]]
        rows.append([parent, names[node], tree.labels[node], edges[node] if edges else ""])
    used = (True, True, tree.labelled, bool(edges))
    return "".join(separator.join(map(cell, compress(row, used))) + "\n" for row in rows)


def write_tsv(tree: Tree) -> str:
    return write_csv(tree, "\t")


def _survives_reading(name: str) -> bool:
    """Whether the name would be read back unchanged."""
    return (
        name == name.strip() and is_normalized("NFC", name) and len(name) < csv.field_size_limit()
    )
