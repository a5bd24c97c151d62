"""CNF-SAT to Orthogonal Vectors to trees, and the way back for a witness.

Section 2 of A. Abboud et al., "Subtree Isomorphism Revisited"; docs/paper.md lists the repairs.
"""

from treecheck.reductions.cnf import reduce_cnf
from treecheck.reductions.ov import CONSTRUCTIONS, DEFAULT_MAX_NODES, reduce_ov
from treecheck.reductions.vectors import find_orthogonal_pair
from treecheck.reductions.witness import describe_witness, recover_witness

__all__ = [
    "CONSTRUCTIONS",
    "DEFAULT_MAX_NODES",
    "describe_witness",
    "find_orthogonal_pair",
    "recover_witness",
    "reduce_cnf",
    "reduce_ov",
]
