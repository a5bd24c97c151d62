"""The reductions of section 2: their answers, sizes and heights."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, combinations, product
from math import ceil, log, log2

from treecheck.claims.cases import (
    ORACLES,
    Lists,
    all_lists,
    balanced_lists,
    decide,
    has_pair,
    spell_lists,
)
from treecheck.claims.claim import EXHAUSTIVE, SAMPLED, Claim, Effort, Outcome, claim, first
from treecheck.model import Instance
from treecheck.reductions import recover_witness, reduce_cnf, reduce_ov
from treecheck.reductions.constructions import bounded
from treecheck.reductions.gadgets import shallow_gadget
from treecheck.reductions.vectors import Vector

BOTH = f"{EXHAUSTIVE} and {SAMPLED}"

seth = Claim(
    "seth",
    "Theorems 1 and 5",
    "Under SETH neither problem has a truly subquadratic algorithm, even at low degree and height.",
    "SETH is a conjecture and the bounds are asymptotic; the reductions behind them are below",
)


def shows_pair(
    instances: Sequence[Instance], engines: Sequence[str] = ("reference",)
) -> bool | None:
    """Whether the answers to a reduction's instances say that there is an orthogonal pair.

    None if an instance says yes and gives no witness, or says no and gives one.
    """
    verdicts = []
    for instance in instances:
        result = decide(instance, engines[1:], engine=engines[0])
        verdicts.append((result.answer or 0) > instance.origin.get("threshold", 0))
        if verdicts[-1] != (recover_witness(instance, result.mapping) is not None):
            return None
    return any(verdicts)


def wrong_reductions(construction: str, effort: Effort) -> tuple[str, str | None]:
    """(the range covered, the first lists that the construction gets wrong or None)."""
    samples, confirmed = effort.up_to(40, 400), effort.up_to(6, 30)
    small = 2 if construction == "common" else 3  # Optimising is far harder for the oracles.
    cases: Iterator[tuple[Lists, Sequence[str]]] = chain(
        ((lists, ["reference"]) for lists in all_lists(2, (1, 2))),
        (
            (lists, ["reference", *ORACLES])
            for lists in balanced_lists(effort.random(), confirmed, small)
        ),
        ((lists, ["fast"]) for lists in balanced_lists(effort.random(), samples, 5)),
    )
    degrees = (2,) if construction == "simple" else (2, 3)
    wrong = first(
        f"d = {degree}, {spell_lists(*lists)}"
        for (lists, engines), degree in product(cases, degrees)
        if shows_pair(reduce_ov(*lists, construction, degree), engines) != has_pair(*lists)
    )
    scope = (
        f"all lists with N, D <= 2, by the reference; {confirmed} with N, D <= {small}, by the "
        f"three oracles too; {samples} with N, D <= 5, by fast; half of the samples have a pair"
    )
    return scope + ("; d = 2, 3" if len(degrees) > 1 else ""), wrong


def printed_bounded(a: list[Vector], b: list[Vector]) -> Instance:
    """Theorem 7's binary construction without its repair."""
    trees = bounded(a, b, 2, bridge=0)
    return Instance(trees.pattern, trees.host)


def settings(effort: Effort) -> Iterator[tuple[int, int, int]]:
    """The (degree d, vectors N, dimension D) at which sizes and heights are checked."""
    rows = (1, 2, 3, 4, 5, 9, 16, 17, effort.up_to(27, 200))
    return product((2, 3, 5), rows, (1, 2, 3, 8, effort.up_to(17, 40)))


def largest_instances(
    construction: str, effort: Effort
) -> Iterator[tuple[int, int, int, Instance]]:
    """(d, N, D, instance), with the largest gadgets that each size allows."""
    for degree, count, dimension in settings(effort):
        a, b = [(1,) * dimension] * count, [(0,) * dimension] * count
        yield degree, count, dimension, reduce_ov(a, b, construction, degree)[0]


def shape_range(effort: Effort) -> str:
    degrees, rows, dimensions = zip(*settings(effort), strict=True)
    return (
        f"{len(rows)} settings with d <= {max(degrees)}, N <= {max(rows)}, D <= {max(dimensions)}"
    )


def check_shape(construction: str, top_trees: int, effort: Effort) -> Outcome:
    """Check the degree and the height of a construction's trees.

    `top_trees` is the number of complete d-ary trees that it stacks above the gadgets.
    """
    wrong = first(
        f"d = {d}, N = {n}, D = {dimension}: degree {tree.degree}, height {tree.height}"
        for d, n, dimension, instance in largest_instances(construction, effort)
        for tree in (instance.pattern, instance.host)
        if tree.degree > d
        or tree.height > top_trees * ceil(log(n, d) - 1e-9) + 3 * log2(dimension + 1) + 8
    )
    return Outcome(shape_range(effort), wrong)


@claim(
    "Section 2",
    "Splitting the variables gives an orthogonal pair exactly when the formula is satisfiable.",
    SAMPLED,
)
def cnf_reduction(effort: Effort) -> Outcome:
    from pysat.solvers import Glucose4

    random, wanted = effort.random(), effort.up_to(30, 200)
    wrong, done = [], 0
    while done < wanted:
        variables = random.randint(2, 6)
        clauses = [
            [random.choice((1, -1)) * random.randint(1, variables) for _ in range(2)]
            for _ in range(2 * variables)
        ]
        with Glucose4(bootstrap_with=clauses) as solver:
            satisfiable = solver.solve()
        if satisfiable == (done % 2 == 0):
            done += 1
            if shows_pair(reduce_cnf(variables, clauses, "simple")) != satisfiable:
                wrong.append(str(clauses))
    scope = f"{wanted} formulas of up to 6 variables, half satisfiable; the trees against PySAT"
    return Outcome(scope, first(wrong))


@claim("Claim 2", "In the simple reduction the pattern embeds exactly when there is a pair.", BOTH)
def simple_reduction(effort: Effort) -> Outcome:
    return Outcome(*wrong_reductions("simple", effort))


@claim(
    "Theorem 6",
    "The simple reduction's trees have O(ND) nodes and"
    " height O(D), printed as O(d). Here: 2N(2D + 3) and D + 3.",
    SAMPLED,
)
def simple_shape(effort: Effort) -> Outcome:
    wrong = first(
        f"N = {n}, D = {dimension}: {len(tree)} nodes, height {tree.height}"
        for _, n, dimension, instance in largest_instances("simple", effort)
        for tree in (instance.pattern, instance.host)
        if len(tree) > 2 * n * (2 * dimension + 3) or tree.height > dimension + 3
    )
    return Outcome(shape_range(effort), wrong)


@claim(
    "Theorem 7 (4), Claim 3",
    "In the bounded-degree reduction the pattern embeds exactly when there is a pair.",
    BOTH,
    repair="Put one edge between v_N and the root of the second complete tree. Without it the "
    "host's gadgets sit one level above the pattern's.",
)
def bounded_reduction(effort: Effort) -> Outcome:
    as_printed = [
        f"{spell_lists(a, b)}: the trees say {'no' if has_pair(a, b) else 'yes'}"
        for a, b in all_lists(2, (1, 2))
        if decide(printed_bounded(a, b), ["sat"]).answer != has_pair(a, b)
    ]
    scope, wrong = wrong_reductions("bounded", effort)
    pairs = [has_pair(*lists) for lists in all_lists(2, (1, 2))]
    found = (
        f"as printed it errs on {len(as_printed)} of the {len(pairs)} smallest inputs, "
        f"of which {sum(pairs)} have a pair"
    )
    return Outcome(scope, first(as_printed), wrong, found)


@claim(
    "Theorem 7 (2, 3)",
    "The bounded-degree reduction has degree d and height 2 log_d N + O(log D). Here the last term "
    "is 3 log2(D + 1) + 8, with N rounded up to a power of d.",
    SAMPLED,
)
def bounded_shape(effort: Effort) -> Outcome:
    return check_shape("bounded", 2, effort)


@claim(
    "Theorem 7 (1)",
    "The bounded-degree reduction's trees have O(ND) nodes.",
    SAMPLED,
    repair="They have O(N (D log D + log N)): at most 2N (D (3 log2 D + 9) + log2 N + 4). "
    "The logarithms leave the lower bound standing.",
)
def bounded_size(effort: Effort) -> Outcome:
    each, wrong = [], []
    # The lower bound needs D of at least log2 N.
    for dimension in (1, 2, 4, 8, effort.up_to(10, 12)):
        count = 2**dimension
        instance = reduce_ov([(1,) * dimension] * count, [(0,) * dimension] * count)[0]
        nodes = instance.larger_size
        each.append(nodes / count / dimension)  # Bounded if the size were O(ND).
        if nodes > 2 * count * (dimension * (3 * log2(dimension) + 9) + dimension + 4):
            wrong.append(f"N = {count}, D = {dimension}: {nodes} nodes")
    rising = all(each[step + 1] > each[step] + 1 for step in range(3))
    ratios = ", ".join(f"{ratio:.0f}" for ratio in each[:4])
    as_printed = f"nodes / ND is {ratios} at D = 1, 2, 4, 8" if rising else None
    return Outcome(f"d = 2, N = 2^D, D <= {effort.up_to(10, 12)}", as_printed, first(wrong))


@claim(
    "Theorem 7, proof",
    "Dummy vectors can fill the lists up to a power of d without changing the answer.",
    EXHAUSTIVE,
)
def padding(effort: Effort) -> Outcome:
    most = effort.up_to(3, 4)
    changed = {"repeats": 0, "all-ones dummies": 0, "all-zero dummies": 0}
    for a, b in all_lists(most, (1, 2)):
        ones, zeros = (1,) * len(a[0]), (0,) * len(a[0])
        for kind, (x, y) in zip(changed, ((a[0], b[0]), (ones, ones), (zeros, zeros)), strict=True):
            if has_pair([*a, x], [*b, y]) != has_pair(a, b):
                changed[kind] += 1
    # Lists of unequal lengths, neither a power of the degree, make the reductions pad both.
    vectors = list(product((0, 1), repeat=2))
    wrong = [
        f"{construction}, d = {degree}, {spell_lists(a, b)}"
        for construction, degree, count in (("bounded", 2, 3), ("bounded", 3, 2), ("common", 2, 3))
        for many, one in product(combinations(vectors, count), vectors)
        for a, b in ((list(many), [one]), ([one], list(many)))
        if shows_pair(reduce_ov(a, b, construction, degree)) != has_pair(a, b)
    ]
    counts = ", ".join(f"{count} by {kind}" for kind, count in changed.items())
    found = f"the text does not say which dummies; answers changed: {counts}"
    scope = f"all lists with N <= 2, D <= {most}; the padded trees of 1 vector and 2 or 3, D = 2"
    return Outcome(scope, first(wrong), found=found)


@claim(
    "Theorem 9",
    "The largest common subtree exceeds 2N - 1 + NE exactly when there is a pair.",
    BOTH,
    repair="2N - 1 counts a binary top tree. For degree d it is (dN - 1) / (d - 1).",
)
def common_reduction(effort: Effort) -> Outcome:
    as_printed, repaired = [], []
    for degree, count in ((2, 1), (2, 2), (3, 1), (3, 3)):
        for a, b in all_lists(effort.up_to(1, 2), [count]):
            if len(set(map(sum, a))) > 1:
                continue
            answer = decide(reduce_ov(a, b, "common", degree)[0]).answer or 0
            e = len(shallow_gadget(len(a[0]) + 1).skeleton) + sum(a[0]) + 1
            printed = 2 * count - 1 + count * e
            general = (degree * count - 1) // (degree - 1) + count * e
            case = f"d = {degree}, {spell_lists(a, b)}: the answer is {answer}"
            if (answer > printed) != has_pair(a, b):
                as_printed.append(f"{case}, and the printed threshold {printed}")
            if (answer > general) != has_pair(a, b):
                repaired.append(f"{case}, and the threshold {general}")
    scope, wrong = wrong_reductions("common", effort)
    return Outcome(scope, first(as_printed), first(repaired) or wrong)


@claim(
    "Theorem 8",
    "The reduction to the largest common subtree has degree d and height log_d N + O(log D). "
    "Here the last term is 3 log2(D + 1) + 8, with N rounded up to a power of d.",
    SAMPLED,
)
def common_shape(effort: Effort) -> Outcome:
    return check_shape("common", 1, effort)
