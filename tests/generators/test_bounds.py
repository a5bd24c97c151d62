from dataclasses import replace
from random import Random

import pytest
from samples import FEATURES, VARIANTS, space_of

from treecheck.generators.bounds import PLAIN, Bounds
from treecheck.generators.cases import generate_case
from treecheck.generators.draft import Draft
from treecheck.generators.editing import is_top_down
from treecheck.generators.metamorphic import related_cases
from treecheck.generators.request import Pair, Request
from treecheck.generators.spelling import spell
from treecheck.harness.shrink import canonical_key
from treecheck.model import InputError
from treecheck.solving.engines import run_engine

ALPHABETS = (None, None, PLAIN, ("A", "B"), ("A",), ("",), ("x", "", "y"), ("(", "a+", "a", "."))


def some_space(rng):
    least = rng.choice((1, 1, 2, 5, 12))
    degree, numbering = rng.choice((None, 1, 2, 3)), rng.choice(("any", "top-down"))
    bounds = Bounds(least, degree, rng.choice(ALPHABETS), numbering)
    return space_of(VARIANTS, least + rng.choice((0, 1, 8, 30)), None, FEATURES, bounds)


def test_cases_keep_to_the_bounds_and_expect_only_what_is_true():
    rng, expected = Random(0), 0
    for seed in range(60):
        space = some_space(rng)
        for index in rng.sample(range(2000), 20):
            case = generate_case(seed, index, space)
            assert space.bounds.admits(case), (space.bounds, case)
            assert case.larger_size <= space.bounds.max_nodes
            if space.bounds.numbering != "any":
                assert is_top_down(case.pattern)
                assert is_top_down(case.host)
            if case.expect is not None:
                expected += 1
                assert run_engine("fast", case).answer == case.expect, (space.bounds, case)
    assert expected > 100


def spelt(labels, alphabet):
    draft = Draft([-1] + [0] * (len(labels) - 1), labels)
    pair = Pair(draft, draft.copy(), embeds=True, count=1)
    request = Request(Random(0), "count", "root", "exact", True, 3, 9, 0)
    spell(request, pair, "exact", Bounds(alphabet=alphabet))
    return pair


@pytest.mark.parametrize(("alphabet", "count"), [(("A", "B"), None), (("A", "B", "C"), 1)])
def test_a_count_is_kept_only_if_no_labels_merge(alphabet, count):
    pair = spelt(["x", "y", "z"], alphabet)
    assert (pair.embeds, pair.count) == (True, count)
    assert set(pair.host.labels) == set(alphabet)


def test_plain_words_stay_distinct_long_and_near():
    labels = ["", "o", "n", "A", "K" * 300 + "1", "K" * 300 + "2"]
    words = spelt(labels, PLAIN).host.labels
    assert len(set(words)) == len(labels)
    assert words[-1][:300] == words[-2][:300]


def test_inconsistent_bounds_are_bad_input():
    with pytest.raises(InputError, match="min_nodes"):
        space_of(max_nodes=4, bounds=Bounds(min_nodes=5)).require_room()
    with pytest.raises(InputError, match="valid expression"):
        space_of(VARIANTS, bounds=Bounds(alphabet=("(", "*"))).require_room()


def test_any_numbering_changes_nothing_else():
    space = space_of(max_nodes=20, features=FEATURES)
    loose, kinds = replace(space, bounds=Bounds(numbering="any", max_nodes=20)), set()
    for index in range(150):
        case = generate_case(0, index, loose)
        assert canonical_key(case) == canonical_key(generate_case(0, index, space))
        kinds.add(tuple((tree.root == 0, is_top_down(tree)) for tree in (case.pattern, case.host)))
    assert len(kinds) == 9


def test_related_cases_keep_to_the_bounds():
    bounds = Bounds(4, 2, ("A", "B"))
    for index in range(30):
        case = generate_case(0, index, space_of(max_nodes=10, bounds=bounds))
        related = related_cases(case, run_engine("fast", case).answer, Random(index), bounds)
        assert related
        assert all(bounds.admits(other.instance) for other in related)
