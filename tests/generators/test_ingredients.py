import zlib
from collections import Counter
from functools import reduce
from itertools import permutations
from random import Random

import pytest

from treecheck.generators.families.hashes.twins import swapped_cousins
from treecheck.generators.families.labels import HASH_COLLISIONS, confusable
from treecheck.generators.families.matchings import bipartite
from treecheck.generators.request import Request
from treecheck.generators.shapes import SHAPES, bounded, uniform
from treecheck.harness.shrink.order import fingerprints


def form(draft):
    return fingerprints(draft.tree())[0]


@pytest.mark.parametrize("name", SHAPES)
def test_shapes_have_the_size_asked_for(name):
    for size in range(1, 40):
        made = len(SHAPES[name](Random(size), size).tree())
        assert made == size or (name == "symmetric" and made < size)


def test_uniform_is_uniform_over_numbered_trees():
    rng = Random(0)
    counts = Counter(form(uniform(rng, 4)) for _ in range(6400))
    # The 64 numbered rooted trees of four nodes have these four shapes.
    expected = [400, 1200, 2400, 2400]
    assert sorted(counts.values()) == pytest.approx(expected, abs=130)


def test_shuffling_changes_the_numbers_and_keeps_the_tree():
    rng = Random(0)
    tree = bounded(rng, 15)
    copies = [tree.shuffled(rng) for _ in range(30)]
    assert set(map(form, copies)) == {form(tree)}
    assert len({tuple(copy.parents) for copy in copies}) > 15


def test_twins_differ_but_agree_level_by_level():
    def profile(tree):
        return Counter(zip(tree.depths, map(len, tree.children), strict=True))

    request = Request(Random(0), "embed", "root", "ignore", False, 14, 99, 0)
    trees = [bounded(request.rng, 14) for _ in range(50)]
    twins = [(tree, twin) for tree in trees if (twin := swapped_cousins(request, tree))]
    assert len(twins) > 10
    for tree, twin in twins:
        assert form(tree) != form(twin)
        assert profile(tree.tree()) == profile(twin.tree())


def test_graphs_and_matrices_have_the_optimum_that_they_claim():
    def perfect(graph):
        orders = permutations(range(len(graph)))
        return any(all(c in row for row, c in zip(graph, o, strict=True)) for o in orders)

    rng = Random(0)
    assert perfect(bipartite.lure(rng, 6))
    for _ in range(150):
        rows, columns = rng.randint(2, 5), rng.randint(2, 5)
        assert perfect(bipartite.matchable(rng, rows))
        assert not perfect(bipartite.unmatchable(rng, rows))
        matrix, best = bipartite.weight_matrix(rng, rows, columns)
        assert best == max(
            sum(row[c] for row, c in zip(matrix, order, strict=False) if c < columns)
            for order in permutations(range(max(rows, columns)))
        )


def test_confusable_labels_are_distinct_text():
    rng = Random(0)
    for _ in range(500):
        group = confusable(rng)
        assert len({label.encode() for label in group}) == len(group) > 1


def test_the_hash_collisions_collide():
    def rolling(start, step):
        return lambda data: reduce(lambda h, byte: step(h, byte) % 2**32, data, start)

    hashes = (
        rolling(0, lambda h, byte: 31 * h + byte),
        zlib.crc32,
        rolling(0x811C9DC5, lambda h, byte: (h ^ byte) * 0x01000193),
        rolling(5381, lambda h, byte: 33 * h + byte),
    )
    for digest, (one, other) in zip(hashes, HASH_COLLISIONS, strict=True):
        assert digest(one.encode()) == digest(other.encode())
