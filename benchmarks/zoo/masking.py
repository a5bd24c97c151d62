"""Solvers with a frequent and a rare fault that give the same wrong answer."""

from .labels import Truncates
from .limits import Mask64
from .matching import FirstFit
from .modes import SkipsRootLabel
from .register import wrong

ROOT = {"problem": "embed", "mode": "root", "labels": "exact"}


@wrong(faults=(FirstFit, Mask64), **ROOT)
class GreedyHidesMask(Mask64.solver, FirstFit.solver):
    """Says no wrongly: often as it is greedy, and seldom as it sees only 64 places."""


@wrong(faults=(SkipsRootLabel, Truncates), **ROOT)
class RootHidesTruncation(SkipsRootLabel.solver, Truncates.solver):
    """Says yes wrongly: often as it skips the root's label, and seldom as it cuts labels short."""
