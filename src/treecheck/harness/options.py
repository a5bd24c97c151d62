"""The settings that `check`, `fuzz` and `exhaust` share, checked and turned into a Plan."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, TypedDict

from treecheck.generators.bounds import Bounds
from treecheck.harness.judging.run import Run
from treecheck.harness.plan import FileProtocol, Plan
from treecheck.harness.solvers.attach import with_function
from treecheck.harness.solvers.functions import Function
from treecheck.harness.solvers.support import BASIC, CHOICES, chosen
from treecheck.harness.solvers.template import require_template
from treecheck.model import InputError, Options
from treecheck.model.errors import require_choice
from treecheck.solving.blame import OUR_NAMES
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
    solver_input: str | None
    solver_base: int | None
    problem: Names
    mode: Names
    labels: Names
    features: Names
    max_nodes: int | None
    min_nodes: int | None
    max_degree: int | None
    alphabet: Names
    numbering: str | None
    one_sided: str | None
    timeout: float | None
    seed: int
    prune: bool
    table: bool
    sat_solver: str
    drat: bool
    max_variables: int
    jobs: int | None
    scheduler: str | None
    shard: str | None
    out: str | os.PathLike[str] | None
    resume: bool
    fail_fast: bool
    require_all: bool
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
    solver = given.get("solver", [])
    functions = [] if callable(solver) else _listed(solver)
    commands = _listed(given.get("solver_cmd", []))
    for name in set(commands).intersection([*OUR_NAMES, *functions]):
        raise InputError(f"--solver-cmd {name}: that name is taken in the reports; write a path")

    require_all, default = given.get("require_all", False), list(ENGINES)
    if solver or commands:
        default = ENGINES_BESIDE_A_SOLVER[: 1 if require_all else None]
    asked = {key: chosen(key, given[key], names) for key, names in CHOICES.items() if key in given}
    # A solver's own `supports` narrows this later. `exhaust` is long enough with the basic cases.
    wanted = (BASIC if command == "exhaust" and not (solver or commands) else CHOICES) | asked
    require_choice("--one-sided", given.get("one_sided", "yes"), ("yes", "no"))
    if not (solver or commands):
        given.setdefault("numbering", "any")
    plan = Plan(
        command,
        chosen("engine", given.get("engines", default), list(ENGINES)),
        checked_options(**{key: given[key] for key in vars(Options()) if key in given}),
        functions,
        commands,
        _file_protocol(given, commands),
        directory=os.getcwd(),
        path=list(map(os.path.abspath, sys.path)) if solver else [],
        variants=list(product(wanted["problem"], wanted["mode"], wanted["labels"])),
        features=list(wanted["features"]),
        asked=asked,
        max_nodes=given.get("max_nodes"),
        bounds=Bounds.of(given),
        one_sided=given.get("one_sided"),
        require_all=require_all,
        shard=_shard(given.get("shard", "1/1")),
        shrink_calls=given.get("shrink_budget", Plan.shrink_calls),
    )
    return with_function(plan, solver) if callable(solver) else (plan, None)


def _listed(names: str | Sequence[str]) -> list[str]:
    return list(dict.fromkeys([names] if isinstance(names, str) else names))


def _file_protocol(given: dict[str, Any], commands: list[str]) -> FileProtocol:
    fields = {
        key: given[f"solver_{key}"] for key in vars(FileProtocol()) if f"solver_{key}" in given
    }
    protocol = FileProtocol(**fields)
    for command in commands:
        if ("{pattern}" in command) != ("{host}" in command):
            raise InputError("--solver-cmd: give both {pattern} and {host}, or neither")
        if "{pattern}" in command if protocol.input else "{input}" in command:
            raise InputError(
                "--solver-cmd: {input} goes with --solver-input, and {pattern} without"
            )
    if fields and not any(map(protocol.governs, commands)):
        needs = "a --solver-cmd with {pattern} and {host}, or one with --solver-input"
        raise InputError(f"--solver-{min(fields)} needs {needs}")
    for key, value in fields.items():
        try:
            if key == "format":
                from treecheck.formats.trees import format_tree
                from treecheck.model import Tree

                format_tree(Tree([-1, 0]), value)
            elif key == "input":
                require_template(value)
            elif key == "base":
                require_choice("base", str(value), ("0", "1"))
            else:
                re.compile(value)
        except (re.error, InputError) as error:
            raise InputError(f"--solver-{key}: {error}") from None
    return protocol


def _shard(text: str) -> tuple[int, int]:
    """Shards may be counted from 0 or from 1: N/N is 0/N."""
    found = re.fullmatch(r"([0-9]{1,9})/([1-9][0-9]{0,8})", text)
    if not found or int(found[1]) > int(found[2]):
        raise InputError(f"--shard: write I/N with I from 1 to N, not {text!r}")
    return int(found[1]) % int(found[2]), int(found[2])
