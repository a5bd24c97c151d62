"""The "Never tried" line: the kinds of input that a run which ended OK did not test."""

from __future__ import annotations

from treecheck.harness.judging.tally import Tally
from treecheck.harness.plan import Plan
from treecheck.model import FEATURES
from treecheck.model.questions import AXES


def never_tried(plan: Plan, tally: Tally) -> list[str]:
    """A phrase for each kind of input that was not tested, with any option that would test it."""

    def most(measure: str) -> int:
        """The largest value of this measure that every solver reached."""
        return min(tally.peaks[name, measure] for name in plan.solvers)

    untried = []
    if plan.space.bounds.numbering != "any":
        untried.append("a root other than 0 or a child before its parent (--numbering any)")
    min_nodes = plan.space.bounds.min_nodes
    least = f"under {min_nodes:,} or " if min_nodes > 1 else ""
    untried.append(f"sizes {least}over {most('decided'):,} nodes")
    untried.append(f"degrees over {most('degree'):,}")
    if most("calls") < 1 << 16 and plan.has_long_lived_solver:
        untried.append("65,536 tiny calls in a row")
    if plan.space.bounds.equal_sizes:
        untried.append("trees of different sizes")
    if plan.space.bounds.alphabet:
        untried.append("labels outside the alphabet")
    decided = {
        word
        for name in plan.solvers
        for variant, row in tally.table(f"variants of {name}", ["decided"]).items()
        if row["decided"]
        for word in variant.split()
    }
    decided.update(name for name in FEATURES if most(name))
    for option, names in AXES.items():
        if missing := [name for name in names if name not in decided]:
            untried.append(f"--{option} {','.join(missing)}")
    return untried
