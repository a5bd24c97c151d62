"""What the SAT encodings share: clauses, a variable for each pair of nodes, and counters."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from treecheck.model import Clock, Instance, Options, Pairs
from treecheck.oracles.limits import ModelTooLarge

# For at-most-one over this many literals or fewer, pairwise clauses are the smaller encoding.
PAIRWISE_UP_TO = 5


class Formula:
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        self.instance, self._options, self._clock = instance, options, clock
        self.variables = 0
        self.clauses: list[list[int]] = []
        #: pair[u][v] is the variable for "u goes to v". A pair that is missing is false.
        self.pair: list[dict[int, int]] = [{} for _ in range(len(instance.pattern))]
        #: For `common`, a variable for each pattern node that says whether it is mapped.
        self.mapped: list[int] = []
        #: Literals -> their totalizer's outputs. Output i is true if more than i of them are false.
        self._totalizers: dict[tuple[int, ...], list[int]] = {}

    def at_least(self, size: int) -> int:
        """For `common`: a literal that implies that `size` nodes or more are mapped."""
        # In preorder a subtree's nodes share partial sums, so the solver can learn about subtrees.
        return self._at_least_of(
            tuple(self.mapped[u] for u in self.instance.pattern.preorder), size
        )

    def dimacs(self) -> str:
        lines = [" ".join(map(str, [*clause, 0])) for clause in self.clauses]
        return "\n".join([f"p cnf {self.variables} {len(lines)}", *lines, ""])

    def decode(self, model: Sequence[int]) -> Pairs:
        true = {literal for literal in model if literal > 0}
        return [(u, v) for u, row in enumerate(self.pair) for v in row if row[v] in true]

    def _at_least_of(self, literals: tuple[int, ...], size: int) -> int:
        """A literal that implies that `size` or more of the literals are true.

        A totalizer counts the false literals, and is reused when it already counts far enough.
        """
        from pysat.card import ITotalizer

        spare = len(literals) - size
        if spare >= len(self._totalizers.get(literals, ())):
            # Counting up to `spare` false literals takes about this many clauses.
            if len(literals) * spare > 4 * self._options.max_variables:
                raise ModelTooLarge(self._options)
            with ITotalizer([-literal for literal in literals], spare, self.variables) as counter:
                self.clauses += counter.cnf.clauses
                self.variables = max(self.variables, counter.top_id)
                self._totalizers[literals] = list(counter.rhs)
        return -self._totalizers[literals][spare]

    def _one_to_one(self) -> None:
        """Allow at most one pattern node at each host node."""
        claims: dict[int, list[int]] = {}
        for row in self.pair:
            self._clock.check()
            for v, variable in row.items():
                claims.setdefault(v, []).append(variable)
        for variables in claims.values():
            self._at_most_one(variables)

    def _at_most_one(self, variables: list[int]) -> None:
        """Allow at most one of the variables to be true, in a linear number of clauses."""
        self._clock.check()
        # Forbid pairs within a block of three. A new variable for that block starts the next one.
        block, rest = variables[:1], variables[1:]
        start = 0
        while len(rest) - start >= PAIRWISE_UP_TO:
            block += rest[start : start + 2]
            start += 2
            any_in_block = self._fresh()
            self.clauses += [[-a, -b] for a, b in combinations(block, 2)]
            self.clauses += [[-a, any_in_block] for a in block]
            block = [any_in_block]
        self.clauses += [[-a, -b] for a, b in combinations(block + rest[start:], 2)]

    def _require(self, literals: list[int]) -> None:
        """Add a clause. An empty one makes the formula unsatisfiable."""
        if not literals:
            # Not every solver, or reader of DIMACS, takes an empty clause.
            literals = [self._fresh()]
            self.clauses.append([-literals[0]])
        self.clauses.append(literals)

    def _variables_for(self, u: int, hosts: Sequence[int]) -> list[int]:
        row = self.pair[u]
        for v in hosts:
            if v not in row:
                row[v] = self._fresh()
        return [row[v] for v in hosts]

    def _fresh(self) -> int:
        self.variables += 1
        if self.variables > self._options.max_variables:
            raise ModelTooLarge(self._options)
        return self.variables
