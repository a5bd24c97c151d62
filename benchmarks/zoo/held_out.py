"""Wrong solvers written by a model that had not seen the fuzzer's generators."""

from collections import Counter
from functools import cached_property
from itertools import combinations

from treecheck.model import Tree

from .register import LABELLED, case, path, wrong
from .solver import Solver, classes, fold, heights

ROOTED = ("root", "anywhere")


@wrong(problem="embed")
class ScarcestFirst(Solver):
    """Gives the row with the fewest choices its least wanted column, and never augments."""

    def match(self, fits, children, places):
        choices = {row: set(columns) for row, columns in enumerate(fits)}
        demand = Counter(column for columns in fits for column in columns)
        while choices:
            columns = choices.pop(min(choices, key=lambda row: len(choices[row])))
            if not columns:
                return False
            taken = min(columns, key=lambda column: (demand[column], column))
            demand.subtract(columns)
            for others in choices.values():
                others.discard(taken)
        return True


@wrong(problem="embed")
class BottleneckSkipsBackEdges(Solver):
    """Matches groups of twins by a flow whose bottleneck leaves out the edges that it undoes."""

    def match(self, fits, children, places):
        needs = Counter(map(tuple, fits))
        suitors = [[] for _ in places]
        for group, columns in enumerate(needs):
            for column in columns:
                suitors[column].append(group)
        kinds = Counter(map(tuple, suitors))
        room = list(kinds.values())
        edges = [[] for _ in needs]
        for kind, groups in enumerate(kinds):
            for group in groups:
                edges[group].append(kind)
        flow = [Counter() for _ in kinds]
        for group, need in enumerate(needs.values()):
            left = need
            while left:
                steps = self.route(group, edges, flow, room)
                if not steps:
                    return False
                end = steps[-1][1]
                amount = min(left, room[end])
                left -= amount
                room[end] -= amount
                for sender, kind, undone in steps:
                    flow[kind][sender] += amount
                    if undone is not None:
                        flow[undone][sender] -= amount
        return True

    def route(self, start, edges, flow, room):
        """Steps (group, the kind it enters, the kind it leaves) up to a kind that has room."""
        queue, seen = [(start, None, [])], {start}
        for group, undone, before in queue:
            for kind in edges[group]:
                steps = [*before, (group, kind, undone)]
                if room[kind]:
                    return steps
                for other, sent in flow[kind].items():
                    if sent > 0 and other not in seen:
                        seen.add(other)
                        queue.append((other, kind, steps))
        return None


@wrong(problem="embed")
class MatchingsKeptByDegrees(Solver):
    """Reuses a matching's outcome for any table with the same sorted row and column sums."""

    @cached_property
    def outcomes(self):
        return {}

    def match(self, fits, children, places):
        demand = Counter(column for columns in fits for column in columns)
        key = tuple(sorted(map(len, fits))), tuple(sorted(demand.values()))
        if key not in self.outcomes:
            self.outcomes[key] = super().match(fits, children, places)
        return self.outcomes[key]


@wrong(problem="common")
class SwapsUntilStable(Solver):
    """Improves a greedy assignment by swaps of two, so misses gains that need three to move."""

    def assign(self, weights):
        rows = weights if len(weights) <= len(weights[0]) else list(zip(*weights, strict=True))
        free, held = list(range(len(rows[0]))), []
        for row in rows:
            held.append(max(free, key=row.__getitem__))
            free.remove(held[-1])
        table = [*rows, *[[0] * len(rows[0])] * len(free)]
        held += free
        improved = True
        while improved:
            improved = False
            for a, b in combinations(range(len(table)), 2):
                if a >= len(rows):
                    break
                x, y = held[a], held[b]
                if table[a][y] + table[b][x] > table[a][x] + table[b][y]:
                    held[a], held[b], improved = y, x, True
        return sum(row[column] for row, column in zip(table, held, strict=True))


@wrong(problem="embed", mode=ROOTED)
class LevelCountsInOneWord(Solver):
    """Prunes by eight level widths packed in a word, where a width of 128 reaches a guard bit."""

    GUARDS = 0x8080808080808080

    @cached_property
    def profiles(self):
        def packed(_, below):
            return (len(below) + (sum(below) << 8)) % 2**64

        return fold(self.pattern, packed), fold(self.host, packed)

    def shortcut(self, u, v, back):
        wanted, found = self.profiles
        spare = (found[v] | self.GUARDS) - wanted[u]
        return None if spare & self.GUARDS == self.GUARDS else False


@wrong(problem="embed", mode="unrooted")
class RunnerUpNotDemoted(Solver):
    """Prunes by reach in each direction, but a new longest arm does not demote the old one."""

    @cached_property
    def pattern_heights(self):
        return heights(self.pattern)

    @cached_property
    def arms(self):
        """For each host node: its longest arm, the neighbour that starts it, and the runner-up."""
        down, up, arms = heights(self.host), {}, {}
        for v in self.host.order:
            longest, through, second = up.get(v, 0), self.host.parents[v], 0
            for w in self.host.children[v]:
                if down[w] + 1 > longest:
                    longest, through = down[w] + 1, w
                elif down[w] + 1 > second:
                    second = down[w] + 1
            arms[v] = longest, through, second
            for w in self.host.children[v]:
                up[w] = 1 + (second if w == through else longest)
        return arms

    def shortcut(self, u, v, back):
        longest, through, second = self.arms[v]
        reach = second if back == through else longest
        return False if self.pattern_heights[u] > reach else None


@wrong(problem="embed", mode=ROOTED)
class SnugFitsPairedOff(Solver):
    """Pairs off a branch with one of equal size that it fits, though wildcards make them differ."""

    def match(self, fits, children, places):
        taken, rest = set(), []
        for child, columns in zip(children, fits, strict=True):
            size = self.pattern_sizes[child]
            snug = (c for c in columns if c not in taken and self.host_sizes[places[c]] == size)
            twin = next(snug, None) if size > 1 else None
            if twin is None:
                rest.append(columns)
            else:
                taken.add(twin)
        rest = [[column for column in columns if column not in taken] for columns in rest]
        return super().match(rest, children, places)


@wrong(mode=ROOTED, labels=LABELLED)
class UnquotedNewickKeys(Solver):
    """Keys the memo by each subtree's sorted Newick text, without quoting the labels."""

    @cached_property
    def kinds(self):
        return self.kinds_in(self.pattern), self.kinds_in(self.host)

    def kinds_in(self, tree):
        def newick(node, below):
            return (f"({','.join(sorted(below))})" if below else "") + tree.labels[node]

        texts = fold(tree, newick)
        return classes(tree, lambda node, _: texts[node])

    def key(self, u, v, back):
        return self.kinds[0][u], self.kinds[1][v]


@wrong(problem="embed", mode="anywhere", labels="exact")
class BorderFallsBackOnce(Solver):
    """Finds path patterns by Knuth-Morris-Pratt, with `if` for `while` in the table of borders."""

    def answer(self):
        if self.pattern.degree > 1:
            return super().answer()
        word = [self.pattern.labels[u] for u in self.pattern.order]
        borders = [0]
        for label in word[1:]:
            length = borders[-1]
            if length and word[length] != label:
                length = borders[length - 1]
            borders.append(length + (word[length] == label))
        matched = {-1: 0}
        for v in self.host.order:
            length, label = matched[self.host.parents[v]], self.host.labels[v]
            while length and word[length] != label:
                length = borders[length - 1]
            matched[v] = length + (word[length] == label)
            if matched[v] == len(word):
                return True
        return False


@wrong(problem="embed", mode="unrooted", labels=("ignore", "exact"))
class RefinementStopsEarly(Solver):
    """Compares trees of equal size by colour refinement, but for three rounds only."""

    def answer(self):
        if len(self.pattern) != len(self.host):
            return super().answer()
        palette = {}
        return self.census(self.pattern, palette) == self.census(self.host, palette)

    def census(self, tree, palette):
        colours = list(tree.labels) if self.rule == "exact" else [""] * len(tree)
        for _ in range(3):
            views = [
                (colour, *sorted(colours[w] for w in tree.neighbours(v)))
                for v, colour in enumerate(colours)
            ]
            colours = [palette.setdefault(view, len(palette)) for view in views]
        return Counter(colours)


@wrong(problem="common", mode=("anywhere", "unrooted"))
class ExtendableTopsSkipped(Solver):
    """Skips a pair of tops whose parents fit, though unrooted the host's parent may be in use."""

    def answer(self):
        best = 0
        for u in self.pattern_tops():
            for v in self.host_tops():
                if self.pattern_sizes[u] <= best:
                    break
                above = self.pattern.parents[u], self.host.parents[v]
                if -1 in above or not self.labels_fit(*above):
                    best = max(best, self.ask(u, v))
        return best


@wrong(labels="exact")
class LeavesMergedOutOfOrder(Solver):
    """Merges two lists of leaf labels that are sorted without case, but compares them with it."""

    def shortcut(self, u, v, back):
        children = self.children(u)
        if not children or any(map(self.children, children)):
            return None
        wanted = self.in_order(self.pattern, children)
        found = self.in_order(self.host, self.places(v, back))
        i = j = shared = 0
        while i < len(wanted) and j < len(found):
            if wanted[i] == found[j]:
                i, j, shared = i + 1, j + 1, shared + 1
            elif wanted[i] < found[j]:
                i += 1
            else:
                j += 1
        return 1 + shared if self.problem == "common" else shared == len(wanted)

    def in_order(self, tree, nodes):
        return sorted((tree.labels[node] for node in nodes), key=lambda text: (text.lower(), text))


def _from_table(rows, variant):
    """A case in which pattern child i and host child j share as many leaves as digit j of row i."""
    table = [list(map(int, row)) for row in rows.split()]

    def branch(counts):
        return f"({','.join(f'r{i}' for i, count in counts for _ in range(count))})"

    pattern = [branch([(i, max(row))]) for i, row in enumerate(table)]
    host = [branch(enumerate(column)) for column in zip(*table, strict=True)]
    return case(f"({','.join(pattern)});", f"({','.join(host)});", variant)


def _word(letters):
    return Tree(path(len(letters)), letters)


WITNESSES = {
    ScarcestFirst: _from_table("01100 11000 11000 00111 00101", "exact"),
    BottleneckSkipsBackEdges: _from_table("111 100 100", "exact"),
    MatchingsKeptByDegrees: case(
        "(((a),(b),(c))x,((a),(b),(c))y);", "(((b,c),(a),(c))x,((a,b),(c),(c))y);", "exact"
    ),
    SwapsUntilStable: _from_table("220 101 012", "common exact"),
    LevelCountsInOneWord: case(path(3), [-1, *[0] * 16, *list(range(1, 17)) * 8]),
    RunnerUpNotDemoted: case("(((a)b)c)d;", "(a,(d)c)b;", "unrooted exact"),
    SnugFitsPairedOff: case("(()x,(a)x);", "((a)x,(b)x);", "wildcard"),
    UnquotedNewickKeys: case(
        Tree([-1, 0, 0, 1, 2, 2], ["r", "x", "x", "a,b", "a", "b"]),
        "((a,b)x,(a,b)x)r;",
        "common exact",
    ),
    BorderFallsBackOnce: case(_word("aaabc"), _word("aaabaabc"), "anywhere exact"),
    RefinementStopsEarly: case([*path(17), 7], [*path(17), 8], "unrooted"),
    ExtendableTopsSkipped: case("(((d)a,b)c)a;", "((b)c,d)a;", "common unrooted exact"),
    LeavesMergedOutOfOrder: case("(B);", "(a,B);", "exact"),
}
