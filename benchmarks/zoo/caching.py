"""Memo keys under which different questions meet."""

from .register import LABELLED, case, wrong
from .solver import Solver, classes, fold

ROOTED = ("root", "anywhere")


class ByClass(Solver):
    """Answers once for each pair of classes of subtrees."""

    def __init__(self, instance):
        super().__init__(instance)
        self.pattern_classes, self.host_classes = map(self.classes, (self.pattern, self.host))

    def key(self, u, v, back):
        return self.pattern_classes[u], self.host_classes[v]


@wrong(case("((,));", "(((,)),((),));"), mode=ROOTED, labels="ignore")
class SizeHeightLeaves(ByClass):
    """Knows a subtree by its size, height and number of leaves."""

    def classes(self, tree):
        def measure(_, below):
            sizes, heights, leaves = zip(*below, (1, -1, not below), strict=True)
            return sum(sizes), 1 + max(heights), sum(leaves)

        return fold(tree, measure)


@wrong(
    case("((((),)));", "(((,),(())),(((),),()));", "common anywhere"), mode=ROOTED, labels="ignore"
)
class LinearHash(ByClass):
    """Hashes a subtree linearly in its children's hashes."""

    def classes(self, tree):
        return fold(tree, lambda _, below: (1_000_003 * sum(below) + len(below) ** 2 + 7) % 2**61)


@wrong(case("((),(),);", "(((),,),((),(),));", "anywhere"), mode=ROOTED, labels="ignore")
class ChildrenAsSet(ByClass):
    """Knows a subtree by its degree and the set of its children, without their counts."""

    def classes(self, tree):
        return classes(tree, lambda _, below: (len(below), frozenset(below)))


@wrong(case("(a);", "(('a(),b'),(a,b));", "common anywhere wildcard"), mode=ROOTED, labels=LABELLED)
class UnescapedText(ByClass):
    """Knows a small subtree by its text, label(child,child), with labels unescaped."""

    def classes(self, tree):
        def text(node, below):
            whole = f"{tree.labels[node]}({','.join(sorted(below))})"
            return whole if len(whole) < 200 else str(hash(whole))

        return fold(tree, text)


@wrong(case("((()));", "((),);", "common unrooted"), mode="unrooted", labels="ignore")
class ForgetsDirection(Solver):
    """Leaves the side that a host node was entered from out of the key."""

    def key(self, u, v, back):
        return u, v


@wrong(
    case(
        [-1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0],
        [-1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 11],
        "common anywhere",
    ),
    mode=ROOTED,
    labels="ignore",
)
class JoinedDigits(Solver):
    """Joins the two node numbers into a key with nothing between them."""

    def key(self, u, v, back):
        return f"{u}{v}"
