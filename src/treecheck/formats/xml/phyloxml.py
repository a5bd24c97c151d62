"""phyloXML: each <phylogeny> is a tree of nested <clade> elements."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.assembly.edges import require_label, warn_of_no_edge_label
from treecheck.formats.text.document import Document
from treecheck.formats.xml.parser import FALSE, Attributes, Parser
from treecheck.model import Tree
from treecheck.model.errors import brief

# The fields that may hold a clade's label, in order of preference.
_LABELS = (
    "name",
    *(f"taxonomy/{field}" for field in ("scientific_name", "code", "common_name", "id")),
    *(f"sequence/{field}" for field in ("name", "symbol", "gene_name", "accession")),
)
_SPACES = re.compile(r"[ \t\n\r]+")


def read(document: Document) -> Iterator[Tree]:
    reader = _Reader(document)
    yield from reader.trees()
    require_label(document.options.label_column, not reader.holding)


def _fields(asked: str) -> tuple[str, ...]:
    """The fields that --label-column or --edge-label may mean, in order of preference.

    For example, "code" may mean "taxonomy/code", and "taxonomy" any of its parts.
    """
    parts = (field for field in _LABELS if field.startswith(f"{asked}/"))
    if asked == "name":
        return (asked,)
    return (*parts, asked, f"taxonomy/{asked}", f"sequence/{asked}")


class _Reader(Parser):
    dialect, tree_element, node_elements = "phyloXML", "phylogeny", ("clade",)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        label, edge = self.options.label_column, self.options.edge_label
        self.holding = label is not None
        self.label_fields = _LABELS if label is None else _fields(label)
        self.edge_fields = () if edge is None else _fields(edge)
        self.wanted = {*self.label_fields, *self.edge_fields}
        #: (node, fields) for each open clade: its attributes, and the wanted fields read so far.
        self.open: list[tuple[int, Attributes]] = []
        #: The field whose text is being gathered.
        self.field = ""
        self._begin_tree({})

    def _begin_tree(self, attributes: Attributes) -> None:
        self.parents: list[int] = []
        self.labels: list[str] = []
        self.edge_labels: list[str] = []
        self.title = attributes.get("name", "")
        self.unrooted = attributes.get("rooted", "").strip().lower() in FALSE
        self.warned_of_relation = False

    def start(self, tag: str, attributes: Attributes) -> None:
        name, above = self.enter(tag, attributes)
        if name == "clade":
            self._begin_clade(above, attributes)
        elif name == "phylogeny":
            if len(self.path) != 3:
                self.misplaced()
            self._begin_tree(attributes)
        elif name.lower() in ("clade", "phylogeny", ":clade", ":phylogeny"):
            self.warn(f"skipped {brief(tag)}, which is not an element of phyloXML")
        elif name == "clade_relation":
            self._warn_of_relation(attributes)
        elif above == "phylogeny" and name == "name":
            self.gather()
        elif self.open and not self.gathering:
            if above == "clade":
                field = attributes.get("ref", name) if name == "property" else name
            else:
                field = f"{above}/{name}" if self.path[-3] == "clade" else ""
            # <taxonomy> and <sequence> have no text, and gathering them would skip their children.
            if field in self.wanted and name not in ("taxonomy", "sequence"):
                self.field = field
                self.gather()

    def _begin_clade(self, above: str, attributes: Attributes) -> None:
        if above not in ("clade", "phylogeny"):
            self.misplaced()
        if self.parents and not self.open:
            self.refuse("not a tree: this <phylogeny> has a second <clade> at its top")
        node = len(self.parents)
        parent, _ = self.open[-1] if self.open else (-1, None)
        self.parents.append(parent)
        self.labels.append("")
        self.edge_labels.append("")
        self.open.append((node, attributes))

    def _warn_of_relation(self, attributes: Attributes) -> None:
        if not self.warned_of_relation:
            self.warned_of_relation = True
            ends = " and ".join(brief(attributes.get(f"id_ref_{end}", "")) for end in (0, 1))
            which = f"the phylogeny {brief(self.title)}" if self.title else "this phylogeny"
            self.warn(
                f"{which} may be a network: a <clade_relation> joins {ends}. "
                "Only the nesting of its clades is read"
            )

    def end(self, tag: str) -> None:
        if self.gathering == len(self.path):
            # These fields have XML Schema's type "token", in which white space is collapsed.
            text = _SPACES.sub(" ", self.gathered()).strip(" ")
            if not self.open:
                self.title = text
            else:
                _, fields = self.open[-1]
                if not fields.get(self.field):
                    fields[self.field] = text
        name = self.path.pop()
        if name == "clade":
            node, fields = self.open.pop()
            if fields:
                self.labels[node] = next(filter(None, map(fields.get, self.label_fields)), "")
                self.edge_labels[node] = next(filter(None, map(fields.get, self.edge_fields)), "")
        elif name == "phylogeny":
            self._end_tree()

    def _end_tree(self) -> None:
        if not self.parents:
            self.warn("skipped a <phylogeny> with no <clade>; it has no index for --tree")
            return
        edges = ["", *self.edge_labels[1:]] if self.edge_fields else None
        if edges and edges[1:] and not any(edges):
            warn_of_no_edge_label(self.options.edge_label)
        tree = Tree(
            self.parents,
            self.labels,
            edge_labels=edges,
            title=self.title,
            root_assumed=self.unrooted,
        )
        self.holding = self.holding and not tree.labelled
        self.ready.append(tree)
