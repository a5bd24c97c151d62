"""Writes instances/*.jsonl from the cases below: `make corpus`.

Each pair of trees is asked in every variant that can tell it apart. Its expected answer is the
one that the reference proves and the SAT oracle confirms.
"""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path

import treecheck as tc
from treecheck.formats.instances import write_instances
from treecheck.model import BASIC_VARIANTS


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
}


def instances_of(topic: str) -> list[tc.Instance]:
    instances = []
    for name, texts in CASES[topic].items():
        pattern, host = (tc.read(f"{text};", format="newick") for text in texts)
        assert isinstance(pattern, tc.Tree)
        assert isinstance(host, tc.Tree)
        for variant in BASIC_VARIANTS:
            if variant[2] == "ignore" or pattern.labelled or host.labelled:
                instance = tc.Instance(pattern, host, *variant, name=f"{name}.{'-'.join(variant)}")
                proved = tc.solve(instance, engine="reference")
                if not proved.certified or proved.answer != tc.solve(instance, engine="sat").answer:
                    raise SystemExit(f"{instance.name}: the engines disagree")
                instances.append(replace(instance, expect=proved.answer))
    return instances


if __name__ == "__main__":
    for topic in CASES:
        write_instances(Path(sys.argv[1], f"{topic}.jsonl"), instances_of(topic))
