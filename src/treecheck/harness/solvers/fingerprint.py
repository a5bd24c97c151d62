"""A digest of a function as it stands in memory: its code, and all that the code names.

When the caller's digest equals that of a fresh import, the other process runs the very same
function. An edited file, a shadowed module or a patched global makes them differ.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from hashlib import sha256
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from treecheck.harness.solvers.identity import is_library

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range)


def fingerprint(function: object) -> str:
    """A digest of the function and all the objects that it refers to, walked depth first."""
    digest, walk = sha256(), _Walk(function)
    pending: list[object] = [function]
    # Holding each object keeps its id from being reused during the walk.
    seen: dict[int, object] = {}
    while pending:
        value = pending.pop()
        if isinstance(value, _PLAIN):
            text = hex(value) if type(value) is int else ascii(value)
        elif id(value) in seen and not isinstance(value, tuple | frozenset):
            text = "again"
        else:
            seen[id(value)] = value
            parts = list(walk.parts(value))
            text = f"{type(value).__name__} of {len(parts)}"
            pending += parts
        digest.update(text.encode() + b"\0")
    return digest.hexdigest()[:20]


class _Walk:
    def __init__(self, function: object) -> None:
        self._package = _package(getattr(function, "__module__", ""))

    def parts(self, value: Any) -> Iterable[object]:
        """The objects that `value` refers to. The user's code is entered, but not a library's."""
        if isinstance(value, list | tuple):
            return value
        if isinstance(value, dict):
            return list(value.items())
        if isinstance(value, set | frozenset):
            return sorted(
                ascii(item) if isinstance(item, (*_PLAIN, tuple)) else "" for item in value
            )
        if isinstance(value, CodeType):
            return value.co_code, value.co_names, value.co_consts
        if isinstance(value, FunctionType) and self._is_own(value.__globals__):
            return self._function_parts(value)
        if isinstance(value, ModuleType):
            return [value.__name__]
        if isinstance(value, type) and self._defines(value):
            members = vars(value).items()
            own = [(k, v) for k, v in members if callable(v) or not k.startswith(("__", "_abc"))]
            return *own, value.__bases__
        if isinstance(value, partial):
            return value.func, value.args, value.keywords
        if isinstance(value, MethodType):
            return value.__func__, value.__self__
        if self._defines(type(value)):
            return type(value), getattr(value, "__dict__", None)
        # A library's object contributes only its name, and any function that it wraps.
        inner = [_attribute(value, key) for key in ("__qualname__", "__wrapped__", "fget", "func")]
        return [part for part in inner if isinstance(part, str | FunctionType)]

    def _function_parts(self, function: FunctionType) -> Iterable[object]:
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
        yield vars(function)
        codes = [function.__code__]
        for code in codes:
            codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        names = sorted({name for code in codes for name in code.co_names})
        found = [function.__globals__[name] for name in names if name in function.__globals__]
        for cell in function.__closure__ or ():
            with suppress(ValueError):
                found.append(cell.cell_contents)
        for value in found:
            yield value
            if isinstance(value, ModuleType):
                own = self._is_own(vars(value))
                members = (_attribute(value, name) for name in names)
                # A library's data, such as sys.argv, rightly differs between processes.
                found += [
                    member
                    for member in members
                    if (own or callable(member)) and not any(member is other for other in found)
                ]

    def _is_own(self, namespace: dict[str, Any]) -> bool:
        """Whether these are the globals of the solver's package, or of any non-library module."""
        name = namespace.get("__name__", "")
        return _package(name) == self._package or not is_library(namespace.get("__file__"))

    def _defines(self, kind: type) -> bool:
        return self._is_own(getattr(sys.modules.get(kind.__module__), "__dict__", {}))


def _package(module: object) -> str:
    return str(module).partition(".")[0]


def _attribute(owner: object, name: str) -> object:
    with warnings.catch_warnings(action="ignore"), suppress(Exception):
        return getattr(owner, name)
    return None
