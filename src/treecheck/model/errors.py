"""The ways a request can end without an answer."""

from __future__ import annotations

from collections.abc import Collection, Iterable


class InputError(ValueError):
    """Bad input or usage. The message reads "file: place: cause"."""

    def within(self, place: str) -> InputError:
        """The same error, with an outer place (a key, a line, a file) put in front."""
        return InputError(f"{place}: {self}")


class InputWarning(UserWarning):
    """The input was read, but something was skipped or assumed."""


class Unsupported(Exception):
    """An engine declines the instance. This is never a "no"."""


class OutOfTime(Exception):
    """An engine reached its time limit. This is never a "no".

    For `distance` it may hand over the best mapping that it has found.
    """

    def __init__(self, mapping: list[tuple[int, int]] | None = None) -> None:
        super().__init__()
        self.mapping = mapping


def brief(value: object) -> str:
    """A value as an error message quotes it: escaped, and cut if long."""
    try:
        text = repr(value)
    except ValueError:
        text = (
            "a number too long to show" if isinstance(value, int) else "a value with a huge number"
        )
    except RecursionError:
        text = "a value nested too deeply to show"
    return text if len(text) <= 60 else text[:57] + "..."


def require_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {what} {brief(value)}; choose from {', '.join(choices)}")


def require_known_keys(keys: Iterable[object], known: Collection[str]) -> None:
    for key in keys:
        require_choice("key", key, known)
