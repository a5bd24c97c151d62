"""The settings that `check`, `fuzz` and `exhaust` share, checked and turned into a Plan."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, TypedDict

from treecheck.harness.judging.run import Run
from treecheck.harness.plan import FileProtocol, Plan
from treecheck.harness.solvers.functions import Function
from treecheck.harness.solvers.kinds import takes_files
from treecheck.model import LABEL_RULES, MODES, PROBLEMS, InputError, Options
from treecheck.model.errors import require_choice
from treecheck.solving.engines import ENGINES, checked_options

Names = str | Sequence[str] | None

# A certificate settles each case, so the oracles would only slow the search in a user's solver.
ENGINES_BESIDE_A_SOLVER = ["fast", "reference"]


class Settings(TypedDict, total=False):
    """Each is the command-line option of the same name. None stands for the default."""

    engines: Names
    solver: Names | Function
    solver_cmd: Names
    solver_format: str | None
    solver_yes: str | None
    solver_no: str | None
    solver_size: str | None
    problem: Names
    mode: Names
    labels: Names
    max_nodes: int | None
    timeout: float | None
    seed: int
    prune: bool
    sat_solver: str
    drat: bool
    max_variables: int
    jobs: int | None
    scheduler: str | None
    shard: str | None
    out: str | os.PathLike[str] | None
    resume: bool
    fail_fast: bool
    shrink_budget: int | None
    progress: Callable[[Run, int], None] | None


def make_plan(command: str, settings: Settings) -> tuple[Plan, Function | None]:
    """The plan, and the solver to call in this process if no other could import it."""
    for key in settings.keys() - Settings.__annotations__.keys():
        raise TypeError(f"{command}() got an unexpected keyword argument {key!r}")
    given: dict[str, Any] = {key: value for key, value in settings.items() if value is not None}
    for key in ("jobs", "max_nodes"):
        if given.get(key, 1) < 1:
            raise InputError(f"{key} must be at least 1")
    solver, inline = given.get("solver", []), None
    if callable(solver):
        address = _address(solver)
        solver, inline = (address, None) if address else ([], solver)
    functions, commands = _listed(solver), _listed(given.get("solver_cmd", []))
    for name in set(commands).intersection(ENGINES):
        raise InputError(f"--solver-cmd {name}: that is an engine's name; write a path")

    default = ENGINES_BESIDE_A_SOLVER if functions or commands or inline else list(ENGINES)
    axes = (("problem", PROBLEMS), ("mode", MODES), ("labels", LABEL_RULES))
    problems, modes, rules = (_chosen(key, given.get(key, names), names) for key, names in axes)
    plan = Plan(
        command,
        _chosen("engine", given.get("engines", default), list(ENGINES)),
        checked_options(**{key: given[key] for key in vars(Options()) if key in given}),
        functions,
        commands,
        _file_protocol(given, commands),
        os.getcwd(),
        [entry for entry in sys.path if entry] if functions else [],
        list(product(problems, modes, rules)),
        given.get("max_nodes"),
        shard=_shard(given.get("shard", "1/1")),
        shrink_calls=given.get("shrink_budget", Plan.shrink_calls),
    )
    return plan, inline


def _listed(names: str | Sequence[str]) -> list[str]:
    return list(dict.fromkeys([names] if isinstance(names, str) else names))


def _chosen(what: str, given: str | Sequence[str], choices: Sequence[str]) -> list[str]:
    names = [name.strip() for name in given.split(",")] if isinstance(given, str) else list(given)
    if names == ["all"]:
        return list(choices)
    for name in names or [""]:
        require_choice(what, name, choices)
    return [name for name in choices if name in names]


def _address(function: Any) -> str | None:
    """How another process would import a function, if it could."""
    module = sys.modules.get(getattr(function, "__module__", ""))
    name, file = getattr(function, "__name__", ""), getattr(module, "__file__", None)
    if not module or not file or module.__name__ == "__main__":
        return None
    if getattr(module, name, None) is not function:
        return None
    from importlib.machinery import PathFinder

    on_path = PathFinder.find_spec(module.__name__.partition(".")[0])
    return f"{module.__name__ if on_path else file}:{name}"


def _file_protocol(given: dict[str, Any], commands: list[str]) -> FileProtocol:
    fields = {
        key: given[f"solver_{key}"] for key in vars(FileProtocol()) if f"solver_{key}" in given
    }
    for command in commands:
        if ("{pattern}" in command) != ("{host}" in command):
            raise InputError("--solver-cmd: give both {pattern} and {host}, or neither")
    if fields and not any(map(takes_files, commands)):
        raise InputError(
            f"--solver-{min(fields)} needs a --solver-cmd with {{pattern}} and {{host}}"
        )
    for key, value in fields.items():
        try:
            if key == "format":
                from treecheck.formats.trees import format_tree
                from treecheck.model import Tree

                format_tree(Tree([-1, 0]), value)
            else:
                re.compile(value)
        except (re.error, InputError) as error:
            raise InputError(f"--solver-{key}: {error}") from None
    return FileProtocol(**fields)


def _shard(text: str) -> tuple[int, int]:
    """Shards may be counted from 0 or from 1: N/N is 0/N."""
    found = re.fullmatch(r"([0-9]{1,9})/([1-9][0-9]{0,8})", text)
    if not found or int(found[1]) > int(found[2]):
        raise InputError(f"--shard: write I/N with I from 1 to N, not {text!r}")
    return int(found[1]) % int(found[2]), int(found[2])
