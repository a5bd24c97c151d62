"""A correct solver in small overridable steps. Each solver of the zoo gets one of them wrong."""

from functools import cached_property


class Solver:
    """Memoised matching of children. A question (u, v, back) puts u at v, entered from back."""

    def __init__(self, instance):
        self.pattern, self.host = instance.pattern, instance.host
        self.problem, self.mode, self.rule = instance.variant
        self.memo = {}

    @cached_property
    def pattern_sizes(self):
        return fold(self.pattern, lambda _, below: 1 + sum(below))

    @cached_property
    def host_sizes(self):
        return fold(self.host, lambda _, below: 1 + sum(below))

    def answer(self):
        if self.problem == "embed":
            return any(self.ask(self.pattern.root, v) for v in self.host_tops())
        best = 0
        for u in self.pattern_tops():
            for v in self.host_tops():
                if self.pattern_sizes[u] <= best:
                    break
                best = max(best, self.ask(u, v))
        return best

    def pattern_tops(self):
        return [self.pattern.root] if self.mode == "root" else self.pattern.order

    def host_tops(self):
        return [self.host.root] if self.mode == "root" else self.host.order

    def children(self, u):
        return self.pattern.children[u]

    def places(self, v, back):
        if self.mode == "unrooted":
            return [w for w in self.host.neighbours(v) if w != back]
        return self.host.children[v]

    def read(self, label):
        return label

    def labels_fit(self, u, v):
        if self.rule == "ignore":
            return True
        wanted, found = self.read(self.pattern.labels[u]), self.read(self.host.labels[v])
        return wanted == found or (self.rule == "wildcard" and wanted == "")

    def shortcut(self, u, v, back):
        """The question's value if it is plain without matching, or else None."""
        return None

    def key(self, u, v, back):
        return u, v, back

    def ask(self, u, v, back=-1):
        """Runs `value` on a stack of its own, so that no depth is too great."""
        key = self.key(u, v, back)
        stack = [] if key in self.memo else [(key, self.value(u, v, back))]
        reply = self.memo.get(key)
        while stack:
            try:
                question = stack[-1][1].send(reply)
            except StopIteration as done:
                reply = self.memo[stack.pop()[0]] = done.value
                continue
            key = self.key(*question)
            reply = self.memo.get(key)
            if reply is None:
                stack.append((key, self.value(*question)))
        return reply

    def value(self, u, v, back):
        if not self.labels_fit(u, v):
            return 0
        known = self.shortcut(u, v, back)
        if known is not None:
            return int(known)
        children = self.children(u)
        places = self.places(v, back) if children else []
        if self.problem == "embed" and len(children) > len(places):
            return 0
        table = []
        for child in children:
            table.append([])
            for place in places:
                table[-1].append((yield child, place, v if self.mode == "unrooted" else -1))
        if self.problem == "common":
            return 1 + self.assign(table) if places else 1
        fits = [[column for column, fit in enumerate(row) if fit] for row in table]
        return int(self.match(fits, children, places))

    def match(self, fits, children, places):
        """Can each row have a column of its own?"""
        owner = {}
        return all(self.augment(fits, owner, row, set()) for row in range(len(fits)))

    def augment(self, fits, owner, row, seen):
        free = next((column for column in fits[row] if column not in owner), None)
        if free is not None:
            owner[free] = row
            return True
        for column in fits[row]:
            if column not in seen:
                seen.add(column)
                if self.augment(fits, owner, owner[column], seen):
                    owner[column] = row
                    return True
        return False

    def assign(self, weights):
        """The largest total of weights, one at most from each row and each column."""
        return sum(weights[row][column] for row, column in best_pairs(weights))


def best_pairs(weights):
    from scipy.optimize import linear_sum_assignment

    return list(zip(*linear_sum_assignment(weights, maximize=True), strict=True))


def fold(tree, combine):
    """For each node, `combine(node, the values of its children)`."""
    values = [None] * len(tree)
    for node in reversed(tree.order):
        values[node] = combine(node, [values[child] for child in tree.children[node]])
    return values


def heights(tree):
    return fold(tree, lambda _, below: 1 + max(below, default=-1))


def classes(tree, signature):
    """For each node a number, shared by nodes with the same `signature(node, numbers below)`."""
    numbers = {}
    return fold(tree, lambda node, below: numbers.setdefault(signature(node, below), len(numbers)))


def correct(instance):
    """The control: the fuzzer must find nothing here."""
    return Solver(instance).answer()
