"""The options that name the solvers under test, and say how a command is run and read."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass

from treecheck.harness.template import require_template
from treecheck.model import InputError, Tree
from treecheck.model.decimals import NUMBER
from treecheck.model.declared import declared, flag, one_of, option
from treecheck.model.keys import Names
from treecheck.solving.blame import OUR_NAMES

_FOR_FILES = [f"solver_{key}" for key in ("format", "yes", "no", "size", "input", "base")]


def _distinct(names: str | Sequence[str]) -> Names:
    return tuple(dict.fromkeys([names] if isinstance(names, str) else names))


def _format(name: str) -> str:
    from treecheck.formats.trees import format_tree

    format_tree(Tree([-1, 0]), name)
    return name


def _expression(text: str) -> str:
    try:
        re.compile(text)
    except re.error as error:
        raise InputError(str(error)) from None
    return text


@dataclass(frozen=True)
class Attachment:
    solver: Names = option((), "or FILE.py:FUNCTION", "MODULE:FUNCTION", _distinct, list)
    solver_cmd: Names = option(
        (),
        "reads an instance a line and replies with a line; or, with {pattern} and {host} in it, "
        "is run on two files for each case",
        "COMMAND",
        _distinct,
        list,
    )
    solver_name: Names = option(
        (),
        "what the reports call it; with several, one for each, functions first",
        "NAME",
        _distinct,
        list,
    )
    solver_python: str = option(
        "",
        "run --solver in this Python, 3.10 or later, which needs no treecheck",
        "PATH",
        os.fspath,
    )
    solver_format: str = option("newick", "of those files", "FORMAT", _format)
    # Whole lines only: "No such file" is no answer, and -1 is not 1.
    solver_yes: str = option(
        r"(?i)^[ \t]*(yes|true)[ \t\r]*$",
        "finds a yes (default: a line of yes or true)",
        "REGEX",
        _expression,
    )
    solver_no: str = option(
        r"(?i)^[ \t]*(no|false)[ \t\r]*$",
        "finds a no (default: a line of no or false)",
        "REGEX",
        _expression,
    )
    solver_size: str = option(
        rf"(?s)\A.*^[ \t]*({NUMBER})[ \t\r]*$",
        "captures a size, count or distance (default: the last line that is a number)",
        "REGEX",
        _expression,
    )
    solver_input: str = option(
        "",
        "run the command for each case on this, as standard input or as the file {input}: such "
        "as '{pattern.nodes}\\n{pattern.edges}\\n{host.nodes}\\n{host.edges}'",
        "TEMPLATE",
        require_template,
    )
    solver_base: int = option(0, "the first node's number there", "{0,1}", one_of("0", "1"), int)

    def runs_once_a_case(self, name: str) -> bool:
        """Whether the solver `name` is a command that is started anew for each case."""
        on_files = "{pattern}" in name and "{host}" in name
        return name in self.solver_cmd and (bool(self.solver_input) or on_files)

    def require_consistent(self, has_function: bool) -> None:
        """Raise InputError if the options contradict one another.

        `has_function` says that the caller passed a function object, which counts as one more
        solver.
        """
        solvers = int(has_function) + len(self.solver) + len(self.solver_cmd)
        if self.solver_name and len(self.solver_name) != solvers:
            raise InputError(
                f"--solver-name: give a different one for each solver, {solvers} in all"
            )
        for name in self.solver_name:
            if name in OUR_NAMES or not name.strip():
                raise InputError(f"--solver-name {name!r}: that name is taken or empty")
        if self.solver_python and not self.solver:
            raise InputError("--solver-python needs --solver MODULE:FUNCTION or FILE.py:FUNCTION")
        for command in self.solver_cmd:
            if command in (*OUR_NAMES, *self.solver):
                cause = "that name is taken in the reports; write a path"
                raise InputError(f"--solver-cmd {command}: {cause}")
            if ("{pattern}" in command) != ("{host}" in command):
                raise InputError("--solver-cmd: give both {pattern} and {host}, or neither")
            if ("{pattern}" if self.solver_input else "{input}") in command:
                cause = "{input} goes with --solver-input, and {pattern} without"
                raise InputError(f"--solver-cmd: {cause}")
        for key, row in declared(self).items():
            for_files = key in _FOR_FILES and getattr(self, key) != row.default
            if for_files and not any(map(self.runs_once_a_case, self.solver_cmd)):
                needs = "a --solver-cmd with {pattern} and {host}, or one with --solver-input"
                raise InputError(f"{flag(key)} needs {needs}")
