"""A bug for each rule on unordered distance, and a false certificate that it lets through."""

import treecheck as tc
from treecheck.checker import unordered_distance as rules
from treecheck.checker.unordered_distance import bounds, prices, savings


def case(pattern, host, **keywords):
    """Each tree is its root's label, and then the labels of the root's children."""
    trees = (tc.Tree([-1] + [0] * (len(labels) - 1), labels) for labels in (pattern, host))
    return tc.Instance(*trees, "distance", **keywords)


def planted(name, owner, attribute, bug, instance, answer, mapping, steps):
    certificate = {"format": "treecheck-certificate/5", **instance.stated()}
    certificate |= {"answer": answer, "mapping": mapping, "steps": steps}
    return name, lambda patch: patch.setattr(owner, attribute, bug), instance, certificate


def halves_with_a_hole(ranges, counted, n):
    return [ranges | {counted: (0, n)}, ranges | {counted: (n + 2, n + 9)}]


DETOUR = {"delete": 5, "insert": 5, "rename": 9}
DETOUR["by_label"] = {"f": {"rename": {"x": 1}}, "x": {"rename": {"g": 1}}}
UNOPENED = [1, [0, 1, 1, 2], []]

PLANTED = [
    planted("bags", bounds.Bounds, "by_bags", lambda *_: 0, case("a", "b"), 2, [], []),
    planted(
        "tariff", bounds, "covers", lambda _: True, case("a", "b"), 2, [], [["tariff", [0], [0]]]
    ),
    planted(
        "cancel",
        savings.Savings,
        "detour_pays",
        lambda *_: False,
        case("rfx", "rxg", costs=DETOUR),
        9,
        [[0, 0], [1, 2], [2, 1]],
        [
            ["prices", [1], [2], [[1, [1, 1], []]]],
            ["cancel", 0, 0, [2]],
            ["prices", [0], [0], [[1, [0, 21, 1, 9, 2, 10], []]]],
        ],
    ),
    planted(
        "split",
        rules,
        "apart",
        lambda *_: 0,
        case("rab", "rabc"),
        2,
        [[0, 0], [1, 1], [2, 3]],
        [
            ["tariff", [1, 1, 1], [0, 0, 0, 0]],
            ["split", 0, 0, 1, 2, "pattern"],
            ["prices", [0], [0], [[1, [0, 5, 1, 2, 2, 2], []]]],
        ],
    ),
    planted(
        "prices of pairs",
        prices,
        "gain_of_pairs",
        lambda *_: 0,
        case("a", "b"),
        2,
        [],
        [["prices", [0], [0], [[1, [], []]]]],
    ),
    planted(
        "prices of openings",
        prices,
        "most_gained",
        lambda *_: 0,
        case("ra", "a"),
        2,
        [[0, 0]],
        [["prices", [0], [0], [UNOPENED]]],
    ),
    planted(
        "branch",
        prices,
        "halves",
        halves_with_a_hole,
        case("ra", "a"),
        2,
        [[0, 0]],
        [["prices", [0], [0], [["branch", 0, None, 0], UNOPENED, UNOPENED]]],
    ),
]
