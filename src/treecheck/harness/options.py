"""From the keywords of `check`, `fuzz` and `exhaust` to a Plan."""

from __future__ import annotations

import os
import sys
from contextlib import closing
from dataclasses import replace
from typing import Any

from treecheck.generators.bounds import IMPOSED
from treecheck.generators.space import Space
from treecheck.harness.attachment import Attachment
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.attach import solvers_of, with_function
from treecheck.harness.solvers.commands import warn_of_unstated_variants
from treecheck.harness.solvers.functions import Function
from treecheck.harness.support import Support, widest
from treecheck.kernel.process import Kernel
from treecheck.model import BASIC, UNORDERED, InputError, Options
from treecheck.model.declared import checked, declared, listed
from treecheck.model.questions import AXES
from treecheck.model.scopes import every_question
from treecheck.solving.engines import ENGINES, checked_options

#: The dataclasses that declare the options of a run, under their headings in --help.
GROUPS = {
    "the run": Plan,
    "the cases (by default a solver gets only embed and common, and no regex or features)": Support,
    "your solver": Attachment,
    "engines": Options,
}
# A certificate settles each case, so the oracles would only slow the search in a user's solver.
ENGINES_BESIDE_A_SOLVER = ("fast", "reference")


def make_plan(command: str, given: dict[str, Any]) -> tuple[Plan, Function | None]:
    """Check the keywords `given` to `command`, and build the plan.

    Also returns the solver function if it must run in this process, because no other process could
    import it, and otherwise None.
    """
    for key in set(given).difference(*(declared(group, command) for group in GROUPS.values())):
        raise TypeError(f"{command}() got an unexpected keyword argument {key!r}")
    function = given["solver"] if callable(given.get("solver")) else None
    attached = checked(Attachment, given | {"solver": None} if function else given)
    attached.require_consistent(has_function=function is not None)
    has_solver = bool(function or attached.solver or attached.solver_cmd)
    if not has_solver and given.get("numbering") is None:
        given = given | {"numbering": "any"}
    # An engine that the user names may not take every question. So, like a solver, it gets only the
    # unordered questions unless others are asked for.
    unordered_only = (
        given.get("engines") and not has_solver and "distance" not in listed(given.get("problem"))
    )
    if not (has_solver or unordered_only):
        given = given | {key: tuple(AXES[key]) for key in AXES if "all" in listed(given.get(key))}
    support = checked(Support, given)
    support.require_defined()
    # A solver's own `supports` narrows this later. `exhaust` is long enough with the basic cases.
    basic = command == "exhaust" and not has_solver
    if basic:
        default = BASIC
    elif unordered_only and command == "fuzz":
        default = UNORDERED
    else:
        default = every_question()
    variants, features = support.variants(default, not basic), support.scope(default).features
    plan = checked(
        Plan,
        given,
        command=command,
        options=checked_options(**vars(checked(Options, given))),
        attached=attached,
        support=support,
        directory=os.getcwd(),
        path=list(map(os.path.abspath, sys.path)) if function or attached.solver else [],
    )
    if plan.options.kernel:
        with closing(Kernel()) as kernel:
            kernel.start()  # A missing or wrong kernel is a usage error, so find out now.
    beside = ENGINES_BESIDE_A_SOLVER[:1] if plan.require_all else ENGINES_BESIDE_A_SOLVER
    plan = replace(
        plan,
        space=Space(variants, features, support, plan.families),
        reserve=beside[1:] if has_solver and not plan.engines else (),
        stood_in_for=beside if has_solver and not plan.engines else (),
        engines=plan.engines or (beside if has_solver else tuple(ENGINES)),
    )
    return with_function(plan, function) if function else (plan, None)


def within_support(plan: Plan, inline: Function | None) -> tuple[Plan, list[Support]]:
    """Load each solver once, and narrow the plan to the cases that at least one of them takes.

    Returns that plan, with the digests of the solvers' code, and what each solver supports.
    """
    solvers, sources = solvers_of(plan, inline), {}
    for solver in solvers:
        try:
            solver.start()
            sources[solver.name] = solver.sources()
        finally:
            solver.close()
    plan, supports = replace(plan, sources=sources), [solver.support for solver in solvers]
    if not solvers or plan.command == "check":
        return plan, supports
    scopes = [support.scope(BASIC) for support in supports]
    taken = {variant for support in supports for variant in support.variants(BASIC)}
    variants = tuple(variant for variant in plan.space.variants if variant in taken)
    if not variants:
        raise InputError("the solver declares none of the chosen variants")
    for key in IMPOSED:
        if len({getattr(support, key) for support in supports}) > 1:
            raise InputError(f"the solvers declare different values of {key}; run them apart")
    features = tuple(name for scope in scopes for name in scope.features)
    space = Space(variants, features, widest(supports), plan.families)
    warn_of_unstated_variants(plan, variants)
    return replace(plan, space=space), supports
