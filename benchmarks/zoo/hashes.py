"""Canonical forms and hashes that take different trees for equal."""

from functools import reduce
from hashlib import blake2b
from math import prod
from operator import xor

from .register import wrong
from .solver import Solver, fold

WORD = 2**64
ROOTED = {"problem": "isomorphic", "mode": "root"}


def centres(tree):
    tree = tree.rerooted(max(tree.order, key=tree.depths.__getitem__))
    longest = [max(tree.order, key=tree.depths.__getitem__)]
    while longest[-1] != tree.root:
        longest.append(tree.parents[longest[-1]])
    return sorted({longest[len(longest) // 2], longest[(len(longest) - 1) // 2]})


def mixed(*values):
    """A hash with no structure to exploit."""
    return int.from_bytes(blake2b(ascii(values).encode(), digest_size=8).digest())


def polynomial(numbers, base=1_000_003):
    return reduce(lambda total, number: (total * base + number) % WORD, numbers, 1)


class Canonical(Solver):
    """Right for `isomorphic` under `ignore` and `exact`."""

    def __init__(self, instance):
        super().__init__(instance)
        self.numbers = {}

    def label(self, tree, node):
        return "" if self.rule == "ignore" else tree.labels[node]

    def combine(self, label, below):
        return self.numbers.setdefault((label, *sorted(below)), len(self.numbers))

    def forms(self, tree):
        return fold(tree, lambda node, below: self.combine(self.label(tree, node), below))

    def roots(self, tree):
        return centres(tree) if self.mode == "unrooted" else [tree.root]

    def answer(self):
        mine, theirs = (
            {self.forms(tree.rerooted(root))[root] for root in self.roots(tree)}
            for tree in (self.pattern, self.host)
        )
        return len(self.pattern) == len(self.host) and mine == theirs


@wrong(problem="isomorphic", labels="ignore")
class JoinedClasses(Canonical):
    """Numbers subtrees as it meets them, and joins the children's numbers with no separator."""

    def combine(self, label, below):
        key = label, "".join(map(str, sorted(below)))
        return self.numbers.setdefault(key, len(self.numbers))


@wrong(labels="ignore", **ROOTED)
class JoinedRanks(Canonical):
    """Ranks each level from 1, compares the levels, and joins ranks as text with no separator."""

    def levels(self, tree):
        ranks, levels = {}, [[] for _ in range(tree.height + 1)]
        for node in tree.order:
            levels[tree.depths[node]].append(node)
        for level in reversed(levels):
            names = ["".join(sorted(ranks[c] for c in tree.children[node])) for node in level]
            rank = {name: str(place) for place, name in enumerate(sorted(set(names)), 1)}
            ranks.update(zip(level, map(rank.get, names), strict=True))
            yield sorted(names)

    def answer(self):
        return list(self.levels(self.pattern)) == list(self.levels(self.host))


@wrong(labels="ignore", **ROOTED)
class SumOfChildren(Canonical):
    """Hashes a node as a multiple of the sum of its children, plus a hash of its degree."""

    def combine(self, label, below):
        return (1_000_003 * sum(below) + mixed(len(below))) % WORD


@wrong(labels="exact", **ROOTED)
class XorOfChildren(Canonical):
    """Hashes a node's label, its degree and the exclusive or of its children."""

    def combine(self, label, below):
        return mixed(label, len(below), reduce(xor, below, 0))


@wrong(labels="ignore", **ROOTED)
class ProductOfChildren(Canonical):
    """Hashes the product of the children modulo 2^64, where enough even factors make 0."""

    def combine(self, label, below):
        return mixed(len(below), prod(2 * child + 2 for child in below) % WORD)


@wrong(labels="ignore", **ROOTED)
class SixteenBitForm(Canonical):
    """Keeps 16 bits of a good hash."""

    def combine(self, label, below):
        return mixed(label, *sorted(below)) % 2**16


@wrong(labels="exact", **ROOTED)
class PolynomialDownPaths(Canonical):
    """Is a polynomial modulo 2^64 in the labels along a path of only children."""

    def combine(self, label, below):
        if len(below) == 1:
            return polynomial([below[0], mixed(label)])
        return mixed(label, *sorted(below))


@wrong(problem="isomorphic", labels="ignore")
class PolynomialOfBrackets(Canonical):
    """Hashes the canonical bracket string as a polynomial modulo 2^64."""

    def combine(self, label, below):
        length, total = 1, ord("(")
        for more, value in [*sorted(below), (1, ord(")"))]:
            length, total = length + more, (total * pow(131, more, WORD) + value) % WORD
        return length, total


@wrong(problem="isomorphic", mode="unrooted", labels="ignore")
class FirstCentre(Canonical):
    """Roots each tree at one centre, though there may be two."""

    def roots(self, tree):
        return centres(tree)[:1]


@wrong(problem="isomorphic", mode="unrooted", labels="exact")
class HeavierCentre(Canonical):
    """Of two centres it takes the one of higher degree, and the first on a tie."""

    def roots(self, tree):
        return [max(centres(tree), key=lambda node: len(tree.neighbours(node)))]


class EqualSubtreesFit(Canonical):
    """For `embed` and `common`: subtrees of one size and form need no matching."""

    answer = Solver.answer

    def __init__(self, instance):
        super().__init__(instance)
        self.mine, self.theirs = self.forms(self.pattern), self.forms(self.host)

    def shortcut(self, u, v, back):
        if self.mine[u] == self.theirs[v] and self.pattern_sizes[u] == self.host_sizes[v]:
            return self.pattern_sizes[u] if self.problem == "common" else True
        return None


@wrong(problem="embed", mode="root", labels="ignore")
class JoinedClassesShortcut(EqualSubtreesFit):
    """Skips subtrees of equal size and class, with class numbers joined with no separator."""

    combine = JoinedClasses.solver.combine


@wrong(problem="embed", mode="root", labels="ignore")
class SixteenBitShortcut(EqualSubtreesFit):
    """Skips subtrees of equal size whose 16-bit hashes agree."""

    combine = SixteenBitForm.solver.combine


@wrong(problem="common", mode="root", labels="exact")
class SixteenBitMemo(Canonical):
    """Remembers answers under the 16-bit hashes of the two subtrees."""

    answer, combine = Solver.answer, SixteenBitForm.solver.combine

    def __init__(self, instance):
        super().__init__(instance)
        self.mine, self.theirs = self.forms(self.pattern), self.forms(self.host)

    def key(self, u, v, back):
        return self.mine[u], self.theirs[v], self.pattern_sizes[u], self.host_sizes[v]


@wrong(problem="embed", mode="root", labels="exact")
class PolynomialShortcut(EqualSubtreesFit):
    """Skips subtrees whose hashes agree, a polynomial modulo 2^64 along paths."""

    combine = PolynomialDownPaths.solver.combine


@wrong(labels="exact")
class PolynomialOfLabel(Solver):
    """Compares labels by their length and a polynomial of their characters modulo 2^64."""

    def read(self, label):
        if label not in self.memo:
            self.memo[label] = len(label), polynomial(map(ord, label))
        return self.memo[label]
