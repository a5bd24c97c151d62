"""Seeded pairs of similar trees, with every kind of cost."""

from random import Random

import treecheck as tc


def zigzag(nodes, rng):
    parents, spine = [-1], 0
    while len(parents) < nodes:
        parents += [spine, spine]
        spine = len(parents) - 1 - len(parents) // 2 % 2
    return tc.Tree(parents, rng.choices("abcd", k=len(parents)))


def random_tree(nodes, rng, labels):
    reach = rng.choice([1, 2, 3, nodes])
    parents = [-1] + [rng.randrange(max(0, node - reach), node) for node in range(1, nodes)]
    return tc.Tree(parents, rng.choices(labels, k=nodes))


def edited(tree, edits, rng):
    """Some nodes renamed, and some deleted."""
    labels, above = list(tree.labels), {-1: -1}
    for node in rng.choices(range(len(tree)), k=edits):
        labels[node] = None if node and rng.random() < 0.7 else rng.choice(tree.labels)
    parents, kept = [], []
    for node in tree.preorder:
        above[node] = above[tree.parents[node]]
        if labels[node] is not None:
            parents.append(above[node])
            above[node] = len(kept)
            kept.append(labels[node])
    return tc.Tree(parents, kept)


def random_case(seed, most):
    """Costs here are neither symmetric nor a metric, and may be 0, forbidden or huge."""
    rng = Random(seed)
    rule = rng.choice(["exact", "exact", "exact", "ignore", "wildcard", "regex"])
    labels = ["a", "b", "c", "", "a|b"][: rng.randint(1, 5)]
    base = random_tree(rng.randint(1, most), rng, labels)
    other = base if seed % 4 else random_tree(rng.randint(1, most), rng, labels)
    amounts = rng.choice(
        [[1], [1, 2, 3], [0, 1, 9], [0.000001, 0.5, 7], [0, 1, 10**30], [10**8, 1]]
    )

    def prices():
        return {"delete": rng.choice(amounts), "insert": rng.choice(amounts)}

    costs = prices() | {"rename": rng.choice([*amounts, None]), "by_label": {}}
    for label in rng.sample(labels, rng.randint(0, len(labels))):
        renames = {to: rng.choice([*amounts, None]) for to in labels if rng.random() < 0.4}
        costs["by_label"][label] = prices() | {"rename": renames}
    trees = (edited(tree, rng.randint(0, 5), rng) for tree in (base, other))
    return tc.Instance(*trees, "distance", labels=rule, ordered=True, costs=costs)
