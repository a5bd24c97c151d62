"""Small seeded unordered distances, under every label rule and kind of cost."""

from math import inf
from random import Random

import treecheck as tc
from treecheck.model.costs import Costs

LABELS = ["a", "b", "", "a|b", "c", "d", "e"]
AMOUNTS = [
    lambda rng: rng.randrange(4),
    lambda rng: rng.randrange(2, 4),
    lambda rng: rng.randrange(3 * 10**6),
    lambda rng: rng.randrange(1, 3) * 10**30 + rng.randrange(4),
]


def drawn_costs(rng):
    """Unit costs, three numbers, or costs by label that are neither symmetric nor a metric."""
    amount, style = rng.choice(AMOUNTS), rng.randrange(5)

    def rename():
        return inf if rng.random() < 0.2 else amount(rng)

    def some():
        return rng.sample(LABELS, rng.randrange(5))

    costs = Costs(amount(rng), amount(rng), rename()) if style else Costs()
    deletes, inserts = ({label: amount(rng) for label in some()} for _ in range(2))
    renames = {x: {y: rename() for y in some() if y != x} for x in some()}
    return costs.by_label(deletes, inserts, renames) if style > 1 else costs


def grown(rng, size, labels):
    reach = rng.choice((2, 4, size))
    parents = [-1, *(rng.randrange(max(0, node - reach), node) for node in range(1, size))]
    return tc.Tree(parents, rng.choices(labels, k=size))


def edited(rng, tree, edits, labels):
    """With some nodes renamed, and some moved along with their subtrees."""
    parents, names = list(tree.parents), list(tree.labels)
    for node in rng.choices(range(len(tree)), k=edits):
        if node and rng.random() < 0.5:
            parents[node] = rng.randrange(node)
        else:
            names[node] = rng.choice(labels)
    return tc.Tree(parents, names)


def case_of(seed, most):
    rng = Random(seed)
    labels = LABELS[: rng.randint(1, len(LABELS))]
    pattern, host = (grown(rng, rng.randint(1, most), labels) for _ in range(2))
    if rng.random() < 0.6:
        host = edited(rng, pattern, rng.randint(1, 4), labels)
    rule = rng.choice(["exact", "exact", "exact", "wildcard", "regex", "ignore"])
    return tc.Instance(pattern, host, "distance", labels=rule, costs=drawn_costs(rng)).in_units
