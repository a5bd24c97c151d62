"""For each rule on descendants: a bug, and a false certificate that it lets through."""

import treecheck as tc
from treecheck.checker import FORMATS, inclusion
from treecheck.checker.inclusion import InclusionProof, openings, rules


def false_no(pattern, host, steps, mode="root", ordered=False):
    """An instance whose query does fit, and a certificate which says that it does not."""
    trees = tc.read(pattern, format="query"), tc.read(host)
    instance = tc.Instance(*trees, "embed", mode, "regex", ordered=ordered)
    return instance, {"format": FORMATS[4], **instance.stated(), "answer": False, "steps": steps}


def descendants_keep_their_depth(monkeypatch):
    monkeypatch.setattr(inclusion, "fixed_depths", lambda i: dict(enumerate(i.pattern.depths)))


def only_one_opening_is_kept(monkeypatch, right=openings.Openings.__init__):
    monkeypatch.setattr(openings.Openings, "__init__", lambda s, h, n, d: right(s, h, n[:1], d))


def sweep_from_the_right(monkeypatch, right=rules.sweep_fails):
    monkeypatch.setattr(rules, "sweep_fails", lambda h, children, *a: right(h, children[::-1], *a))


def copies_are_counted_twice(monkeypatch, right=rules.short_of_room):
    monkeypatch.setattr(rules, "short_of_room", lambda h, v, n, *a: right(h, v, n + n, *a))


def split_forgets_a_case(monkeypatch, right=rules.split):
    monkeypatch.setattr(rules, "split", lambda taken, x: right(taken, x)[:1])


def hosts_of_one_size_share_a_step(monkeypatch):
    monkeypatch.setattr(InclusionProof, "_host_shapes", property(_sizes))


def _sizes(proof):
    return [len(span) for span in proof._instance.host.spans]


FORK, BOTH = "(r ... (a) ... (b))", [[1, 1], [2, 1]]
PLANTED = [
    ("depth", descendants_keep_their_depth, *false_no("(r ... (a))", "((a)x)r;", [])),
    ("openings", only_one_opening_is_kept, *false_no("(r ... (a))", "(a,(a)r)x;", [], "anywhere")),
    ("sweep", sweep_from_the_right, *false_no(FORK, "(a,b)r;", [["sweep", 0]], ordered=True)),
    ("room", copies_are_counted_twice, *false_no(FORK, "(a,b)r;", [["room", 0, 0, [BOTH]]])),
    ("split", split_forgets_a_case, *false_no(FORK, "(a,b)r;", [["room", 0, 0, [1, BOTH]]])),
    (
        "equal subtrees",
        hosts_of_one_size_share_a_step,
        *false_no(FORK, "(((a)b)r,(a,b)r)x;", [["room", 0, 1, [BOTH]]], "anywhere"),
    ),
]
