"""DRAT proofs: Glucose writes one and `dratify` checks it.

A proof vouches for the solver, not for the encoding. This is the only module that uses dratify.
"""

from __future__ import annotations

from treecheck.model import Clock
from treecheck.oracles.sat import satisfiable


def checked_proof(clauses: list[list[int]], clock: Clock) -> str:
    """A DRAT proof that the clauses are unsatisfiable. Raises RuntimeError if they are satisfiable,
    or if dratify rejects the proof.
    """
    from pysat.solvers import Solver

    with Solver(name="glucose4", bootstrap_with=clauses, with_proof=True) as solver:
        if satisfiable(solver, clock):
            raise RuntimeError("Glucose satisfies a formula that was reported unsatisfiable")
        # The empty clause is missing when propagation alone finds the conflict.
        proof = "\n".join([*solver.get_proof(), "0", ""])
    if not proof_holds(clauses, proof):
        raise RuntimeError("the DRAT proof was rejected")
    return proof


def proof_holds(clauses: list[list[int]], proof: str) -> bool:
    import dratify

    formula = dratify.CNF()
    for clause in clauses:
        formula.add_dimacs(clause)
    return bool(dratify.check_proof(formula, proof).ok)
