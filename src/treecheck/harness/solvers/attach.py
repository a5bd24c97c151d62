"""Chooses the kind of `Solver` for each function or command that the user gave."""

from __future__ import annotations

import sys
from dataclasses import replace
from importlib.machinery import PathFinder
from typing import Any

from treecheck.harness.plan import Plan
from treecheck.harness.solvers.base import Solver
from treecheck.harness.solvers.commands import LineSolver
from treecheck.harness.solvers.files import FileSolver
from treecheck.harness.solvers.functions import Function
from treecheck.harness.solvers.identity import own_modules
from treecheck.harness.solvers.imported import FunctionSolver
from treecheck.harness.solvers.inline import InlineSolver
from treecheck.model import InputError
from treecheck.solving.blame import OUR_NAMES


def solvers_of(plan: Plan, inline: Function | None = None) -> list[Solver]:
    solvers: list[Solver] = [FunctionSolver(address, plan) for address in plan.attached.solver]
    solvers += [
        (FileSolver if plan.attached.runs_once_a_case(c) else LineSolver)(c, plan)
        for c in plan.attached.solver_cmd
    ]
    return solvers if inline is None else [InlineSolver(inline, plan), *solvers]


def with_function(plan: Plan, function: Function) -> tuple[Plan, Function | None]:
    """Add a function object to the plan as a solver.

    If a child process that imports it gets the same function, it will run in child processes, and
    this returns (plan, None). Otherwise it returns (plan, function), to be run in this process.
    """
    name = _address(function)
    if name:
        from treecheck.harness.solvers.fingerprint import fingerprint

        modules = {key: file for key, file in own_modules().items() if "." not in key}
        held = {"fingerprint": fingerprint(function), "modules": modules}
        apart = replace(plan, attached=replace(plan.attached, solver=(name,)), held=held)
        trial = FunctionSolver(name, apart)
        try:
            trial.start()
            return apart, None
        except InputError:
            pass
        finally:
            trial.close()
    name = name or str(getattr(function, "__name__", "solver"))
    taken = name in (*OUR_NAMES, *plan.attached.solver_cmd)
    return replace(plan, inline=f"your {name}" if taken else name), function


def _address(function: Any) -> str | None:
    """The `module:name` or `file.py:name` by which another process could import it, or None."""
    module = sys.modules.get(getattr(function, "__module__", ""))
    name, file = getattr(function, "__name__", ""), getattr(module, "__file__", None)
    if not module or not file or module.__name__ == "__main__":
        return None
    if getattr(module, name, None) is not function:
        return None
    top, dot, _ = module.__name__.partition(".")
    in_package = dot and getattr(sys.modules.get(top), "__file__", None)
    return f"{module.__name__ if in_package or PathFinder.find_spec(top) else file}:{name}"
