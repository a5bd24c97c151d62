"""When two shrunk findings look like one bug, so that only the simpler is shown."""

from __future__ import annotations

import re

from treecheck.generators.numbering import is_top_down
from treecheck.harness.solvers.history import history_of
from treecheck.solving.blame import Finding

_ODD = (r"(?s)\A.{16}", r"[A-Z]", r"\A[-+.0-9]", r"\s", r"[^\x00-\x7f]", r"[!-/:-@\[-`{-~]")
# One bug has many local minima, and the more so above this many nodes.
_SMALL = 12


def covers(simpler: Finding, other: Finding) -> bool:
    """They fail alike, at about one size, and no edit cures each of them but not the other."""
    if _marks(simpler) != _marks(other):
        return False
    one, two = simpler.instance, other.instance
    if (one.pattern, one.host) == (two.pattern, two.host):
        return True
    variants = " ".join(one.variant), " ".join(two.variant)
    either = variants[1] in simpler.fails_in or variants[0] in other.fails_in
    nodes, cures, others = simpler.nodes(), set(simpler.cures), set(other.cures)
    if not (one.variant == two.variant or either or cures & others):
        return False
    if other.nodes() > (2 * nodes if nodes > _SMALL or cures & others else nodes + 1 + nodes // 2):
        return False
    return cures <= others or others <= cures or len(cures ^ others) <= len(cures & others)


def _marks(finding: Finding) -> tuple[object, ...]:
    instance = finding.instance
    trees = instance.pattern, instance.host
    compared = trees if instance.rule.compares else ()
    labels = {label for tree in compared for label in (*tree.labels, *(tree.edge_labels or ()))}
    return (
        finding.symptom,
        [odd for odd in _ODD if any(re.search(odd, label) for label in labels)],
        instance.features,
        all(map(is_top_down, trees)),
        bool(history_of(instance)),
    )
