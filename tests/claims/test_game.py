from fractions import Fraction

import pytest

from treecheck.algorithms.randomized.strategy import symmetries, ternary_record
from treecheck.claims.claim import WrongAnswer
from treecheck.claims.game.derive import derive
from treecheck.claims.game.exact import lower_bound, upper_bound
from treecheck.claims.graphs import classes, matched


def test_graphs_and_symmetries_are_counted_right():
    assert [len(set(symmetries(degree))) for degree in (2, 3)] == [8, 72]
    assert [sum(matched(degree)) for degree in (2, 3)] == [7, 247]
    assert len(classes(3)) == 26


@pytest.mark.parametrize(
    ("record", "low", "high"),
    [
        (lambda: derive(2), "2.8430", "2.8431"),
        (lambda: derive(3), "5.6495", "5.6496"),
        (ternary_record, "5.6495", "5.6496"),
    ],
)
def test_the_bases(record, low, high):
    record = record()
    assert Fraction(low) <= lower_bound(record) <= upper_bound(record) <= Fraction(high)


def test_a_worse_mix_or_price_shows_in_the_upper_bound():
    record = ternary_record()
    single = [{"weight": "1", "tree": record["mix"][0]["tree"]}]
    assert upper_bound(record | {"mix": single}) > Fraction("5.66")
    assert upper_bound(record | {"no_cost": "1"}) > Fraction("5.9")


def test_a_weak_adversary_shows_in_the_lower_bound():
    # On the empty graph one row of noes settles it.
    assert (
        lower_bound({"degree": 3, "adversaries": [{"from": 0, "to": 1, "graphs": [[0, 1]]}]}) == 3
    )


def test_a_wrong_leaf_is_rejected():
    record = ternary_record()
    node = record["mix"][-1]["tree"]
    while node["no"] is not False:
        node = node["no"]
    node["no"] = True
    with pytest.raises(WrongAnswer, match="answers True on the graph"):
        upper_bound(record)


def test_weights_must_sum_to_one():
    record = ternary_record()
    with pytest.raises(WrongAnswer, match="not a probability distribution"):
        upper_bound(record | {"mix": record["mix"][1:]})


@pytest.mark.parametrize("missing", [0, -1])
def test_a_gap_in_the_prices_is_rejected(missing):
    record = derive(2)
    del record["adversaries"][missing]
    with pytest.raises(WrongAnswer, match="range"):
        lower_bound(record)
