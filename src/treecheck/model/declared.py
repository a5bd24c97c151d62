"""Options that are declared once, as a field of the dataclass that uses them.

The field's name is the keyword in Python and the key in `supports` and in a checkpoint. The flag
and the replay line are derived from it too.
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
    #: Turns a given value into the stored one, which it must accept too. Raises InputError.
    check: Callable[[Any], Any] = lambda value: value
    #: Turns the flag's text into a value; `list` lets the flag be repeated.
    kind: type = str
    #: A replay line holds what bears on answers. A checkpoint also binds what bears on cases.
    bears_on: Literal["answers", "cases", "nothing"] = "answers"
    #: The commands that have it, if only some of those that use its dataclass do.
    commands: Collection[str] = ()
    #: From the user's value and a solver's own, when both are given, to the one that holds.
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
    return f"--{'no-' if default is True else ''}{key.replace('_', '-')}"


def checked(
    group: type[Group], given: Mapping[str, Any], name: Callable[[str], str] = flag, **rest: Any
) -> Group:
    """From those of `given` that it declares. None stands for the default."""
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
    """From several names, or from one string with commas between them."""
    if isinstance(given, str):
        return [name.strip() for name in given.split(",")]
    return list(given) if isinstance(given, Iterable) else [given]


def some_of(what: str, choices: Collection[str], given: Any) -> tuple[str, ...]:
    """At least one of `choices`, or "all"; in their order."""
    names = listed(given)
    for name in () if names == ["all"] else names or [""]:
        require_choice(what, name, choices)
    return tuple(name for name in choices if name in names or names == ["all"])
