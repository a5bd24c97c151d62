"""Logs each file that this Python process runs, reads or writes. It imports nothing of ours.

It replaces the built-in functions that take a file by stand-ins that log the file first. An audit
hook would be simpler, but Python calls one on every `id()`, which makes `deepcopy` twice as slow.
Classes get no stand-in, so `io.FileIO` is not seen, nor the import of a .pyc that has no source.

A record is "r" or "w", the file's time of modification, a space, its path and a zero byte.
"""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False  # Importing `typing` would slow the start of every solver.
if TYPE_CHECKING:
    from collections.abc import Callable

_STANDARD_LIBRARY = os.path.dirname(os.__file__)
# The functions that get a stand-in, by module, each with which of its arguments names the file.
_PATH_AT = {
    "_io": {"open": 0, "open_code": 0},
    "posix": {"open": 0, "rename": 1, "replace": 1, "execv": 0, "execve": 0},
    "os": {"posix_spawn": 0, "posix_spawnp": 0},
    "_imp": {"create_dynamic": 0, "exec_dynamic": 0, "exec_builtin": 0},
    "_posixsubprocess": {"fork_exec": 1},
    "_ctypes": {"dlopen": 0},
    "_sqlite3": {"connect": 0},
}
_log = ""
_users = 0
_seen: set[tuple[str, str, bool]] = set()


def install() -> None:
    """Put the stand-ins in place, until `uninstall` has been called as often as this."""
    global _users
    _users += 1
    _stand_in_for(list(_PATH_AT))


def uninstall() -> None:
    global _users
    _users -= 1
    if not _users:
        for names, name, value in _module_variables():
            if type(value) is _StandIn:
                names[name] = value.__wrapped__


def record_to(log: str) -> None:
    """Log to the file `log` from now on, or pause if it is ""."""
    global _log
    _log = log


def note(named: object, written: bool = False) -> None:
    """Log a file, unless it has been logged. Anything that is no path is passed over."""
    if not _log or not isinstance(named, (str, bytes, os.PathLike)):
        return
    try:
        path = os.path.abspath(os.fsdecode(named))
        _append(_log, path if written else _source_of(path), written)
    except (OSError, TypeError, ValueError):
        return


class _StandIn:
    """Logs the file and calls the built-in function, which it resembles in all else."""

    def __init__(self, function: Callable[..., object], path_at: int) -> None:
        self.__wrapped__, self._path_at = function, path_at
        self.__module__, self.__doc__ = function.__module__, function.__doc__

    def __call__(self, /, *arguments: object, **keywords: object) -> object:
        name = self.__wrapped__.__name__
        named = _argument(arguments, keywords, self._path_at, "file", "path", "dst", "database")
        if name == "create_dynamic":
            named = getattr(named, "origin", None)
        elif name == "fork_exec" and isinstance(named, (list, tuple)) and len(named) == 1:
            named = named[0]  # Several would be the places on PATH where a program might be.
        if name == "open":
            note(named, _opens_to_write(_argument(arguments, keywords, 1, "flags", "mode")))
        else:
            note(named, written=name in ("rename", "replace"))
        try:
            result = self.__wrapped__(*arguments, **keywords)
        except BaseException as error:
            # Leave this frame out of the solver's traceback.
            error.__traceback__ = error.__traceback__ and error.__traceback__.tb_next
            raise
        if _users and name in ("exec_dynamic", "exec_builtin"):
            _stand_in_for([getattr(named, "__name__", "")])  # That module has just been imported.
        return result

    def __getattr__(self, name: str) -> object:
        return getattr(self.__wrapped__, name)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return self.__wrapped__.__class__

    # Libraries ask, for example, whether `os.open in os.supports_dir_fd`.
    def __eq__(self, other: object) -> bool:
        return other is self or self.__wrapped__ == other

    def __hash__(self) -> int:
        return hash(self.__wrapped__)

    def __repr__(self) -> str:
        return repr(self.__wrapped__)

    def __reduce__(self) -> str:
        return self.__wrapped__.__name__


# A solver's fingerprint holds the type of each function that it names, and must not change.
_StandIn.__name__, _StandIn.__module__ = type(len).__name__, type(len).__module__


def _stand_in_for(modules: list[str]) -> None:
    """Replace the functions of those `modules` that are loaded, under every name that they have."""
    stand_ins = {}
    for module in modules:
        for name, path_at in _PATH_AT.get(module, {}).items():
            function = getattr(sys.modules.get(module), name, None)
            if function and type(function) is not _StandIn:
                stand_ins[id(function)] = _StandIn(function, path_at)
    for names, name, value in _module_variables() if stand_ins else ():
        if id(value) in stand_ins:
            names[name] = stand_ins[id(value)]


def _module_variables() -> list[tuple[dict[str, object], str, object]]:
    # A subclass of module may be a lazy one, which a look at its variables would load.
    spaces = [vars(module) for module in list(sys.modules.values()) if type(module) is type(sys)]
    return [(names, name, value) for names in spaces for name, value in list(names.items())]


def _argument(
    given: tuple[object, ...], keywords: dict[str, object], at: int, *keys: str
) -> object:
    """The argument at a position, or else under the first of its possible keywords."""
    if at < len(given):
        return given[at]
    return next((keywords[key] for key in keys if key in keywords), None)


def _opens_to_write(how: object) -> bool:
    """`how` is the flags of `os.open`, or the mode of `open`."""
    if isinstance(how, int):
        return bool(how & (os.O_WRONLY | os.O_RDWR))
    return isinstance(how, str) and any(letter in how for letter in "wax+")


def _source_of(path: str) -> str:
    """The source of a cached module, which an import does not open. Any other path is unchanged."""
    try:
        cache = sys.modules["_frozen_importlib_external"]  # importlib.util, without its imports
        return str(cache.source_from_cache(path)) if path.endswith(".pyc") else path
    except ValueError:
        return path


def _append(log: str, path: str, written: bool) -> None:
    standard = path.startswith(_STANDARD_LIBRARY) and "-packages" not in path
    if standard or path == log or (log, path, written) in _seen:
        return
    _seen.add((log, path, written))
    modified = os.stat(path).st_mtime_ns if os.path.exists(path) else 0
    descriptor = os.open(log, os.O_WRONLY | os.O_APPEND)
    os.write(descriptor, os.fsencode(f"{'w' if written else 'r'}{modified} {path}\0"))
    os.close(descriptor)
