"""From the keywords of `check`, `fuzz` and `exhaust` to a Plan."""

from __future__ import annotations

import os
import sys
from contextlib import closing
from dataclasses import replace
from typing import Any

from treecheck.generators.bounds import SETTINGS
from treecheck.generators.space import Space
from treecheck.harness.attachment import Attachment
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.attach import solvers_of, with_function
from treecheck.harness.solvers.commands import warn_of_unstated_variants
from treecheck.harness.solvers.functions import Function
from treecheck.harness.support import Support, widest
from treecheck.kernel.process import Kernel
from treecheck.model import BASIC, UNORDERED, InputError, Options, Scope
from treecheck.model.declared import checked, declared, listed
from treecheck.model.questions import AXES, as_option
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
    answered = _answered()
    # A stored case that no engine takes is kept, so that it shows as unconfirmed.
    everything = every_question() if command == "check" else answered
    # An engine that the user names may not take every question. So, like a solver, it gets only the
    # unordered questions unless others are asked for.
    asks_for_more = set(listed(given.get("problem"))) - {None, "all", *UNORDERED.problem}
    unordered_only = given.get("engines") and not has_solver and not asks_for_more
    said_all = tuple(axis for axis in AXES if "all" in listed(given.get(axis)))
    if not (has_solver or unordered_only):
        for axis in said_all:
            named = [name for name in listed(given[axis]) if name != "all"]
            given = given | {axis: [*getattr(answered, axis), *named]}
    support = checked(Support, given, said_all=said_all)
    support.require_defined()
    # A solver's own `supports` narrows this later. `exhaust` is long enough with the basic cases.
    basic = command == "exhaust" and not has_solver
    if basic:
        default = BASIC
    elif unordered_only and command == "fuzz":
        default = UNORDERED
    else:
        default = every_question() if has_solver else everything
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


def _answered() -> Scope:
    """On each axis, the names that some engine takes."""
    scopes = [scope for engine in ENGINES.values() for scope in engine.methods]
    names = (
        tuple(name for name in rows if any(name in getattr(scope, axis) for scope in scopes))
        for axis, rows in AXES.items()
    )
    return Scope((), (), ()).but(**dict(zip(AXES, names, strict=True)))


def unanswerable(plan: Plan, supports: list[Support]) -> list[str]:
    """As flags, whatever the user or a solver asks for and no engine takes."""
    answered = _answered()
    asked = [each.scope(answered) for each in supports or [plan.support]]
    return [
        as_option(axis, name)
        for axis, rows in AXES.items()
        for name in rows
        if name not in getattr(answered, axis) and any(name in getattr(s, axis) for s in asked)
    ]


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
    for support in supports:
        support.require_agreement()
    scopes = [support.scope(BASIC) for support in supports]
    taken = {variant for support in supports for variant in support.variants(BASIC)}
    variants = tuple(variant for variant in plan.space.variants if variant in taken)
    if not variants:
        raise InputError("the solver declares none of the chosen variants")
    for key in SETTINGS:
        if len({getattr(support, key) for support in supports}) > 1:
            raise InputError(f"the solvers declare different values of {key}; run them apart")
    features = tuple(name for scope in scopes for name in scope.features)
    space = Space(variants, features, widest(supports), plan.families)
    warn_of_unstated_variants(plan, variants)
    return replace(plan, space=space), supports
