"""Solvers with a frequent and a rare fault that give the same wrong answer."""

from .labels import Truncates
from .limits import Mask64
from .matching import FirstFit, OneSwap
from .modes import SkipsRootLabel
from .phases import TwoPhases
from .register import wrong
from .shortcuts import LeavesCountedApart
from .solver import Solver

ROOT = {"problem": "embed", "mode": "root", "labels": "exact"}


@wrong(faults=(FirstFit, Mask64), **ROOT)
class GreedyHidesMask(Mask64.solver, FirstFit.solver):
    """Says no wrongly: often as it is greedy, and seldom as it sees only 64 places."""


@wrong(faults=(SkipsRootLabel, Truncates), **ROOT)
class RootHidesTruncation(SkipsRootLabel.solver, Truncates.solver):
    """Says yes wrongly: often as it skips the root's label, and seldom as it cuts labels short."""


@wrong(**ROOT)
class NeedsSpareNode(Solver):
    """Says no whenever the trees have one size."""

    def answer(self):
        return len(self.pattern) != len(self.host) and super().answer()


@wrong(faults=(NeedsSpareNode, OneSwap), **ROOT)
class SizesHideOneSwap(NeedsSpareNode.solver, OneSwap.solver):
    """Says no wrongly: on all equal sizes, and seldom as its augmenting paths have one step."""


@wrong(faults=(NeedsSpareNode, FirstFit), **ROOT)
class SizesHideGreed(NeedsSpareNode.solver, FirstFit.solver):
    """Says no wrongly: on all equal sizes, and less often as it is greedy."""


@wrong(faults=(NeedsSpareNode, Mask64), **ROOT)
class SizesHideMask(NeedsSpareNode.solver, Mask64.solver):
    """Says no wrongly: on all equal sizes, and seldom as it sees only 64 places."""


@wrong(faults=(NeedsSpareNode, TwoPhases), **ROOT)
class SizesHidePhases(NeedsSpareNode.solver, TwoPhases.solver):
    """Says no wrongly: on all equal sizes, and seldom as it stops after two phases."""


@wrong(faults=(SkipsRootLabel, LeavesCountedApart), **ROOT)
class RootHidesLeaves(SkipsRootLabel.solver, LeavesCountedApart.solver):
    """Says yes wrongly: often as it skips the root's label, and seldom as it uses a place twice."""
