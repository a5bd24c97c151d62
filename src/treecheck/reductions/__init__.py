"""Reduces CNF-SAT to Orthogonal Vectors and that to trees, and reads a witness back from a mapping.

This is section 2 of A. Abboud et al., "Subtree Isomorphism Revisited", with the repairs that
docs/paper.md lists. Start with gadgets.py, which encodes one vector as a tree, and then
constructions.py, which joins the gadgets. Sizes are for lists of N vectors of D coordinates.

The trees must answer yes exactly when the lists have an orthogonal pair. `treecheck claims` checks
that, and their sizes and heights. The names in `__all__` are public.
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
