"""For each rule on ordered distance: a bug, and a false certificate that it lets through."""

import treecheck as tc
from treecheck.checker import FORMATS, value_of
from treecheck.checker.ordered_distance import corridor, forests, strings


def false_claim(pattern, host, mapping, step):
    """The instance, and a certificate which says that a mapping is optimal when it is not."""
    instance = tc.Instance(tc.read(pattern), tc.read(host), "distance", ordered=True)
    claim = {"answer": value_of(instance, mapping), "mapping": mapping, "steps": [step]}
    return instance, {"format": FORMATS[4], **instance.stated(), **claim}


def no_pair_saves_anything(monkeypatch):
    monkeypatch.setattr(forests, "_savings", lambda _, a, b: [[0] * len(b.nodes) for _ in a.nodes])


def limit_too_low(monkeypatch, right=strings.forwards):
    monkeypatch.setattr(strings, "forwards", lambda prices, limit: right(prices, limit - 1))


def nothing_saved_below_a_pair(monkeypatch):
    monkeypatch.setattr(corridor.Tables, "_add_what_is_below", lambda *_: None)


def never_below_a_node_left_out(monkeypatch, right=corridor.Corridor.rows_from):
    def rows_from(self, leaf):
        return [i for i in right(self, leaf) if self._side.first[self._parents[i]] == leaf]

    monkeypatch.setattr(corridor.Corridor, "rows_from", rows_from)


CORRIDOR = ["corridor", False, False]
PLANTED = [
    ("forests", no_pair_saves_anything, *false_claim("(a)r;", "(b)r;", [[0, 0]], ["forests"])),
    ("strings", limit_too_low, *false_claim("(a)r;", "(b)r;", [[0, 0]], ["strings", False])),
    (
        "corridor: tables",
        nothing_saved_below_a_pair,
        *false_claim("(a,b)r;", "(a,c)r;", [[0, 0], [1, 1]], CORRIDOR),
    ),
    (
        "corridor: rows",
        never_below_a_node_left_out,
        *false_claim("(a,(b)x)r;", "(a,b)r;", [[0, 0], [1, 1], [2, 2]], CORRIDOR),
    ),
]
