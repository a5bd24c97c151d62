"""A user's Python function as a solver: finding it, calling it, and reading what it returns."""

from __future__ import annotations

import importlib.util
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from functools import reduce
from typing import Any, cast

from treecheck.harness.solvers import numbers
from treecheck.model import InputError, Instance, Unsupported
from treecheck.model.errors import brief

Function = Callable[[Instance], object]


def load_function(address: str) -> Function:
    """Import `package.module:function` or `file.py:function`. Raises InputError if that fails."""
    source, _, name = address.rpartition(":")
    if not source or not name:
        raise InputError("write MODULE:FUNCTION or FILE.py:FUNCTION")
    if source.endswith(".py") and not os.path.isfile(source):
        raise InputError(f"no such file: {source}")
    try:
        module = _load_file(source) if source.endswith(".py") else importlib.import_module(source)
        function: Any = reduce(getattr, name.split("."), module)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"cannot load it: {type(error).__name__}: {error}{_trace(error)}"
        ) from None
    if not callable(function):
        raise InputError(f"{name} is not a function")
    return cast(Function, function)


def _trace(error: BaseException) -> str:
    """The traceback through the user's own code, if the failure was there."""
    trace = traceback.TracebackException.from_exception(error)
    machinery = (__file__, importlib.__file__, "<frozen")
    trace.stack[:] = [frame for frame in trace.stack if not frame.filename.startswith(machinery)]
    if not (trace.stack or isinstance(error, SyntaxError)):
        return ""
    return "\n" + "".join(trace.format()).rstrip()[-4000:]


def _load_file(path: str) -> Any:
    sys.path.insert(0, os.path.dirname(os.path.abspath(path)))
    name, path = os.path.basename(path).removesuffix(".py"), os.path.abspath(path)
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec
    module = importlib.util.module_from_spec(spec)
    sys.modules.setdefault(name, module)
    # Not through the loader: its bytecode cache misses an edit that is made within the same second
    # and keeps the file's size.
    with open(path, "rb") as stream:
        exec(compile(stream.read(), path, "exec", dont_inherit=True), vars(module))
    return module


def call_function(function: Function, instance: Instance) -> dict[str, Any]:
    """Call the function, and turn its return value or exception into a line-protocol reply."""
    try:
        return _as_reply(function(instance))
    except Unsupported:
        return {"status": "unsupported"}
    except Exception as error:
        frames = traceback.format_exception(error, limit=-3)
        detail = f"{type(error).__name__}: {error}".removesuffix(": ")[:300]
        return {"status": "error", "detail": detail, "traceback": "".join(frames)[-4000:]}


def _as_reply(returned: Any) -> dict[str, Any]:
    if type(returned) in (bool, int):
        return {"answer": returned}
    keys = ("status", "answer", "mapping", "mappings")
    if _is_pairs(returned):
        reply = {"mapping": returned}
    elif isinstance(returned, Mapping):
        reply = {key: returned[key] for key in keys if key in returned}
    elif any(hasattr(returned, key) for key in ("answer", "mapping", "mappings")):
        reply = {key: getattr(returned, key) for key in keys if hasattr(returned, key)}
    elif isinstance(returned, tuple) and len(returned) == 2:
        reply = {"answer": returned[0], "mapping": returned[1]}
    else:
        reply = {"answer": returned}
    mapping, listed = reply.pop("mapping", None), reply.pop("mappings", None)
    reply = {key: _scalar(value) for key, value in reply.items()}
    if mapping is not None:
        reply["mapping"] = _pairs(mapping)
    if listed is not None:
        iterable = isinstance(listed, Iterable) and not isinstance(listed, str | Mapping)
        reply["mappings"] = list(map(_pairs, listed)) if iterable else brief(listed)
    return reply


def _is_pairs(returned: object) -> bool:
    """Whether it is a mapping alone: a dict from node to node, or a collection of pairs."""
    if isinstance(returned, Mapping):
        return not any(isinstance(key, str) for key in returned)
    if isinstance(returned, list | tuple | set | frozenset):
        return all(isinstance(pair, list | tuple) for pair in returned)
    return False


def _pairs(mapping: Any) -> object:
    """A mapping as a list of pairs for JSON, or a description of it if it has no such form."""
    try:
        pairs = mapping.items() if isinstance(mapping, Mapping) else mapping
        return [[_scalar(node) for node in pair] for pair in pairs]
    except TypeError:
        return brief(mapping)


def _scalar(value: Any) -> object:
    """The value for JSON, or a description of it if JSON cannot carry it."""
    value = numbers.for_json(value)
    return (
        value if value is None or isinstance(value, str | int | float | Decimal) else brief(value)
    )
