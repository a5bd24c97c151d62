"""A short name for a solver, for text that people read. JSON keeps the whole name."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import PurePosixPath

from treecheck.solving.blame import OUR_NAMES

LONGEST = 36
# Words that come before the program in a command: variables, flags, durations and launchers.
_PRELUDE = re.compile(
    r"\w+=.*|-.*|[\d.]+[smh]?|python[\d.]*|pypy3?|(ba|z)?sh|env|exec|timeout|nice|java|node|ruby"
    r"|perl|Rscript|julia|uv|run"
)


def title(name: str, solvers: Iterable[str]) -> str:
    """The name to show for a solver. A long command is cut down to its program, or truncated.

    The whole name is kept if the short one would clash with an engine or another of `solvers`.
    """
    short = _program(name)
    taken = {*OUR_NAMES, *(_program(other) for other in solvers if other != name)}
    return name if short in taken else short


def _program(name: str) -> str:
    if len(name) <= LONGEST:
        return name
    command = re.sub(r"^\s*cd\s[^;&]*(;|&&)", "", name)
    words = (PurePosixPath(word.strip("'\"")).name for word in command.split() if "=" not in word)
    program = next((word for word in words if not _PRELUDE.fullmatch(word)), "")
    plain = re.fullmatch(r"[\w.:+-]+", program) and " -c " not in command
    return program if plain else f"{name[: LONGEST - 3]}..."
