import pytest

from treecheck.generators.enumeration import free_trees, rooted_trees
from treecheck.harness.shrink.order import fingerprints
from treecheck.model import InputError

# OEIS A000081 and A000055.
ROOTED = [1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766]
FREE = [1, 1, 1, 2, 3, 6, 11, 23, 47, 106, 235, 551]


def form(tree):
    return fingerprints(tree)[tree.root]


@pytest.mark.parametrize("n", range(1, 13))
def test_every_tree_appears_once(n):
    rooted, free = rooted_trees(n), free_trees(n)
    assert {len(tree) for tree in rooted + free} == {n}
    assert len(rooted) == len(set(map(form, rooted))) == ROOTED[n - 1]
    free_forms = {min(form(tree.rerooted(node)) for node in range(n)) for tree in free}
    assert len(free) == len(free_forms) == FREE[n - 1]


def test_the_order_runs_from_the_path_to_the_star():
    assert [tree.parents for tree in rooted_trees(4)] == [
        (-1, 0, 1, 2),
        (-1, 0, 1, 1),
        (-1, 0, 1, 0),
        (-1, 0, 0, 0),
    ]


def test_no_tree_is_empty():
    with pytest.raises(InputError):
        rooted_trees(0)
