"""Edmonds-Matula and the paper's largest-common-subtree algorithm, written to be read.

Both ask one question of a pattern node u and a host node v, with u placed at v: how do u's
children best go to v's? The answers for the children form a bipartite graph, and a matching in
that graph answers for (u, v). Start with embed.py; common.py is the same with weights, and
count.py with a sum over all matchings. ordered.py, inclusion.py and distance.py answer the
questions that the paper does not ask, and cite their own sources.

The pattern always keeps its root. To ignore directions it is enough to let a child go to any
neighbour of v except the one that we came from, so a question is a triple (u, v, came_from).

`fast` is checked against this package, so a change must keep it simple and independent of `fast`.

D. W. Matula, "Subtree isomorphism in O(n^5/2)", Annals of Discrete Mathematics 2 (1978).
A. Abboud et al., "Subtree Isomorphism Revisited", SODA 2016: section 3 and the appendix.
"""

from __future__ import annotations

from treecheck.algorithms.reference.common import LargestCommonSubtree
from treecheck.algorithms.reference.count import Counting
from treecheck.algorithms.reference.embed import EdmondsMatula
from treecheck.model import Answer, Clock, Instance, Options


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    if not instance.asks.whole_pattern:
        return LargestCommonSubtree(instance, options, clock).solve()
    if instance.sizes_rule_out:
        return Answer(False)
    answer = EdmondsMatula(instance, options, clock).solve()
    if instance.asks.counts:
        answer.value = Counting(instance, options, clock).total() if answer.value else 0
    return answer
