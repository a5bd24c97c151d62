"""The ways a request can end without an answer."""

from __future__ import annotations

from collections.abc import Collection, Iterable


class InputError(ValueError):
    """Bad input or usage. The message reads "file: place: cause".

    Example:
        >>> import treecheck as tc
        >>> try:
        ...     tc.Tree([-1, 5])
        ... except tc.InputError as error:
        ...     print(error)
        parents[1]: 5 is not a node (0 to 1) or -1
    """

    def within(self, place: str) -> InputError:
        """The same error, with an outer place (a key, a line, a file) put in front."""
        return InputError(f"{place}: {self}")


class InputWarning(UserWarning):
    """The input was read, but something was skipped or assumed.

    Example:
        >>> import warnings
        >>> import treecheck as tc
        >>> with warnings.catch_warnings(action="ignore", category=tc.InputWarning):
        ...     first_of_two = tc.read("(a); (b);")
    """


class Unsupported(Exception):
    """Raised by an engine or a solver under test to decline an instance. It never means "no".

    Example:
        >>> def solver(instance):
        ...     if instance.host.degree > 2:
        ...         raise Unsupported("binary trees only")
    """


class TooLarge(Unsupported):
    """An engine reached a limit of size. For `distance` it may carry bounds, as OutOfTime does."""

    def __init__(
        self, reason: str, mapping: list[tuple[int, int]] | None = None, lower_bound: int = 0
    ) -> None:
        super().__init__(reason)
        self.mapping, self.lower_bound = mapping, lower_bound


class OutOfTime(Exception):
    """An engine reached its time limit. This is never a "no".

    For `distance`, `mapping` may hold the best mapping that the engine had found, and the distance
    is at least `lower_bound`.
    """

    def __init__(self, mapping: list[tuple[int, int]] | None = None, lower_bound: int = 0) -> None:
        super().__init__()
        self.mapping, self.lower_bound = mapping, lower_bound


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
