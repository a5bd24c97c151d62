"""Costs as users give them: three numbers, JSON data or its file, or functions of labels."""

from __future__ import annotations

import json
import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from treecheck.model.costs.table import FORBIDDEN, Costs
from treecheck.model.decimals import PLACES, Amount, amount, is_amount, is_number, millionths
from treecheck.model.errors import InputError, brief, require_known_keys
from treecheck.model.integers import parse

_Cost = float | Callable[..., float | None] | None
#: The costs of a delete, an insert and a rename, in any form that `solve` takes.
CostsLike = str | os.PathLike[str] | tuple[_Cost, ...] | list[Any] | Mapping[str, Any]

_NUMBER = re.compile(
    r"[-+]?(?:[0-9]{1,4000}\.?[0-9]{0,4000}|\.[0-9]{1,4000})(?:[eE][-+]?[0-9]{1,3})?"
)
_FORMS = "three numbers, delete,insert,rename; or JSON, or the name of a JSON file"


class Functions(NamedTuple):
    """Costs of which some are functions. They become a table once the labels are known."""

    delete: Any
    insert: Any
    rename: Any
    #: The last table that was made, as an instance is often copied with the same trees.
    known: dict[object, Costs]

    def tabulated(self, ours: Collection[str], theirs: Collection[str], equal_too: bool) -> Costs:
        """The costs of these pattern labels and host labels, the commonest as the defaults.

        `rename` is asked about two equal labels only if `equal_too`.
        """
        question = frozenset(ours), frozenset(theirs), equal_too
        if question in self.known:
            return self.known[question]
        self.known.clear()
        pairs = [(a, b) for a in ours for b in theirs if a != b or equal_too]
        delete, deletes = _called("delete", self.delete, [(label,) for label in ours])
        insert, inserts = _called("insert", self.insert, [(label,) for label in theirs])
        rename, entries = _called("rename", self.rename, pairs)
        renames: dict[str, dict[str, Amount]] = {}
        for (label, other), cost in entries.items():
            renames.setdefault(label, {})[other] = cost
        tables = ({label: cost for (label,), cost in each.items()} for each in (deletes, inserts))
        costs = Costs(delete, insert, rename).by_label(next(tables), next(tables), renames)
        costs.functions, self.known[question] = self, costs
        return costs


def _called(edit: str, given: Any, arguments: list[Any]) -> tuple[Amount, dict[Any, Amount]]:
    """The commonest value of a function, and its other values by their arguments."""
    if not callable(given):
        return given, {}
    costs, known = {}, dict[tuple[type, Any], Amount]()
    for labels in arguments:
        value = given(*labels)
        try:
            costs[labels] = known[type(value), value]
        except (KeyError, TypeError):
            place = f"{edit}({', '.join(map(brief, labels))})"
            costs[labels] = known[type(value), _plain(value)] = _cost(edit, value, place, True)
    usual = Counter(costs.values()).most_common(1)[0][0] if costs else 1
    return usual, {labels: cost for labels, cost in costs.items() if cost != usual}


def _plain(value: Any) -> Any:
    """A NumPy scalar as a Python number. Anything else is unchanged."""
    return value.item() if getattr(value, "shape", None) == () else value


def _cost(edit: str, value: Any, place: str, computed: bool = False) -> Amount:
    """One cost, validated. One that a function `computed` is rounded, and may be a truth value."""
    value = _plain(value)
    if value is None or (isinstance(value, float) and value == FORBIDDEN):
        if edit == "rename":
            return FORBIDDEN
        raise InputError(f"{place}: only a rename can be forbidden")
    number = int(value) if computed and isinstance(value, bool) else value
    shown = str(value) if isinstance(value, Decimal) else brief(value)
    if not is_number(number):
        raise InputError(f"{place}: must be a number, not {shown}")
    if number < 0 and not (computed and millionths(number) == 0):
        raise InputError(f"{place}: must be at least 0, not {shown}")
    if not (computed or is_amount(number)):
        raise InputError(f"{place}: {shown} has more than {PLACES} decimal places; round it")
    return amount(millionths(number))


def as_costs(given: Any) -> Costs | Functions:
    """Validate "1,1,2", three values, or an instance's `costs`, in which a missing cost is 1."""
    if isinstance(given, Costs | Functions):
        return given
    values, by_label = given, None
    if isinstance(given, str):
        values = [_from_text(word.strip()) for word in given.split(",")]
    elif isinstance(given, Mapping):
        require_known_keys(given, (*Costs._fields, "by_label"))
        values, by_label = [given.get(edit, 1) for edit in Costs._fields], given.get("by_label")
    if not isinstance(values, list | tuple) or len(values) != 3:
        raise InputError(f"expected three numbers, delete,insert,rename: {brief(given)}")
    defaults = [
        value if callable(value) else _cost(edit, value, edit)
        for edit, value in zip(Costs._fields, values, strict=True)
    ]
    if not any(map(callable, defaults)):
        return Costs(*defaults) if by_label is None else _with_tables(Costs(*defaults), by_label)
    if by_label:
        raise InputError("give either functions or by_label")
    delete, insert, rename = defaults
    return Functions(delete, insert, rename, {})


def _from_text(word: str) -> Any:
    if word in ("null", "inf"):
        return None
    return Decimal(word) if _NUMBER.fullmatch(word) else word


def _with_tables(defaults: Costs, by_label: Any) -> Costs:
    tables: dict[str, dict[str, Any]] = {edit: {} for edit in Costs._fields}
    for label, entry in _by_text("by_label", by_label, '{"a": {"delete": 2}}').items():
        place = f"by_label: {brief(label)}"
        for edit, value in _by_text(place, entry, '{"delete": 2}').items():
            within = f"{place}: {edit}"
            if edit not in tables:
                raise InputError(f"{within}: unknown key; choose from {', '.join(tables)}")
            if edit == "rename":
                row = _by_text(within, value, '{"b": 0.5}').items()
                tables[edit][label] = {b: _cost(edit, c, f"{within}: {brief(b)}") for b, c in row}
            else:
                tables[edit][label] = _cost(edit, value, within)
    return defaults.by_label(*tables.values())


def _by_text(place: str, given: Any, example: str) -> Mapping[str, Any]:
    if not (isinstance(given, Mapping) and all(isinstance(key, str) for key in given)):
        raise InputError(f"{place}: expected an object such as {example}, found {brief(given)}")
    return given


def read_costs(given: Any) -> Costs | Functions:
    """Like `as_costs`, but it also takes JSON text, and the path of a JSON file."""
    if isinstance(given, str) and given.lstrip().startswith("{"):
        return as_costs(_json(given))
    if not isinstance(given, str | os.PathLike):
        return as_costs(given)
    if isinstance(given, str) and not os.path.lexists(given):
        if "," in given:
            return as_costs(given)
        raise InputError(f"expected {_FORMS}; found {brief(given)}, which is no file")
    try:
        with open(given, "rb") as stream:
            data = _json(stream.read())
        # The file may hold an instance's whole line, `"costs": {...}`, in braces.
        return as_costs(data["costs"] if isinstance(data, dict) and "costs" in data else data)
    except OSError as error:
        raise InputError(f"{os.fspath(given)}: {error.strerror}") from None
    except InputError as error:
        raise error.within(os.fspath(given)) from None


def _json(text: str | bytes) -> Any:
    def without_repeats(members: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(data := dict(members)) < len(members):
            key, _ = Counter(key for key, _ in members).most_common(1)[0]
            raise InputError(f"the key {brief(key)} appears twice in one object")
        return data

    try:
        return json.loads(
            text, parse_float=Decimal, parse_int=parse, object_pairs_hook=without_repeats
        )
    except InputError:
        raise
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}"
    except UnicodeError:
        cause = "it is not Unicode text; save it as UTF-8"
    except (ArithmeticError, RecursionError, ValueError):
        cause = "a number in it is too long, or it is nested too deeply"
    raise InputError(cause)
