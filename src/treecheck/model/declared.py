"""Options that are declared once, as a field of the dataclass that uses them.

The field's name is the keyword in Python and the key in `supports` and in a checkpoint. The flag
and the replay line are derived from it too. Type checkers cannot derive a keyword, so
`api/arguments.py` repeats each name with its type.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import field, fields
from typing import Any, Literal, NamedTuple, TypeVar

from treecheck.model.errors import InputError, brief, require_choice

Group = TypeVar("Group")


class Option(NamedTuple):
    default: Any
    help: str
    #: What --help calls its value. An option whose default is True or False takes none.
    metavar: str = ""
    #: Validates and normalises a value, or raises InputError. It must accept its own output.
    check: Callable[[Any], Any] = lambda value: value
    #: Turns the flag's text into a value; `list` lets the flag be repeated.
    kind: type = str
    #: What the option can change. "answers": it is in replay lines, and must be the same to resume
    #: from a checkpoint. "cases": it must only be the same to resume. "nothing": neither.
    affects: Literal["answers", "cases", "nothing"] = "answers"
    #: The commands that have it, if only some of those that use its dataclass do.
    commands: Collection[str] = ()
    #: Combines the user's value with the one in a solver's `supports`, when both are given.
    narrow: Callable[[Any, Any], Any] = lambda users, solvers: users


def option(default: Any, *about: Any, **more: Any) -> Any:
    """A dataclass field. The arguments are those of Option."""
    return field(default=default, metadata={"option": Option(default, *about, **more)})


def declared(group: Any, command: str = "") -> dict[str, Option]:
    """The options of a dataclass or an instance of one; with `command`, only that command's."""
    options = {f.name: f.metadata["option"] for f in fields(group) if f.metadata}
    return {
        k: o for k, o in options.items() if not (command and o.commands) or command in o.commands
    }


def flag(key: str, default: object = None) -> str:
    """An option's flag: "--max-nodes" for `max_nodes`, and "--no-..." if it defaults to True."""
    return f"--{'no-' if default is True else ''}{key.replace('_', '-')}"


def checked(
    group: type[Group], given: Mapping[str, Any], name: Callable[[str], str] = flag, **rest: Any
) -> Group:
    """Build the dataclass `group` from the values in `given`, validating each.

    Keys that `group` does not declare, and values of None, are skipped. `rest` holds further
    fields, and `name` spells an option in an error message.
    """
    for key, row in declared(group).items():
        try:
            if (value := given.get(key)) is not None:
                rest[key] = value if value is row.default and value != () else row.check(value)
        except InputError as error:
            raise error.within(name(key)) from None
    return group(**rest)


def at_least(minimum: int) -> Callable[[Any], int]:
    def check(value: Any) -> int:
        if isinstance(value, bool) or not hasattr(value, "__index__") or value < minimum:
            raise InputError(f"must be a whole number, at least {minimum}, not {brief(value)}")
        return int(value)

    return check


def switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"must be True or False, not {brief(value)}")
    return value


def one_of(*choices: str) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        require_choice("value", str(value), choices)
        return value

    return check


def listed(given: Any) -> list[Any]:
    """A list from an iterable, from a string with commas between names, or from one value."""
    if isinstance(given, str):
        return [name.strip() for name in given.split(",")]
    return list(given) if isinstance(given, Iterable) else [given]


def some_of(what: str, choices: Collection[str], given: Any) -> tuple[str, ...]:
    """The `choices` that `given` names, in their own order. It must name one or more, or "all"."""
    names = listed(given)
    if names == ["all"]:
        return tuple(choices)
    for name in names or [""]:
        require_choice(what, name, choices)
    return tuple(name for name in choices if name in names)
