"""The gadget lemmas of section 2."""

from __future__ import annotations

from collections.abc import Callable
from math import log2

from treecheck.claims.cases import decide, spell_lists, vector_pairs, vectors
from treecheck.claims.claim import EXHAUSTIVE, Effort, Outcome, claim, first
from treecheck.model import Instance
from treecheck.reductions import gadgets
from treecheck.reductions.constructions import add_common_host, add_common_pattern
from treecheck.reductions.gadgets import Builder, Gadget
from treecheck.reductions.vectors import Vector, as_text, orthogonal


def gadget_pair(kind: Callable[[int], Gadget], alpha: Vector, beta: Vector) -> Instance:
    gadget, pattern, host = kind(len(alpha)), Builder(), Builder()
    gadget.add_pattern(pattern, -1, alpha)
    gadget.add_host(host, -1, beta)
    return Instance(pattern.tree(), host.tree())


@claim(
    "Claim 1",
    "The path gadgets of two vectors are isomorphic exactly when the vectors are orthogonal.",
    EXHAUSTIVE,
    repair='Read "is isomorphic to a subtree of", as its proof does.',
)
def path_gadget(effort: Effort) -> Outcome:
    most = effort.up_to(5, 7)
    as_printed, repaired = [], []
    for alpha, beta in vector_pairs(most):
        pair = gadget_pair(gadgets.path_gadget, alpha, beta)
        embeds = decide(pair, ["sat"]).answer
        m, n = len(pair.pattern), len(pair.host)
        case = f"{spell_lists([alpha], [beta])}: gadgets of {m} and {n} nodes"
        if (embeds and m == n) != orthogonal(alpha, beta):
            as_printed.append(case)
        if embeds != orthogonal(alpha, beta):
            repaired.append(case)
    return Outcome(f"all pairs, D <= {most}; reference and sat", first(as_printed), first(repaired))


@claim(
    "Lemma 1, proof",
    "One index gadget fits into another exactly when its ones are among the other's.",
    EXHAUSTIVE,
)
def index_gadget(effort: Effort) -> Outcome:
    most = effort.up_to(5, 7)
    wrong = []
    for x, y in vector_pairs(most):
        pattern, host = Builder(), Builder()
        pattern.index_gadget(-1, x)
        host.index_gadget(-1, y)
        fits = decide(Instance(pattern.tree(), host.tree()), ["sat"]).answer
        if fits != all(p <= q for p, q in zip(x, y, strict=True)):
            wrong.append(f"{as_text(x)} in {as_text(y)}")
    return Outcome(f"all pairs of up to {most} bits; reference and sat", first(wrong))


@claim(
    "Lemma 1",
    "One shallow vector gadget fits into another exactly when the vectors are orthogonal.",
    EXHAUSTIVE,
)
def vector_gadget(effort: Effort) -> Outcome:
    most = effort.up_to(5, 6)
    wrong = first(
        spell_lists([alpha], [beta])
        for alpha, beta in vector_pairs(most)
        if decide(gadget_pair(gadgets.shallow_gadget, alpha, beta), ["sat"]).answer
        != orthogonal(alpha, beta)
    )
    return Outcome(f"all pairs, D <= {most}; reference and sat", wrong)


@claim(
    "Lemma 1",
    "The shallow gadget is binary, of height 3 log2 D + O(1). Here the constant is 6.",
    EXHAUSTIVE,
)
def vector_gadget_height(effort: Effort) -> Outcome:
    most = effort.up_to(130, 520)
    wrong = []
    for dimension in range(1, most + 1):
        tree = gadget_pair(gadgets.shallow_gadget, (1,) * dimension, (1,) * dimension).pattern
        if tree.degree > 2 or tree.height > 3 * log2(dimension) + 6:
            wrong.append(f"D = {dimension}: degree {tree.degree}, height {tree.height}")
    return Outcome(f"the largest gadget of each D <= {most}", first(wrong))


@claim(
    "Lemma 1",
    "The shallow gadget is built in linear time, so its nodes per coordinate are bounded.",
    EXHAUSTIVE,
    repair="It has Theta(D log D) nodes: between 3 log2 D and 3 log2 D + 9 per coordinate.",
)
def vector_gadget_size(effort: Effort) -> Outcome:
    most = effort.up_to(10, 14)
    each = {}  # Nodes per coordinate, by dimension.
    for dimension in sorted({*range(1, 65), *(2**power for power in range(most + 1))}):
        pair = gadget_pair(gadgets.shallow_gadget, (1,) * dimension, (1,) * dimension)
        each[dimension] = len(pair.pattern) / dimension
    rise = min(each[2 ** (power + 1)] - each[2**power] for power in range(most))
    growing = (
        f"{each[1]:.0f} nodes per coordinate at D = 1, {each[4]:.0f} at D = 4 and "
        f"{each[2**most]:.0f} at D = {2**most}; every doubling adds at least {rise:.0f}"
    )
    outside = first(f"D = {d}: {n}" for d, n in each.items() if not 0 <= n - 3 * log2(d) <= 9)
    scope = f"D <= 64, and powers of 2 up to {2**most}"
    return Outcome(scope, growing if rise >= 1 else None, outside)


@claim(
    "Lemma 2",
    "The gadgets for the largest common subtree share the whole pattern if the vectors are "
    "orthogonal, and all but one node if not. The pattern's size depends only on its ones.",
    EXHAUSTIVE,
)
def common_gadget(effort: Effort) -> Outcome:
    most = effort.up_to(4, 5)
    wrong = []
    for dimension in range(1, most + 1):
        gadget = gadgets.shallow_gadget(dimension + 1)
        sizes: dict[int, int] = {}
        for alpha in vectors(dimension):
            pattern = Builder()
            add_common_pattern(gadget, pattern, -1, alpha)
            size = sizes.setdefault(sum(alpha), len(pattern.parents))
            for beta in vectors(dimension):
                host = Builder()
                add_common_host(gadget, host, -1, beta)
                instance = Instance(pattern.tree(), host.tree(), "common")
                shared = decide(instance, ["ilp"] if dimension <= 2 else []).answer
                expected = size if orthogonal(alpha, beta) else size - 1
                if size != len(pattern.parents) or shared != expected:
                    wrong.append(f"{spell_lists([alpha], [beta])}: {shared} of {size} nodes")
    scope = f"all pairs, D <= {most} before the extra coordinate; reference, and ilp for D <= 2"
    return Outcome(scope, first(wrong))
