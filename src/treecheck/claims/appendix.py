"""The deterministic algorithms of section 3 and the appendix."""

from __future__ import annotations

from itertools import permutations, product

from treecheck.claims.cases import decide, small_trees
from treecheck.claims.claim import EXHAUSTIVE, Effort, Outcome, claim, first
from treecheck.model import Instance, Tree


def calls(pattern: Tree, host: Tree, slots: int) -> int:
    """The appendix's T: the recursive calls made by comparing every pair of children.

    Each node's children are padded to `slots` with empty trees, and a call on one of those counts.
    """
    waiting = [(pattern.root, host.root)]
    for u, v in waiting:
        if u >= 0 and v >= 0:
            rows, columns = (
                [*children, *[-1] * (slots - len(children))]
                for children in (pattern.children[u], host.children[v])
            )
            waiting += product(rows, columns)
    return len(waiting)


def printed_llcs(pattern: Tree, host: Tree) -> int:
    """The paper's LLCS (Algorithm 1) as printed, which compares children's labels but not roots'.

    It runs bottom-up and tries every assignment of children, in time factorial in the degree.
    """
    best: dict[tuple[int, int], int] = {}
    for u, v in product(reversed(pattern.order), reversed(host.order)):
        rows, columns = pattern.children[u], host.children[v]
        best[u, v] = 1 + max(
            sum(
                best[child, place]
                for child, place in zip(rows, order, strict=False)
                if place >= 0 and pattern.labels[child] == host.labels[place]
            )
            for order in permutations([*columns, *[-1] * (len(rows) - len(columns))])
        )
    return best[pattern.root, host.root]


def pairs_by_size(trees: list[Tree]) -> list[tuple[Tree, Tree]]:
    return sorted(product(trees, trees), key=lambda pair: len(pair[0]) + len(pair[1]))


@claim(
    "Section 3",
    "A pattern fits exactly when its root's children can be matched to children that they fit.",
    EXHAUSTIVE,
)
def edmonds_matula(effort: Effort) -> Outcome:
    most = effort.up_to(6, 7)
    pairs = pairs_by_size(small_trees(most, most))
    yes = sum(decide(Instance(*pair), ["brute", "sat"]).answer is True for pair in pairs)
    scope = f"all trees of up to {most} nodes; the reference against brute and sat"
    return Outcome(scope, found=f"{yes} of {len(pairs)} pairs embed")


@claim(
    "Lemma 5",
    "On binary trees the recurrence of Edmonds-Matula satisfies T(m, n) <= mn.",
    EXHAUSTIVE,
    repair="The induction misses the empty trees, which cost 1 and not 0. T(m, n) <= 4mn + 1.",
)
def binary_calls(effort: Effort) -> Outcome:
    most = effort.up_to(7, 9)
    counted = [(len(h), len(g), calls(h, g, 2)) for h, g in pairs_by_size(small_trees(most, 2))]
    as_printed = first(f"T({m}, {n}) = {t}" for m, n, t in counted if t > m * n)
    repaired = first(f"T({m}, {n}) = {t}" for m, n, t in counted if t > 4 * m * n + 1)
    return Outcome(f"all binary trees of up to {most} nodes", as_printed, repaired)


@claim(
    "Lemma 6, Algorithm 1",
    "LLCS gives the size of the largest common subtree of two labelled trees.",
    EXHAUSTIVE,
    repair="Return 0 if the roots' labels differ. (F in its first line stands for H.)",
)
def llcs(effort: Effort) -> Outcome:
    most = effort.up_to(3, 4)
    trees = [
        Tree(shape.parents, labels)
        for shape in small_trees(most, most)
        for labels in product("ab", repeat=len(shape))
    ]
    as_printed, repaired = [], []
    for pattern, host in pairs_by_size(trees):
        answer = decide(Instance(pattern, host, "common", labels="exact"), ["brute", "sat"]).answer
        printed = printed_llcs(pattern, host)
        case = f"{pattern} and {host}: it returns {printed}, not {answer}"
        if printed != answer:
            as_printed.append(case)
        with_repair = printed if pattern.labels[0] == host.labels[0] else 0
        if with_repair != answer:
            repaired.append(case)
    scope = f"all trees of up to {most} nodes with two labels; reference, brute and sat"
    return Outcome(scope, first(as_printed), first(repaired))


@claim("Lemma 6", "The recurrence of LLCS, over real children only, has T(m, n) <= mn.", EXHAUSTIVE)
def llcs_calls(effort: Effort) -> Outcome:
    most = effort.up_to(7, 8)
    wrong = first(
        f"{pattern} and {host}"
        for pattern, host in pairs_by_size(small_trees(most, most))
        if calls(pattern, host, 0) > len(pattern) * len(host)
    )
    return Outcome(f"all trees of up to {most} nodes", wrong)
