"""`-h`: one screen, with the options that most people need. `--help` lists them all."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator
from textwrap import wrap

from treecheck.model.questions import AXES

WIDTH = 79
_EXAMPLES_SHOWN = 2
#: Stands for the flag's own text in `--help`.
_IN_FULL = ""

_QUESTION = {
    "--problem": ", ".join(AXES["problem"]),
    "--mode": _IN_FULL,
    "--labels": ", ".join(AXES["labels"]),
}
_SOLVER = {
    "--solver": "your Python function; or FILE.py:FUNCTION",
    "--solver-cmd": "your program, in any language",
}
_FORMAT = {"--format": "the input's format, if it is not detected"}
_JSON = {"--json": _IN_FULL}

#: For each command, the flags that `-h` shows, and what it says of each.
MOST_NEEDED: dict[str, dict[str, str]] = {
    "solve": {
        **_QUESTION,
        "--ordered": _IN_FULL,
        "--engine": "such as fast, sat or ilp; all to cross-check",
        "--timeout": "give up after this many seconds",
        "--certificate": _IN_FULL,
        "--draw": _IN_FULL,
        **_JSON,
    },
    "search": {"--count": _IN_FULL, **_FORMAT, "--jobs": _IN_FULL, **_JSON},
    "verify": {**_QUESTION, "--kernel": _IN_FULL, **_JSON},
    "check": {
        **_SOLVER,
        **_QUESTION,
        "--engines": "such as fast,sat",
        "--require-all": _IN_FULL,
        "--junit": _IN_FULL,
    },
    "fuzz": {
        **_SOLVER,
        **_QUESTION,
        "--max-nodes": _IN_FULL,
        "--cases": "how many to run",
        "--time": _IN_FULL,
        "--fail-fast": _IN_FULL,
        "--junit": _IN_FULL,
    },
    "exhaust": {
        "--max-nodes": "in each tree; required",
        **_SOLVER,
        **_QUESTION,
        "--engines": "such as fast,sat",
        "--fail-fast": _IN_FULL,
    },
    "generate": {
        **dict.fromkeys(("--list", "--cases", "--seed", "--max-nodes", "--out"), _IN_FULL),
        **_QUESTION,
    },
    "reduce": dict.fromkeys(("--construction", "--degree", "--out"), _IN_FULL),
    "claims": dict.fromkeys(("--list", "--thorough", "--plot", "--json"), _IN_FULL),
    "info": {**_FORMAT, "--tree": _IN_FULL, **_JSON},
    "convert": {
        "--to": "such as newick, json or dot (default: by --out's name)",
        "--out": _IN_FULL,
        **_FORMAT,
        "--tree": _IN_FULL,
        "--names-as-labels": _IN_FULL,
    },
    "export": {"--to": _IN_FULL, "--out": _IN_FULL, "--map": _IN_FULL, **_QUESTION},
    "completion": {},
}


def usage(command: argparse.ArgumentParser) -> str:
    """The command with its required arguments. A list of every option would fill the screen."""
    words = [command.prog, "[OPTION...]"]
    for action in command._actions:
        value = _value_name(action)
        if not action.option_strings:
            shapes: dict[object, str] = {"?": "[{}]", "*": "[{}...]", "+": "{}..."}
            words.append(shapes.get(action.nargs, "{}").format(value))
        elif action.required:
            words.append(f"{action.option_strings[-1]} {value}")
    return " ".join(words)


def short_help(command: argparse.ArgumentParser, name: str, examples: str) -> str:
    rows = [
        (_value_name(action), action.help or "")
        for action in command._actions
        if not action.option_strings
    ]
    for flag, text in MOST_NEEDED[name].items():
        action = command._option_string_actions[flag]
        rows.append((f"{flag} {_value_name(action)}", text or action.help or ""))
    fitting = [f"  {line}" for line in examples.splitlines() if len(line) + 2 <= WIDTH]
    lines = [
        f"usage: {command.usage}",
        command.description or "",
        "",
        *columns(rows),
        "",
        "example:",
        *fitting[:_EXAMPLES_SHOWN],
        "",
        f"`{command.prog} --help` lists every option.",
    ]
    return "\n".join(lines)


def columns(rows: Iterable[tuple[str, str]]) -> Iterator[str]:
    """The lines of a table of names and what they mean."""
    rows = list(rows)
    indent = max(len(name) for name, _ in rows) + 4
    for name, text in rows:
        for number, line in enumerate(wrap(text, WIDTH - indent, break_on_hyphens=False) or [""]):
            yield f"  {'' if number else name}".ljust(indent) + line


def _value_name(action: argparse.Action) -> str:
    if action.nargs == 0:
        return ""
    if action.metavar:
        return str(action.metavar)
    if action.choices and (action.required or not action.option_strings):
        return "|".join(action.choices)
    return "NAME" if action.choices else action.dest.upper()
