"""A question and its claimed answer, as proof/driver.ml reads them. This file is trusted."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count

from treecheck.model import Instance, Scope, Tree
from treecheck.model.costs import FORBIDDEN, Costs
from treecheck.model.pairing import Test, expression, passes

_MODES, _RULES = ("root", "anywhere", "unrooted"), ("ignore", "exact", "wildcard", "regex")
_CLAIMS = ("embed", "isomorphic", "common", "count", "distance")
#: The questions that proof/Problem.v defines.
SCOPE = Scope(_CLAIMS, _MODES, _RULES, ("edge-labels", "closed", "ordered", "descendants", "costs"))


class Statement:
    def __init__(self, instance: Instance, answer: int) -> None:
        SCOPE.require(instance, "the kernel")
        #: A number for each label or expression. The empty label is 0.
        self.number: defaultdict[Test, int] = defaultdict(count(1).__next__, {"": 0, None: 0})
        problem, regex = instance.problem, instance.labels == "regex"
        distance = problem == "distance"
        # Two spellings of one expression share a number, unless each may have its own costs.
        self._key: Callable[[str], Test] = expression if regex and not distance else str
        value = instance.costs.to_units(answer) if distance else answer
        if distance and instance.costs.from_units(value) != answer:
            raise ValueError("no sum of these costs is the answer")
        yes_or_no = problem in ("embed", "isomorphic")
        #: What the kernel prints after "confirmed", if it does.
        self.claim = f"{problem} {str(bool(value)).lower() if yes_or_no else as_line(value)}"
        self.line = as_line(
            *self._tree(instance.pattern, self._key),
            *self._tree(instance.host, str),
            *sized(instance.pattern.closed),
            _MODES.index(instance.mode),
            _RULES.index(instance.labels),
            *(pairs(self._regex_matches(instance.pattern, instance.host)) if regex else ()),
            instance.ordered,
            *sized(instance.pattern.descendants),
            _CLAIMS.index(problem),
            *(self._costs(instance.in_units.costs) if distance else ()),
            value,
        )

    def _tree(self, tree: Tree, key: Callable[[str], Test]) -> Iterator[int]:
        yield len(tree)
        for parent in tree.parents:
            yield from optional(parent if parent >= 0 else None)
        for labels in (tree.labels, tree.edge_labels or ()):
            yield from sized([self.number[key(text)] for text in labels])

    def _costs(self, costs: Costs) -> Iterator[int]:
        """`costs` are in whole units."""
        yield from (int(costs.delete), int(costs.insert), *_unless_forbidden(costs.rename))
        for table in (costs.deletes, costs.inserts):
            yield from pairs([(self.number[label], int(cost)) for label, cost in table.items()])
        yield len(costs.renames)
        for label, row in costs.renames.items():
            yield from (self.number[label], len(row))
            for other, cost in row.items():
                yield from (self.number[other], *_unless_forbidden(cost))

    def _regex_matches(self, pattern: Tree, host: Tree) -> list[tuple[int, int]]:
        """The numbers of each (pattern expression, host label) pair that matches.

        Node labels are tested against node labels, and edge labels against edge labels.
        """
        found = []
        for wanted, offered in (
            (pattern.labels, set(host.labels)),
            (pattern.edge_labels or (), set(host.edge_labels or [""])),
        ):
            for text in set(wanted) - {""}:
                test, number = expression(text), self.number[self._key(text)]
                near = offered & {test} if isinstance(test, str) else offered
                found += [(number, self.number[t]) for t in near if passes(test, t)]
        return found


def _unless_forbidden(cost: float) -> tuple[int, ...]:
    return optional(None if cost == FORBIDDEN else int(cost))


def as_line(*numbers: int) -> str:
    """In hexadecimal, which takes linear time to write and to read at any length."""
    return " ".join(map("{:x}".format, numbers))


def sized(items: Sequence[int]) -> tuple[int, ...]:
    """A list as the driver reads it: its length, then its items."""
    return len(items), *items


def pairs(items: Sequence[Sequence[int]]) -> tuple[int, ...]:
    """A list of pairs as the driver reads it: the number of pairs, then their items."""
    return len(items), *chain.from_iterable(items)


def optional(number: int | None) -> tuple[int, ...]:
    return (0,) if number is None else (1, number)
