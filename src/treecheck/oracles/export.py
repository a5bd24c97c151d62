"""The oracles' models as files for outside solvers. Comments at the top map the variables."""

from __future__ import annotations

from typing import NamedTuple

from treecheck.model import UNORDERED, Clock, InputError, Instance, Options
from treecheck.oracles.linear import ONE, Constraint, LinearModel
from treecheck.oracles.sat.encoding import Encoding

#: The questions that each format can state.
FORMATS = {"cnf": UNORDERED, "wcnf": UNORDERED, "lp": UNORDERED, "mps": UNORDERED}
_MEANINGS = {
    "embed": "The pattern embeds exactly when this is satisfiable.",
    "isomorphic": "The trees are isomorphic exactly when this is satisfiable.",
    "count": "The answer is the number of solutions that differ in the mapped variables.",
}


class Export(NamedTuple):
    text: str
    #: For each variable that maps a node: (pattern node, host node).
    pairs: dict[str, tuple[int, int]]


def export(instance: Instance, to: str, options: Options, at_least: int | None = None) -> Export:
    """`at_least` turns `common` into a yes-or-no question, which is all that CNF can ask."""
    FORMATS[to].require(instance, f"--to {to}")
    common = not instance.asks.whole_pattern
    if (to == "cnf" and common) != (at_least is not None):
        raise InputError("--at-least N is needed for common as CNF, and only then; or use wcnf")
    meaning = _MEANINGS.get(instance.problem, "")
    if to in ("cnf", "wcnf"):
        encoding = Encoding(instance, options, Clock())
        if at_least is not None:
            if at_least > len(instance.pattern):
                raise InputError(f"--at-least: the pattern has only {len(instance.pattern)} nodes")
            encoding.clauses.append([encoding.at_least(at_least)])
            meaning = f"Satisfiable exactly when {at_least} nodes or more can be mapped."
        elif common:
            meaning = f"The answer is {len(instance.pattern)} minus the least cost."
        pairs = {str(x): (u, v) for u, row in enumerate(encoding.pair) for v, x in row.items()}
        comment, body = "c", encoding.dimacs() if to == "cnf" else _wcnf(encoding)
    else:
        model = LinearModel(instance, options, Clock())
        meaning = "The answer is the maximum." if common else meaning
        pairs = {f"x{index}": pair for index, pair in enumerate(model.pairs) if pair}
        comment, body = ("\\", _lp(model)) if to == "lp" else ("*", _mps(model))
    notes = [
        f"treecheck: {' '.join(instance.variant)}",
        meaning,
        "variable, pattern node, host node:",
    ]
    notes += [f"map {name} {u} {v}" for name, (u, v) in pairs.items()]
    if to == "cnf" and instance.asks.counts:
        # The two spellings of a projection that model counters read.
        notes += [" ".join([word, *pairs, "0"]) for word in ("p show", "ind")]
    return Export("".join(f"{comment} {note}\n" for note in notes) + body, pairs)


def _wcnf(encoding: Encoding) -> str:
    """The form with a header, which old and new MaxSAT solvers read."""
    hard = len(encoding.mapped) + 1
    lines = [" ".join(map(str, [hard, *clause, 0])) for clause in encoding.clauses]
    lines += [f"1 {variable} 0" for variable in encoding.mapped]
    return "\n".join([f"p wcnf {encoding.variables} {len(lines)} {hard}", *lines, ""])


def _objective(model: LinearModel) -> list[int]:
    """No leaves are counted here, so each variable that maps a node weighs 1."""
    common = not model.instance.asks.whole_pattern
    return [index for index, pair in enumerate(model.pairs) if pair and common]


# Both writers add the variable `zero`, fixed at 0, as readers refuse an empty row or objective.
def _terms(row: Constraint) -> list[tuple[str, int]]:
    terms = [(f"x{member}", 1) for member in row.members]
    return [*terms, (f"x{row.gate}", -1)] if row.gate >= 0 else terms or [("zero", 1)]


def _lp(model: LinearModel) -> str:
    def linear(terms: list[tuple[str, int]]) -> str:
        # Some readers limit the length of a line.
        words = [f"{'+' if sign > 0 else '-'} {name}" for name, sign in terms]
        return "\n   ".join(" ".join(words[i : i + 12]) for i in range(0, len(words), 12))

    objective = [(f"x{index}", 1) for index in _objective(model)] or [("zero", 1)]
    lines = ["Maximize", f" nodes: {linear(objective)}", "Subject To"]
    for number, row in enumerate(model.rows):
        relation = "=" if row.exact else "<="
        lines.append(f" r{number}: {linear(_terms(row))} {relation} {int(row.gate == ONE)}")
    lines += ["Bounds", " zero = 0", "Binary", *(f" x{i}" for i in range(len(model.pairs)))]
    return "\n".join([*lines, "End", ""])


def _mps(model: LinearModel) -> str:
    def card(kind: str, name: str, other: str, value: int | str = "") -> str:
        return f" {kind:<2} {name:<8}  {other:<8}  {value}".rstrip()

    names = [f"x{index}" for index in range(len(model.pairs))]
    entries: dict[str, list[tuple[str, int]]] = {name: [] for name in names}
    entries["zero"] = [("nodes", 1)]
    for index in _objective(model):
        entries[names[index]].append(("nodes", 1))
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
