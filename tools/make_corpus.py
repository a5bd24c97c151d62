"""Writes instances/*.jsonl from the cases below: `make corpus`.

Each pair of trees is asked in every variant that can tell it apart, or in those that ASKED names.
Its expected answer is the reference's, which the SAT oracle confirms; `fast` confirms a count that
is too large to list.

In the topics of ASKED, `x>a` labels a node `a` and the edge above it `x`, a last `!` closes it,
and a first `~` makes it a descendant.
"""

from __future__ import annotations

import re
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import treecheck as tc
from treecheck.checker import why_unprovable
from treecheck.formats.instances import write_instances
from treecheck.model import BASIC, UNORDERED
from treecheck.solving.engines import ENGINES


def star(branch: str, copies: int, *others: str) -> str:
    return "(" + ",".join([branch] * copies + list(others)) + ")"


def path(nodes: int, end: str = "") -> str:
    return "(" * (nodes - 1) + end + ")" * (nodes - 1)


def bipartite(rows: list[str], columns: int) -> tuple[str, str]:
    """Pattern child i fits host child j exactly when the digit j is in rows[i], given labels."""
    pattern = ",".join(f"(k{i})" for i in range(len(rows)))
    keys = ([f"k{i}" for i, row in enumerate(rows) if str(j) in row] for j in range(columns))
    return f"({pattern})", "(" + ",".join(f"({','.join(held)})" for held in keys) + ")"


CHERRY, FORK, BROOM = "(,)", "(,,)", "((),,)"
CASES: dict[str, dict[str, tuple[str, str]]] = {
    "basics": {
        "one-node-each": ("", ""),
        "one-node-in-an-edge": ("", "()"),
        "edge-in-one-node": ("()", ""),
        "cherry-in-star": (CHERRY, FORK),
        "star-has-one-child-too-many": ("(,,,)", "((,),,)"),
        "path-is-one-too-long": (path(5), "(((),()),(()))"),
        "same-tree-children-reordered": ("((,),(()),)", "(,(()),(,))"),
        "same-size-height-and-degrees": ("(((,),),())", "(((),),(,))"),
        "edges-cannot-skip-a-node": ("((,),)", "(((,)),)"),
    },
    "modes": {
        "fits-only-below-the-root": (FORK, "((,,),)"),
        "fits-only-at-the-deepest-fork": (CHERRY, path(5, CHERRY)),
        "path-must-bend-over-the-root": (path(5), "((),())"),
        "cherry-needs-the-parent-edge": (CHERRY, path(3)),
        "star-needs-the-parent-edge": (FORK, "((,))"),
        "walk-may-not-turn-back": (path(4), "(,,,)"),
        "parent-edge-is-already-taken": ("((,,))", "((,),)"),
        "best-part-omits-both-roots": ("(((,,),(,,)))", "((((,,),(,,)),))"),
        "two-good-parts-are-not-connected": ("((,,),((,,)))", "((,,),(((,,))))"),
    },
    "matching": {
        "greedy-gives-the-only-tall-place-away": (f"({CHERRY},(()))", f"({BROOM},{CHERRY})"),
        "greedy-from-the-right-fails": (f"((()),{CHERRY})", f"({CHERRY},{BROOM})"),
        "largest-first-greedy-fails": (f"({FORK},(()))", f"({BROOM},{FORK})"),
        "two-children-want-one-place": (f"({FORK},(()))", f"({BROOM},{CHERRY},{CHERRY})"),
        "greedy-trap-buried-deep": (
            path(4, f"({CHERRY},(()))"),
            path(4, f"({BROOM},{CHERRY})"),
        ),
        "heaviest-pair-is-not-in-the-best-assignment": ("(((),,,),(()))", "(((),,,),(,,,))"),
        "five-equal-siblings-in-four-places": (star(CHERRY, 5), star(CHERRY, 4, "()", "()")),
        "four-equal-siblings-in-four-unequal-places": (
            star("()", 4),
            f"({CHERRY},,(),{FORK},(()))",
        ),
        "augmenting-path-through-every-child": bipartite(["01", "12", "23", "0"], 4),
        "hall-set-of-three-among-four": bipartite(["01", "01", "01", "0123"], 4),
    },
    "labels": {
        "roots-differ": ("(a,b)r", "(a,b)s"),
        "no-label-in-common": ("(a)b", "(c,d)e"),
        "labels-follow-reordered-children": ("((a)x,(b)y)r", "((b)y,c,(a)x)r"),
        "labels-sit-under-the-wrong-parents": ("((a)x,(b)y)r", "((b)x,(a)y)r"),
        "label-is-needed-twice": ("(a,a)r", "(a,b,b)r"),
        "wildcard-in-the-pattern": ("(,a)", "(a,b)r"),
        "empty-host-label-is-no-wildcard": ("(a)r", "(,)r"),
        "wildcard-must-leave-the-label-to-its-sibling": ("(,a)r", "(a,b)r"),
        "labels-run-against-the-edges": ("((c)b)a", "((a)b)c"),
        "case-matters": ("(a)r", "(A)r"),
        "labels-are-text-not-numbers": ("(1)r", "(01,1.0)r"),
        "spaces-matter": ("('a ')r", "(a,' a')r"),
        "label-that-looks-like-a-subtree": ("('(a,b)')r", "((a,b))r"),
        "labels-beyond-ascii": ("(é,木)r", "(木,e,é)r"),
    },
    "isomorphic": {
        "children-reordered": ("((a,b)c,a)r", "(a,(b,a)c)r"),
        "embeds-but-is-smaller": ("(a)r", "(a,b)r"),
        "two-centres-change-places": ("((),,)", "((,),)"),
        "same-degrees-on-every-level": ("(((),()),(,))", "(((),),((),))"),
        "path-hung-from-its-middle": (path(3), CHERRY),
        "only-a-wildcard-evens-them": ("(,a)r", "(a,b)r"),
    },
    "count": {
        "symmetric-mappings-count-apart": ("(a,a)r", "(a,a,b)r"),
        "no-mapping-at-all": ("(a,a,a)r", "(a,a)r"),
        "path-at-each-offset-and-both-ways": (path(2), path(4)),
        "unequal-children-share-places": ("((),)", "((,),(),)"),
        "star-beyond-64-bits": (star("", 21), star("", 21)),
    },
    "regex": {
        "first-alternative-is-only-a-prefix": ("('a|ab')r", "(ab,abc)r"),
        "whole-label-must-match": ("(ab)r", "(abc,cab)r"),
        "dot-stops-at-a-newline": ("(a.b)r", "('a\nb')r"),
        "label-does-not-match-itself": ("('a+')r", "('a+')r"),
        "escaped-dot-is-a-dot": ("('a\\.b',)r", "(axb,a.b)r"),
        "class-must-leave-the-label-to-its-sibling": ("('[ab]',a)r", "(a,b)r"),
    },
    "edge-labels": {
        "edges-follow-reordered-children": ("(x>a,y>b)r", "(y>b,x>a)r"),
        "edges-lead-to-the-wrong-nodes": ("(x>a,y>b)r", "(y>a,x>b)r"),
        "edge-above-the-top-is-not-compared": ("(x>)", "((x>)y>)"),
        "label-stays-with-an-edge-walked-upwards": ("((y>c)x>b)a", "((x>a)y>b)c"),
        "host-has-no-edge-labels": ("(x>)", "()"),
        "pattern-has-no-edge-labels": ("()", "(x>)"),
        "empty-edge-label": ("(>)", "(x>)"),
        "expression-on-an-edge": ("('obl.*>',det>!)", "(det>,'obl:tmod>')"),
    },
    "closed": {
        "closed-leaf-needs-a-leaf": ("(!)", "(())"),
        "closed-root-has-a-child-too-few": ("(,)!", FORK),
        "parent-counts-only-if-unrooted": ("(a,a)b!", "((a,a)b)r"),
        "parent-makes-up-the-degree": ("(a,a)b!", "((a)b)a"),
        "degree-is-that-in-the-whole-pattern": ("(a,b)r!", "(a,c)r"),
        "closed-sibling-takes-the-snug-place": ("(()!,())", "((,),())"),
    },
}

#: Problems and label rules, each asked in all modes, for a topic and for the cases that differ.
ASKED: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "isomorphic": (("isomorphic",), ("ignore",)),
    "children-reordered": (("isomorphic",), UNORDERED.labels),
    "embeds-but-is-smaller": (("isomorphic",), UNORDERED.labels),
    "only-a-wildcard-evens-them": (("isomorphic",), ("exact", "wildcard")),
    "count": (("count",), ("ignore",)),
    "symmetric-mappings-count-apart": (("count",), UNORDERED.labels),
    "no-mapping-at-all": (("count",), UNORDERED.labels),
    "regex": (("embed",), ("regex",)),
    "whole-label-must-match": (BASIC.problem, ("regex",)),
    "class-must-leave-the-label-to-its-sibling": (UNORDERED.problem, ("regex",)),
    "edge-labels": (("embed",), ("exact",)),
    "edges-follow-reordered-children": (UNORDERED.problem, ("exact",)),
    "edges-lead-to-the-wrong-nodes": (UNORDERED.problem, ("exact",)),
    "empty-edge-label": (("embed",), UNORDERED.labels),
    "expression-on-an-edge": (UNORDERED.problem, ("regex",)),
    "closed": (("embed",), ("exact",)),
    "closed-leaf-needs-a-leaf": (UNORDERED.problem, ("ignore",)),
    "closed-root-has-a-child-too-few": (BASIC.problem, ("ignore",)),
    "degree-is-that-in-the-whole-pattern": (("common",), ("exact",)),
    "closed-sibling-takes-the-snug-place": (("embed", "count"), ("ignore",)),
}
# The engines that list mappings spend their whole time limit on these, so one mode must do.
ROOT_ONLY = ("star-beyond-64-bits",)
MOST_LISTED = 1000


# Topics whose questions are spelt out: a name, two trees, and the keywords of each question.
_IN_ORDER = [
    {"problem": problem, "mode": mode, "labels": "exact", "ordered": True}
    for problem in UNORDERED.problem
    for mode in ("root", "anywhere")
]
_DESCENDING = [
    {"problem": problem, "mode": mode, "labels": "exact", "ordered": ordered}
    for problem, mode, ordered in product(("embed", "count"), ("root", "anywhere"), (False, True))
]
_EDITED = [
    {"problem": "distance", "ordered": ordered, "costs": costs}
    for ordered, costs in product((True, False), ((1, 1, 1), (3, 1, 5)))
]
_BY_LABEL = {"a": {"delete": 2, "insert": 0.5, "rename": {"b": 0.25, "c": None}}}
_PRICED = [
    {"problem": "distance", "ordered": ordered, "costs": costs}
    for ordered, costs in product(
        (True, False), ((0.1, 0.2, 0.3), (1, 1, None), {"rename": 1.5, "by_label": _BY_LABEL})
    )
]
# A rename by way of x is cheaper than a direct one.
_NO_METRIC = {"delete": 9, "insert": 9, "rename": 1, "by_label": {"a": {"rename": {"b": 9}}}}
SPELT_OUT = {
    "ordered": {
        "same-order": ("((c,d)a,b)r", "((c,d)a,b)r", _IN_ORDER),
        "siblings-swapped": ("(a,b)r", "(b,a)r", _IN_ORDER),
        "images-need-not-be-adjacent": ("(a,b)r", "(b,a,c,b,a,b)r", _IN_ORDER),
        "first-place-is-a-false-start": ("((c,d)a,b)r", "((d,c)a,b,(c,d)a)r", _IN_ORDER),
    },
    "descendants": {
        "skips-a-node": ("(~a,b)r", "((a)x,b)r", _DESCENDING),
        "a-child-may-not-skip": ("(~a,b)r", "((a,b)x)r", _DESCENDING),
        "not-inside-a-siblings-match": ("(~a,~b)r", "((b)a)r", _DESCENDING),
        "the-lower-place-leaves-room": ("(~a,~b)r", "((b,a)a)r", _DESCENDING),
        "edge-just-above-the-image": ("(~y>a)r", "((y>a)x>a,(x>a)y>b)r", _DESCENDING),
    },
    "distance": {
        "equal-trees": ("((c)a,b)r", "((c)a,b)r", _EDITED),
        "siblings-swapped": ("((c)a,b)r", "(b,(c)a)r", _EDITED),
        "the-roots-need-not-pair": ("(a,b)x", "((a,b)x)r", _EDITED),
        "a-run-of-siblings-is-adopted": ("(a,b,c)r", "((a,c)x,b)r", _EDITED),
        "nothing-suits": ("a", "(b)c", _EDITED),
    },
    "costs": {
        "one-rename-is-forbidden": ("(a,a)r", "(b,c)r", _PRICED),
        "renames-are-not-symmetric": ("(b,c)r", "(a,a)r", _PRICED),
        "tenths-add-up-exactly": ("(a,b,c)r", "r", _PRICED),
        "equal-subtrees-are-better-apart": (
            "(a,x)r",
            "(x,b)r",
            [
                {"problem": "distance", "ordered": ordered, "costs": _NO_METRIC}
                for ordered in (True, False)
            ],
        ),
    },
}


def read(text: str, with_keys: bool) -> tc.Tree:
    tree = tc.read(f"{text};", format="newick")
    assert isinstance(tree, tc.Tree)
    if not with_keys:
        return tree
    parts = [label.strip("~!").rpartition(">") for label in tree.labels]
    return tc.Tree(
        tree.parents,
        [label for _, _, label in parts],
        edge_labels=[edge for edge, _, _ in parts] if ">" in text else None,
        closed=[node for node, label in enumerate(tree.labels) if label.endswith("!")],
        descendants=[node for node, label in enumerate(tree.labels) if label.startswith("~")],
    )


def answered(instance: tc.Instance) -> tc.Instance:
    prover = "reference" if ENGINES["reference"].certifies(instance) else "ilp"
    proved = tc.solve(instance, engine=prover)
    count = (proved.answer or 0) if instance.problem == "count" else 0
    second = tc.solve(instance, engine="fast" if count > MOST_LISTED else "sat")
    if (
        not (proved.certified or why_unprovable(instance, proved.answer or 0))
        or proved.answer != second.answer
    ):
        raise SystemExit(f"{instance.name}: the engines disagree")
    return replace(instance, expect=proved.answer)


def instances_of(topic: str) -> list[tc.Instance]:
    instances = []
    for name, (*texts, questions) in SPELT_OUT.get(topic, {}).items():
        for question in questions:
            instance = tc.Instance(*(read(text, True) for text in texts), **question)
            title = re.sub(r"\{.*", "by-label", instance.title).replace(" ", "-").replace(",", "-")
            instances.append(answered(replace(instance, name=f"{name}.{title}")))
    for name, texts in CASES.get(topic, {}).items():
        pattern, host = (read(text, topic in ASKED) for text in texts)
        if topic in ASKED:
            problems, rules = ASKED.get(name, ASKED[topic])
            variants = list(
                product(
                    problems, UNORDERED.mode[:1] if name in ROOT_ONLY else UNORDERED.mode, rules
                )
            )
        else:
            labelled = pattern.labelled or host.labelled
            variants = [v for v in BASIC.variants() if v[2] == "ignore" or labelled]
        for variant in variants:
            instance = tc.Instance(pattern, host, *variant, name=f"{name}.{'-'.join(variant)}")
            instances.append(answered(instance))
    return instances


if __name__ == "__main__":
    for topic in (*CASES, *SPELT_OUT):
        write_instances(Path(sys.argv[1], f"{topic}.jsonl"), instances_of(topic))
