"""Potentials on leaves prove the weight of the best independent pairs."""

from itertools import product
from random import Random

from distance_cases import AMOUNTS, case_of

from treecheck.model import Clock
from treecheck.oracles.exact import SCALE
from treecheck.oracles.split.potentials import Potentials, leaf_potentials


def independent(case, one, other):
    sides = zip((case.pattern.spans, case.host.spans), one, other, strict=True)
    return not any(spans[a][0] in spans[b] or spans[b][0] in spans[a] for spans, a, b in sides)


def under(tree, node, potentials):
    return sum(x for leaf, x in potentials.items() if tree.spans[leaf][0] in tree.spans[node])


def test_the_proof_meets_the_best_choice():
    splits = 0
    for seed in range(120):
        rng, case = Random(seed), case_of(seed, 8)
        pairs = list(product(case.pattern.order[1:], case.host.order[1:]))
        sizes = {(u, v): len(case.pattern.spans[u]) + len(case.host.spans[v]) for u, v in pairs}
        weights = {pair: AMOUNTS[seed % 4](rng) * size for pair, size in sizes.items()}
        choices = [[]]
        for pair in pairs:
            choices += [[*c, pair] for c in choices if all(independent(case, pair, x) for x in c)]
        most, proof = leaf_potentials(case, weights, Clock())
        assert most == max(sum(map(weights.get, choice)) for choice in choices), seed
        waiting = [(0, pairs)]
        for each in proof:
            taken, left = waiting.pop()
            if isinstance(each, Potentials):
                total = sum(each.ours.values()) + sum(each.theirs.values())
                assert taken + total // SCALE <= most, seed
                for u, v in left:
                    paid = under(case.pattern, u, each.ours) + under(case.host, v, each.theirs)
                    assert paid >= weights[u, v] * SCALE, seed
            else:
                splits += 1
                waiting.append((taken, [pair for pair in left if pair != each]))
                waiting.append(
                    (taken + weights[each], [x for x in left if independent(case, x, each)])
                )
        assert not waiting
    assert splits
