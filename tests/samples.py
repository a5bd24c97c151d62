"""Small trees for tests, made without the product's generators."""

from dataclasses import replace
from random import Random

import treecheck as tc
from treecheck.generators.bounds import NO_BOUNDS
from treecheck.generators.space import Space
from treecheck.model import BASIC, EXTENDED, UNORDERED

PROBLEMS, MODES, LABEL_RULES, FEATURES = UNORDERED[:4]
BASIC_VARIANTS, VARIANTS = BASIC.variants(), UNORDERED.variants()
BEYOND_UNORDERED = {"in-order", "included", "edit-script"}


def ask(pattern, host, *variant, **fields):
    """An instance from two Newick texts, which may leave out the semicolon."""
    trees = (tc.read(f"{text};", format="newick") for text in (pattern, host))
    return tc.Instance(*trees, *variant, **fields)


def star(branch, copies, *others):
    return "(" + ",".join([branch] * copies + list(others)) + ")"


def path(nodes):
    return tc.Tree(range(-1, nodes - 1))


def random_tree(rng, nodes, alphabet=("",)):
    """Deep, bushy or with hubs, and numbered in any order."""
    window = rng.choice([1, 2, 3, nodes, 0])
    parents = [-1] + [
        rng.randrange(max(0, node - window), node) if window else rng.randrange(min(node, 3))
        for node in range(1, nodes)
    ]
    old = rng.sample(range(nodes), nodes)
    new = {node: index for index, node in enumerate(old)} | {-1: -1}
    return tc.Tree([new[parents[node]] for node in old], rng.choices(alphabet, k=nodes))


def random_instances(count, nodes, variants=BASIC_VARIANTS):
    for seed in range(count):
        rng = Random(seed)
        alphabet = rng.choice([[""], ["", "a"], ["", "a", "a", "a", "b"]])
        pattern = random_tree(rng, rng.randint(1, nodes), alphabet)
        host = random_tree(rng, rng.randint(1, nodes * 3 // 2), alphabet)
        yield tc.Instance(pattern, host, *variants[seed % len(variants)])


EXPRESSIONS = ["", "a", "a|ab", "a.*", "[^a]", "b?"]


def decorated(seed, nodes):
    rng, variant = Random(seed), VARIANTS[seed % len(VARIANTS)]
    texts = rng.choice([["a"], ["", "a"], ["", "a", "a", "b", "ab"]])
    wanted = [*EXPRESSIONS, "", ""] if variant[2] == "regex" else texts

    def dressed(tree, alphabet):
        edges = ["" if parent < 0 else rng.choice(alphabet) for parent in tree.parents]
        labels = rng.choices(alphabet, k=len(tree))
        return tree.but(labels=labels, edge_labels=edges if rng.random() < 0.6 else None)

    host = dressed(random_tree(rng, rng.randint(1, nodes)), texts)
    pattern = dressed(random_tree(rng, rng.randint(1, 1 + nodes // 2)), wanted)
    if variant[0] == "isomorphic" and rng.random() < 0.8:
        pattern = host.rerooted(rng.choice([host.root, rng.randrange(len(host))]))
        pattern = dressed(pattern, wanted) if rng.random() < 0.3 else pattern
    closed = [u for u in pattern.order if rng.random() < 0.2 * (seed % 5 < 3)]
    return tc.Instance(pattern.but(closed=closed), host, *variant)


def with_order_or_skips(seed, nodes):
    """A seeded question that is ordered, has descendants or is a distance. Any numbering."""
    rng = Random(seed)
    problem = EXTENDED.problem[seed % 5]
    case = decorated(
        rng.choice([n for n, v in enumerate(VARIANTS) if v[1] != "unrooted"]) + 48 * seed, nodes
    )
    pattern, host, ordered = case.pattern, case.host, rng.random() < 0.5
    if problem == "distance":
        costs = rng.choice([(1, 1, 1), rng.choices(range(6), k=3), (10**20 + 3, 7, 10**20 // 3)])
        pattern = pattern.but(closed=None)
        return tc.Instance(
            pattern, host, problem, "root", case.labels, ordered=ordered, costs=costs
        )
    if problem in ("embed", "count") and len(pattern) > 1 and rng.random() < 0.7:
        pattern = pattern.but(descendants=rng.choices(pattern.order[1:], k=3))
    elif problem == "isomorphic" and case.labels != "regex" and rng.random() < 0.5:
        pattern = host
    ordered = ordered or not pattern.descendants
    return tc.Instance(pattern, host, problem, case.mode, case.labels, ordered=ordered)


def space_of(variants=BASIC_VARIANTS, max_nodes=None, families=None, features=(), bounds=NO_BOUNDS):
    return Space(variants, features, replace(bounds, max_nodes=max_nodes), families)
