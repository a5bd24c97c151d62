"""A heuristic for whether two shrunk findings are one bug, so that only the simpler is shown."""

from __future__ import annotations

import re

from treecheck.generators.editing import is_top_down
from treecheck.harness.solvers.history import history_of
from treecheck.model import Instance
from treecheck.model.keys import COLUMNS, LABELS
from treecheck.model.questions import KEYS
from treecheck.solving.blame import Finding

# Labels that may trigger a bug of their own: long, upper-case, number-like, or with white space,
# non-ASCII characters or punctuation.
_ODD_LABELS = (r"(?s)\A.{16}", r"[A-Z]", r"\A[-+.0-9]", r"\s", r"[^\x00-\x7f]", r"[!-/:-@\[-`{-~]")
# Shrinking one bug can stop at many local minima. Above this many nodes their sizes vary more.
_SMALL = 12
ZERO = "zero"


def covers(simpler: Finding, other: Finding) -> bool:
    """Whether `other` looks like the same bug as `simpler`, and so need not be shown.

    They must have the same `_traits`. Then either their trees are equal, or all of these hold:

    - They share a variant in which they fail, or share a cure (see extra_shrinking.py).
    - `other` is at most twice as large, or about 1.5 times if `simpler` is small and no cure is
      shared.
    - One's cures include all the other's, or they share at least as many cures as they differ in.
    """
    if _traits(simpler) != _traits(other):
        return False
    one, two = simpler.instance, other.instance
    if (one.pattern, one.host) == (two.pattern, two.host):
        return True
    either = " ".join(two.variant) in simpler.fails_in or " ".join(one.variant) in other.fails_in
    nodes, cures, others = simpler.nodes(), set(simpler.cures), set(other.cures)
    if not (one.variant == two.variant or either or cures & others):
        return False
    if other.nodes() > (2 * nodes if nodes > _SMALL or cures & others else nodes + 1 + nodes // 2):
        return False
    return cures <= others or others <= cures or len(cures ^ others) <= len(cures & others)


def departures(instance: Instance) -> dict[str, str]:
    """For each part of a key's JSON value that is not the default: "zero", or else its type.

    For costs of 1,0,2 that is {"costs.insert": "zero", "costs.rename": "int"}.
    """
    found = {}
    for name, key in KEYS.items():
        value, default = key.to_json(getattr(instance, name)), key.to_json(key.default)
        if not (isinstance(value, dict) and isinstance(default, dict)):
            value, default = {"": value}, {"": default}
        for part, own in value.items():
            if own != default.get(part):
                found[f"{name}.{part}"] = ZERO if own == 0 else type(own).__name__
    return found


def _traits(finding: Finding) -> tuple[object, ...]:
    """What two findings of one bug must share: the symptom, the kinds of odd label, the features,
    how the keys depart from their defaults, whether parents are numbered first, and whether
    earlier calls are needed."""
    instance = finding.instance
    trees = instance.pattern, instance.host
    compared = trees if instance.rule.compares else ()
    labels = {
        label
        for tree in compared
        for name, values in tree.columns().items()
        if COLUMNS.get(name, LABELS).is_text
        for label in values
    }
    return (
        finding.symptom,
        [odd for odd in _ODD_LABELS if any(re.search(odd, label) for label in labels)],
        instance.features,
        departures(instance),
        all(map(is_top_down, trees)),
        bool(history_of(instance)),
    )
