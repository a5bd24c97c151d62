from itertools import product

import pytest
from samples import FEATURES, LABEL_RULES, space_of

from treecheck.generators.bounds import NO_BOUNDS, PLAIN, Bounds
from treecheck.generators.editing import is_top_down
from treecheck.generators.enumeration import trees_within
from treecheck.harness.campaign.exhaustive import Exhaustive
from treecheck.harness.plan import Plan
from treecheck.harness.shrink import canonical_key
from treecheck.model import InputError
from treecheck.solving.engines import run_engine


def cases(bounds, modes=("root",), rules=("exact",), features=()):
    variants = list(product(["embed"], modes, rules))
    plan = Plan("exhaust", space_of(variants, 4, None, features, bounds))
    return list(Exhaustive(plan))


@pytest.mark.parametrize(
    ("free", "degree", "counts"),
    [
        (False, 2, [1, 1, 2, 3, 6, 11, 23, 46]),  # Wedderburn-Etherington numbers
        (True, 2, [1, 1, 1, 2, 2, 4, 6, 11]),
        (True, 3, [1, 1, 1, 2, 3, 5, 9, 18]),  # alkanes
        (True, 1, [1] * 8),
    ],
)
def test_the_trees_of_bounded_degree(free, degree, counts):
    found = [list(trees_within(n, degree, free)) for n in range(1, 9)]
    assert list(map(len, found)) == counts
    assert all(tree.degree <= degree and is_top_down(tree) for row in found for tree in row)


def test_exactly_the_pairs_within_the_bounds():
    bounds = Bounds(3, 2)
    wanted = [canonical_key(case) for case in cases(NO_BOUNDS) if bounds.admits(case)]
    loose = cases(Bounds(3, 2, numbering="any"))
    assert list(map(canonical_key, loose)) == wanted
    assert any(case.host.root for case in loose)
    with pytest.raises(InputError, match="min_nodes"):
        cases(Bounds(5))


@pytest.mark.parametrize("alphabet", [PLAIN, ("(", "a+", "B"), ("A", "")])
def test_an_alphabet_holds_everywhere_and_bare_pairs_ask_about_shape(alphabet):
    bounds, rest = Bounds(alphabet=alphabet), (("root", "unrooted"), LABEL_RULES, FEATURES)
    spelt, blank = cases(bounds, *rest), cases(NO_BOUNDS, *rest)
    assert all(map(bounds.admits, spelt))
    pairs = zip(spelt, blank, strict=True)
    bare = {
        (a.variant, a.pattern.parents, a.host.parents): (a, b) for a, b in reversed(list(pairs))
    }
    assert len(bare) == len(spelt) // 2
    for one, other in bare.values():
        assert run_engine("fast", one).answer == run_engine("fast", other).answer
