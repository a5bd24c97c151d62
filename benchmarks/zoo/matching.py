"""Faults in the matching of children to places."""

from .register import case, wrong
from .solver import Solver

SHAPES = {"problem": "embed", "labels": "ignore"}


def first_fit(fits):
    taken = set()
    for columns in fits:
        free = [column for column in columns if column not in taken]
        if not free:
            return False
        taken.add(free[0])
    return True


@wrong(case("(,());", "((),);"), **SHAPES)
class FirstFit(Solver):
    """Each child takes the first free place that fits."""

    def match(self, fits, children, places):
        return first_fit(fits)


@wrong(case("((()),(,));", "(((),),((,)));"), mode="root", **SHAPES)
class BestFit(Solver):
    """The largest child goes first, into the smallest place that fits."""

    def match(self, fits, children, places):
        rows = sorted(range(len(fits)), key=lambda row: -self.pattern_sizes[children[row]])
        return first_fit(sorted(fits[r], key=lambda c: self.host_sizes[places[c]]) for r in rows)


@wrong(
    case("((),(b),(a),(a),());", "((a,b),(,b),(),(a),());", "exact"),
    problem="embed",
    labels="exact",
)
class FewestChoicesFirst(Solver):
    """Always serves the child with the fewest places left, giving it the least wanted one."""

    def match(self, fits, children, places):
        left = [set(columns) for columns in fits]
        while left:
            columns = left.pop(min(range(len(left)), key=lambda row: len(left[row])))
            if not columns:
                return False
            taken = min(sorted(columns), key=lambda c: sum(c in other for other in left))
            for other in left:
                other.discard(taken)
        return True


class ShortPaths(Solver):
    most_moves = 0

    def augment(self, fits, owner, row, seen):
        routes = [(row, [])]
        for mover, moves in routes:
            for column in fits[mover]:
                if column not in owner:
                    owner.update([*moves, (column, mover)])
                    return True
                if column not in seen and len(moves) < self.most_moves:
                    seen.add(column)
                    routes.append((owner[column], [*moves, (column, mover)]))
        return False


@wrong(case("((),,(,));", "((,),(),);"), **SHAPES)
class OneSwap(ShortPaths):
    """Moves one sibling out of the way, never two."""

    most_moves = 1


@wrong(
    case("((c),(a),,(b),(),(d));", "((),(d,c),(b,a),(a,),(b,c),);", "exact"),
    problem="embed",
    labels="exact",
)
class FourSwaps(ShortPaths):
    """Gives up on augmenting paths that move more than four siblings."""

    most_moves = 4


@wrong(case("(,,(),(,));", "((,),(),,);"), **SHAPES)
class StaleVisited(Solver):
    """Does not clear the visited marks between augmentations."""

    def match(self, fits, children, places):
        owner, seen = {}, set()
        return all(self.augment(fits, owner, row, seen) for row in range(len(fits)))


@wrong(case("((),(),(),);", "((),(),,);", "anywhere"), **SHAPES)
class HallOnPairs(Solver):
    """Tests Hall's condition on single children, pairs and all of them, but no other set."""

    def match(self, fits, children, places):
        distinct = [set(columns) for columns in fits if len(columns) < 2]
        return (
            all(fits)
            and len(set().union(*distinct)) == len(distinct)
            and len(set().union(*fits)) >= len(fits)
        )


@wrong(case("((),);", "(,());", "unrooted"), **SHAPES)
class KeepsOrder(Solver):
    """Treats the trees as ordered."""

    def match(self, fits, children, places):
        last = -1
        for columns in fits:
            last = next((column for column in columns if column > last), None)
            if last is None:
                return False
        return True
