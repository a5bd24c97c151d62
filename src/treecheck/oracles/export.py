"""The oracles' models as files for outside solvers. Comments at the top map the variables."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from treecheck.model import (
    DISTANCE,
    INCLUSION,
    ORDERED,
    UNORDERED,
    Clock,
    InputError,
    Instance,
    Options,
    Scope,
)
from treecheck.model.scopes import method_for
from treecheck.model.words import spell
from treecheck.oracles.ancestry import CopyModel, DistanceModel
from treecheck.oracles.linear import LinearModel
from treecheck.oracles.sat.ancestry import CopyEncoding, DistanceEncoding
from treecheck.oracles.sat.encoding import Encoding
from treecheck.oracles.sat.formula import Formula
from treecheck.oracles.savings import priced, saving
from treecheck.oracles.zero_one import ONE, Constraint, ZeroOneModel

_SIGNS = {1: "+", -1: "-"}
_MEANINGS = {
    "embed": "The pattern embeds exactly when this is satisfiable.",
    "isomorphic": "The trees are isomorphic exactly when this is satisfiable.",
    "count": "The answer is the number of solutions that differ in the mapped variables.",
}


class Export(NamedTuple):
    text: str
    #: For each variable that maps a node: (pattern node, host node).
    pairs: dict[str, tuple[int, int]]


class _Stated(NamedTuple):
    """A model, and how to read the answer from its solution."""

    model: Formula | ZeroOneModel
    meaning: str
    #: For weighted CNF: (weight, literal) for each soft clause.
    soft: Sequence[tuple[int, int]] = ()


def _mappings_as_clauses(
    kind: type[Formula], instance: Instance, options: Options, at_least: int | None
) -> _Stated:
    encoding, nodes = kind(instance, options, Clock()), len(instance.pattern)
    if instance.asks.whole_pattern:
        return _Stated(encoding, _MEANINGS[instance.problem])
    if at_least is None:
        soft = [(1, variable) for variable in encoding.mapped]
        return _Stated(encoding, f"The answer is {nodes} minus the least cost.", soft)
    if at_least > nodes:
        raise InputError(f"--at-least: the pattern has only {nodes} nodes")
    encoding.clauses.append([encoding.at_least(at_least)])
    return _Stated(encoding, f"Satisfiable exactly when {at_least} nodes or more can be mapped.")


def _distance_as_clauses(instance: Instance, options: Options, at_most: int | None) -> _Stated:
    encoding = DistanceEncoding(instance, options, Clock())
    if at_most is None:
        base, soft = encoding.soft_clauses()
        return _Stated(encoding, f"The answer is {base} plus the least cost.", soft)
    encoding.clauses.append([encoding.costs_at_most(at_most)])
    return _Stated(encoding, f"Satisfiable exactly when the distance is {at_most} or less.")


def _mappings_as_rows(
    kind: type[LinearModel | CopyModel], instance: Instance, options: Options, _: int | None
) -> _Stated:
    meaning = _MEANINGS.get(instance.problem, "The answer is the maximum.")
    return _Stated(kind(instance, options, Clock()), meaning)


def _distance_as_rows(instance: Instance, options: Options, _: int | None) -> _Stated:
    model = DistanceModel(instance, options, Clock(), partial(saving, instance))
    empty_cost, _pairs = priced(instance, [])
    return _Stated(model, f"The answer is {empty_cost} minus the maximum.")


#: For each scope, the function that states its questions. Its last argument is CNF's limit.
_Models = Mapping[Scope, Callable[[Instance, Options, int | None], _Stated]]
_CLAUSES: _Models = {
    UNORDERED: partial(_mappings_as_clauses, Encoding),
    ORDERED: partial(_mappings_as_clauses, CopyEncoding),
    INCLUSION: partial(_mappings_as_clauses, CopyEncoding),
    DISTANCE: _distance_as_clauses,
}
_ROWS: _Models = {
    UNORDERED: partial(_mappings_as_rows, LinearModel),
    ORDERED: partial(_mappings_as_rows, CopyModel),
    INCLUSION: partial(_mappings_as_rows, CopyModel),
    DISTANCE: _distance_as_rows,
}
FORMATS = {"cnf": _CLAUSES, "wcnf": _CLAUSES, "lp": _ROWS, "mps": _ROWS}


def export(
    instance: Instance,
    to: str,
    options: Options,
    at_least: int | None = None,
    at_most: float | None = None,
) -> Export:
    """The instance's model as the text of a file in the format `to`, and its variable map.

    CNF can ask only yes or no, so there `common` needs `at_least` and `distance` needs `at_most`.
    """
    state = method_for(FORMATS[to], instance, f"--to {to}")
    for problem, flag, limit in (("common", "least", at_least), ("distance", "most", at_most)):
        if (to == "cnf" and instance.problem == problem) != (limit is not None):
            raise InputError(
                f"--at-{flag} N is needed for {problem} as CNF, and only then; or use wcnf"
            )
    bound = at_least if at_most is None else instance.costs.to_units(at_most)
    model, meaning, soft = state(instance.in_units, options, bound)
    if instance.in_units is not instance:
        meaning += f" That is in units of {spell(instance.costs.from_units(1))}."
    if isinstance(model, Formula):
        pairs = {str(x): (u, v) for u, row in enumerate(model.pair) for v, x in row.items()}
        comment, body = "c", model.dimacs() if to == "cnf" else _wcnf(model, soft)
    else:
        pairs = {f"x{index}": pair for index, pair in enumerate(model.pairs) if pair}
        comment, body = ("\\", _lp(model)) if to == "lp" else ("*", _mps(model))
    notes = [
        f"treecheck: {instance.title}",
        meaning,
        "variable, pattern node, host node:",
    ]
    notes += [f"map {name} {u} {v}" for name, (u, v) in pairs.items()]
    if to == "cnf" and instance.asks.counts:
        # Model counters read the variables to project on from either `c p show` or `c ind`.
        notes += [" ".join([word, *pairs, "0"]) for word in ("p show", "ind")]
    return Export("".join(f"{comment} {note}\n" for note in notes) + body, pairs)


def _wcnf(encoding: Formula, soft: Sequence[tuple[int, int]]) -> str:
    """Weighted CNF with the `p wcnf` header, which both old and new MaxSAT solvers read."""
    hard = sum(weight for weight, _ in soft) + 1
    lines = [" ".join(map(str, [hard, *clause, 0])) for clause in encoding.clauses]
    lines += [f"{weight} {variable} 0" for weight, variable in soft]
    return "\n".join([f"p wcnf {encoding.variables} {len(lines)} {hard}", *lines, ""])


def _objective(model: ZeroOneModel) -> list[tuple[int, int]]:
    """(variable, weight) for each term of the objective. Only an optimisation has any."""
    weights = [] if model.instance.asks.whole_pattern else model.weights
    return [(index, weight) for index, weight in enumerate(weights) if weight]


# LP and MPS readers refuse an empty row or objective, so both files get a variable `zero` = 0.
def _terms(row: Constraint) -> list[tuple[str, int]]:
    terms = [(f"x{member}", 1) for member in row.members]
    if row.gate >= 0:
        terms.append((f"x{row.gate}", -1))
    return terms or [("zero", 1)]


def _lp(model: ZeroOneModel) -> str:
    def linear(terms: list[tuple[str, int]]) -> str:
        # Some readers limit the length of a line.
        words = [f"{_SIGNS.get(factor, f'+ {factor}')} {name}" for name, factor in terms]
        return "\n   ".join(" ".join(words[i : i + 12]) for i in range(0, len(words), 12))

    objective = [(f"x{index}", weight) for index, weight in _objective(model)] or [("zero", 1)]
    lines = ["Maximize", f" nodes: {linear(objective)}", "Subject To"]
    for number, row in enumerate(model.rows):
        relation = "=" if row.exact else "<="
        lines.append(f" r{number}: {linear(_terms(row))} {relation} {int(row.gate == ONE)}")
    lines += ["Bounds", " zero = 0", "Binary", *(f" x{i}" for i in range(len(model.pairs)))]
    return "\n".join([*lines, "End", ""])


def _mps(model: ZeroOneModel) -> str:
    def card(kind: str, name: str, other: str, value: int | str = "") -> str:
        return f" {kind:<2} {name:<8}  {other:<8}  {value}".rstrip()

    names = [f"x{index}" for index in range(len(model.pairs))]
    entries: dict[str, list[tuple[str, int]]] = {name: [] for name in names}
    entries["zero"] = [("nodes", 1)]
    for index, weight in _objective(model):
        entries[names[index]].append(("nodes", weight))
    lines = ["NAME          treecheck", "OBJSENSE", "    MAX", "ROWS", " N  nodes"]
    for number, row in enumerate(model.rows):
        lines.append(card("E" if row.exact else "L", f"r{number}", ""))
        for name, sign in _terms(row):
            entries[name].append((f"r{number}", sign))
    lines.append("COLUMNS")
    lines += [card("", name, *entry) for name, column in entries.items() for entry in column]
    lines.append("RHS")
    lines += [card("", "rhs", f"r{n}", 1) for n, row in enumerate(model.rows) if row.gate == ONE]
    lines += ["BOUNDS", card("FX", "bound", "zero", 0), *(card("BV", "bound", n) for n in names)]
    return "\n".join([*lines, "ENDATA", ""])
