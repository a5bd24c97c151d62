"""The recurrences of the binary and ternary algorithms, and the algebra that solves them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from treecheck.algorithms.randomized.procedures import binary
from treecheck.claims.claim import EXACT, Claim, Effort, Outcome, claim, first
from treecheck.claims.graphs import Counts, matched, mean_counts, spell
from treecheck.claims.surds import Matrix, Surd, determinant, spell_matrix, times

Recurrence = tuple[Counts, Counts]
#: The expected answers on a graph with a perfect matching, and on one without.
BINARY = Counts(Fraction(9, 4), Fraction(1, 2)), Counts(Fraction(1), Fraction(2))
TERNARY = Counts(Fraction(133, 36), Fraction(5, 3)), Counts(Fraction(26, 9), Fraction(37, 9))
BINARY_BASE, TERNARY_BASE = Fraction("2.8431"), Fraction("6.107")


def root_33(a: int, b: int, over: int) -> Surd:
    """(a + b sqrt 33) / over."""
    return Surd(Fraction(a, over), Fraction(b, over), 33)


def root_25185(a: int, b: int, over: int) -> Surd:
    return Surd(Fraction(a, over), Fraction(b, over), 25185)


#: The paper's J: the diagonal matrix of a recurrence's eigenvalues.
BINARY_J = [[root_33(17, -1, 8), root_33(0, 0, 1)], [root_33(0, 0, 1), root_33(17, 1, 8)]]
TERNARY_J = [
    [root_25185(281, -1, 72), root_25185(0, 0, 1)],
    [root_25185(0, 0, 1), root_25185(281, 1, 72)],
]


def binary_profile() -> dict[int, Counts]:
    """For each 2 x 2 graph, `rand-binary`'s mean yes and no answers over its four coin tosses."""
    tosses = list(product((0, 1), repeat=2))
    return {graph: mean_counts(2, graph, (binary(*toss) for toss in tosses)) for graph in range(16)}


def as_matrix(recurrence: Recurrence, n: int) -> Matrix:
    return [[Surd(entry, Fraction(0), n) for entry in row] for row in recurrence]


def eigenvalues(recurrence: Recurrence, j: Matrix, base: Fraction) -> Outcome:
    """Check that j's diagonal has the recurrence's eigenvalues, and that neither exceeds `base`."""
    m, low, high = as_matrix(recurrence, j[0][0].n), j[0][0], j[1][1]
    right = low + high == m[0][0] + m[1][1] and low * high == determinant(m)
    found = f"the printed values are {float(low):.6f} and {float(high):.6f}"
    wrong = None if right and high.at_most(base) else found
    return Outcome("trace, determinant and the bound", wrong, found=found)


def closed_form(
    recurrence: Recurrence, sums: Sequence[Sequence[str]], base: Fraction, most: int
) -> str | None:
    """The first violation of T(h) <= c1 * small^h + c2 * base^h for h <= `most`, as text, or None.

    `sums` has (c1, small, c2) for T_yes and for T_no.
    """
    yes = no = Fraction(1)
    for height in range(most + 1):
        for name, value, terms in zip(("T_yes", "T_no"), (yes, no), sums, strict=True):
            c1, small, c2 = map(Fraction, terms)
            bound = c1 * small**height + c2 * base**height
            if value > bound:
                return f"{name}({height}) = {float(value):g}, above the bound {float(bound):.5f}"
        yes, no = [row.yes * yes + row.no * no for row in recurrence]
    return None


def power_exceeds(exponent: str, of_two: Fraction, base: Fraction) -> bool:
    """Whether base^exponent > 2^of_two, decided exactly by raising both to integer powers."""
    ratio = of_two / Fraction(exponent)
    return base**ratio.denominator > 1 << ratio.numerator


@claim(
    "Lemma 3",
    "RandBinarySubIso gets at most 2.25 yes and 0.5 no answers on average when it says yes, "
    "and at most 1 and 2 when it says no.",
    EXACT,
)
def binary_recurrence(effort: Effort) -> Outcome:
    wrong, tight = [], []
    with_matching, without_matching = BINARY
    for graph, counts in binary_profile().items():
        bound = with_matching if matched(2)[graph] else without_matching
        if counts.yes > bound.yes or counts.no > bound.no:
            wrong.append(f"{spell(2, graph)}: {counts.yes} yes and {counts.no} no")
        elif counts == bound:
            tight.append(spell(2, graph))
    found = f"met with equality on {', '.join(tight)}"
    return Outcome("all 16 graphs and 4 coin tosses", first(wrong), found=found)


@claim(
    "Theorem 10", "The binary recurrence has eigenvalues (17 +- sqrt 33) / 8, below 2.8431.", EXACT
)
def binary_eigenvalues(effort: Effort) -> Outcome:
    return eigenvalues(BINARY, BINARY_J, BINARY_BASE)


@claim(
    "Theorem 10, proof",
    "The printed Q^-1 J Q is the recurrence's matrix.",
    EXACT,
    repair="The top right entry of Q^-1 is (1 + sqrt 33) / 8.",
)
def binary_diagonalization(effort: Effort) -> Outcome:
    q = [[root_33(0, -4, 33), root_33(33, 1, 66)], [root_33(0, 4, 33), root_33(33, -1, 66)]]
    wrong = []
    for sign in (-1, 1):  # As printed, and then repaired.
        inverse = [[root_33(1, -1, 8), root_33(1, sign, 8)], [root_33(1, 0, 1)] * 2]
        result = times(times(inverse, BINARY_J), q)
        right = result == as_matrix(BINARY, 33)
        wrong.append(None if right else f"the product is {spell_matrix(result)}")
    return Outcome("the four entries", wrong[0], wrong[1])


@claim(
    "Theorem 10, proof",
    "T_yes(h) <= 0.065 * 1.407^h + 0.94 * 2.8431^h, and "
    "T_no(h) <= -0.109 * 1.407^h + 1.109 * 2.8431^h.",
    EXACT,
    repair="1.109 was rounded down: write 1.11.",
)
def binary_closed_form(effort: Effort) -> Outcome:
    most = effort.up_to(200, 1000)
    as_printed, repaired = (
        closed_form(BINARY, [("0.065", "1.407", "0.94"), ("-0.109", "1.407", c)], BINARY_BASE, most)
        for c in ("1.109", "1.11")
    )
    return Outcome(f"h <= {most}", as_printed, repaired)


@claim(
    "Theorems 2 and 10",
    "At height log2 n the binary bound is at most n^1.507.",
    EXACT,
    repair="The exponent was rounded down: write 1.508.",
)
def binary_exponent(effort: Effort) -> Outcome:
    below, above = Fraction("2.843"), BINARY_BASE
    low = not BINARY_J[1][1].at_most(below) and power_exceeds("1", Fraction("1.507"), below)
    as_printed = f"the base is {float(BINARY_J[1][1]):.5f}, and 2^1.507 is {2**1.507:.5f}"
    high = power_exceeds("1", Fraction("1.508"), above)
    return Outcome(
        "whole powers", as_printed if low else None, "2.8431 > 2^1.508" if high else None
    )


@claim("Theorems 2 and 10", "Up to height 1.3267 log2 n the binary bound is below n^2.", EXACT)
def binary_subquadratic(effort: Effort) -> Outcome:
    wrong = power_exceeds("1.3267", Fraction(2), BINARY_BASE)
    return Outcome("whole powers", "2.8431^1.3267 > 4" if wrong else None)


ternary_counts = Claim(
    "ternary-counts",
    "Section 3.2",
    "The paper's ternary decision tree gets 133/36 and 5/3, or 26/9 and 37/9, yes and no answers.",
    "the two figures that define the tree are missing from our copy; see ternary-strategy",
)


@claim(
    "Section 3.2",
    "The ternary recurrence has eigenvalues (281 +- sqrt 25185) / 72, below 6.107.",
    EXACT,
)
def ternary_eigenvalues(effort: Effort) -> Outcome:
    return eigenvalues(TERNARY, TERNARY_J, TERNARY_BASE)


@claim("Section 3.2", "The case 133/36, 5/3 costs at least as much as 131/36, 61/36.", EXACT)
def ternary_dominance(effort: Effort) -> Outcome:
    most = effort.up_to(200, 1000)
    other = Counts(Fraction(131, 36), Fraction(61, 36))
    yes = no = Fraction(1)
    wrong = []
    for height in range(1, most + 1):
        yes, no, rival = (row.yes * yes + row.no * no for row in (*TERNARY, other))
        if rival > yes:
            wrong.append(f"h = {height}")
    return Outcome(f"h <= {most}", first(wrong))


@claim(
    "Section 3.2",
    "With the printed Q and J, the ternary matrix is Q^-1 J Q.",
    EXACT,
    repair="The columns of Q are the eigenvectors, so the matrix is Q J Q^-1.",
)
def ternary_diagonalization(effort: Effort) -> Outcome:
    q = [
        [root_25185(1679, 1, 3358), root_25185(1679, -1, 3358)],
        [root_25185(0, -104, 25185), root_25185(0, 104, 25185)],
    ]
    m = as_matrix(TERNARY, 25185)
    singular = determinant(q) == root_25185(0, 0, 1)
    as_printed, repaired = (
        None if x == y and not singular else f"{names} are {spell_matrix(x)} and {spell_matrix(y)}"
        for names, x, y in (
            ("Q M and J Q", times(q, m), times(TERNARY_J, q)),
            ("M Q and Q J", times(m, q), times(q, TERNARY_J)),
        )
    )
    return Outcome("the four entries", as_printed, repaired)


@claim(
    "Section 3.2",
    "T_yes(h) <= 0.17 * 1.7^h + 0.831 * 6.107^h, and T_no(h) <= -0.2 * 1.69^h + 1.21 * 6.107^h.",
    EXACT,
)
def ternary_closed_form(effort: Effort) -> Outcome:
    most = effort.up_to(200, 1000)
    sums = [("0.17", "1.7", "0.831"), ("-0.2", "1.69", "1.21")]
    return Outcome(f"h <= {most}", closed_form(TERNARY, sums, TERNARY_BASE, most))
