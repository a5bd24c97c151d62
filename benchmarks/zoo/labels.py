"""Faults in reading and comparing labels."""

import unicodedata
import zlib

from treecheck.model import Tree

from .register import LABELLED, case, star, wrong
from .solver import Solver


def nodes(wanted, found, variant="exact"):
    """One node against one node."""
    return case(Tree([-1], [wanted]), Tree([-1], [found]), variant)


@wrong(nodes("a", "A"), labels=LABELLED)
class FoldsCase(Solver):
    """Compares labels in lower case."""

    def read(self, label):
        return label.lower()


@wrong(nodes("", " "), labels=LABELLED)
class Trims(Solver):
    """Strips white space from labels."""

    def read(self, label):
        return label.strip()


@wrong(nodes("\xe9", "e\u0301"), labels=LABELLED)
class Normalises(Solver):
    """Brings labels to Unicode's composed form."""

    def read(self, label):
        return unicodedata.normalize("NFC", label)


@wrong(nodes("a" * 255, "a" * 256), labels=LABELLED)
class Truncates(Solver):
    """Keeps 255 characters of a label."""

    def read(self, label):
        return label[:255]


@wrong(nodes("plumless", "buckeroo"), labels=LABELLED)
class Checksums(Solver):
    """Compares the labels' CRC-32."""

    def read(self, label):
        return label and zlib.crc32(label.encode())


@wrong(nodes("*", "", "wildcard"), labels="wildcard")
class StarIsWild(Solver):
    """Also takes * for a wildcard."""

    def labels_fit(self, u, v):
        return self.pattern.labels[u] == "*" or super().labels_fit(u, v)


@wrong(nodes("a", "", "wildcard"), labels=LABELLED)
class WildBothWays(Solver):
    """Takes an empty host label for a wildcard too."""

    def labels_fit(self, u, v):
        return (self.rule == "wildcard" and not self.host.labels[v]) or super().labels_fit(u, v)


@wrong(
    case(Tree([-1], ["0"]), Tree(star(255), map(str, range(1, 257))), "anywhere exact"),
    labels="exact",
)
class ByteCodes(Solver):
    """Numbers the labels as it meets them, in a byte."""

    def __init__(self, instance):
        super().__init__(instance)
        labels = dict.fromkeys(self.pattern.labels + self.host.labels)
        self.codes = {label: code % 256 for code, label in enumerate(labels)}

    def read(self, label):
        return self.codes[label]
