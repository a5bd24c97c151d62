"""What an OK says nothing about."""

from __future__ import annotations

from treecheck.harness.judging.tally import Tally
from treecheck.harness.plan import Plan
from treecheck.model import FEATURES
from treecheck.model.questions import AXES


def never_tried(plan: Plan, tally: Tally) -> list[str]:
    """Each with the option that would try it, where there is one."""

    def most(measure: str) -> int:
        return min(tally.peaks[name, measure] for name in plan.solvers)

    untried = []
    if plan.space.bounds.numbering != "any":
        untried.append("a root other than 0 or a child before its parent (--numbering any)")
    least = f"under {plan.space.bounds.min_nodes:,} or " * (plan.space.bounds.min_nodes > 1)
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
        for word in variant.split() * bool(row["decided"])
    }
    decided.update(name for name in FEATURES if most(name))
    for option, names in AXES.items():
        if missing := [name for name in names if name not in decided]:
            untried.append(f"--{option} {','.join(missing)}")
    return untried
