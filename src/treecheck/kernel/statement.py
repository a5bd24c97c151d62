"""A question and its claimed answer, as proof/driver.ml reads them. This file is trusted."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, count

from treecheck.model import Instance, Scope, Tree, Unsupported
from treecheck.model.pairing import Test, expression, passes

_MODES, _RULES = ("root", "anywhere", "unrooted"), ("ignore", "exact", "wildcard", "regex")
_CLAIMS = ("embed", "isomorphic", "common")
#: The questions that proof/Problem.v defines. A count of 0 is the claim that nothing embeds.
SCOPE = Scope((*_CLAIMS, "count"), _MODES, _RULES, ("edge-labels", "closed"))


class Statement:
    def __init__(self, instance: Instance, answer: int) -> None:
        SCOPE.require(instance, "the kernel")
        if instance.problem == "count" and answer:
            raise Unsupported("the kernel does not cover a count above 0")
        #: A number for each label or expression. The empty label is 0.
        self.number: defaultdict[Test, int] = defaultdict(count(1).__next__, {"": 0, None: 0})
        claim = "embed" if instance.problem == "count" else instance.problem
        #: What the kernel prints after "confirmed", if it does.
        self.claim = f"{claim} {answer if claim == 'common' else str(bool(answer)).lower()}"
        regex = instance.labels == "regex"
        self.line = as_line(
            *self._tree(instance.pattern, regex),
            *self._tree(instance.host, False),
            *sized(instance.pattern.closed),
            _MODES.index(instance.mode),
            _RULES.index(instance.labels),
            *(pairs(self._regex_matches(instance.pattern, instance.host)) if regex else ()),
            _CLAIMS.index(claim),
            answer,
        )

    def _tree(self, tree: Tree, expressions: bool) -> Iterator[int]:
        yield len(tree)
        for parent in tree.parents:
            yield from optional(parent if parent >= 0 else None)
        for labels in (tree.labels, tree.edge_labels or ()):
            yield from sized([self.number[expression(t) if expressions else t] for t in labels])

    def _regex_matches(self, pattern: Tree, host: Tree) -> list[tuple[int, int]]:
        """The numbers of each (pattern expression, host label) pair that matches.

        Node labels are tested against node labels, and edge labels against edge labels.
        """
        found = []
        for wanted, offered in (
            (pattern.labels, set(host.labels)),
            (pattern.edge_labels or (), set(host.edge_labels or [""])),
        ):
            for test in {expression(text) for text in wanted if text}:
                near = offered & {test} if isinstance(test, str) else offered
                found += [(self.number[test], self.number[t]) for t in near if passes(test, t)]
        return found


def as_line(*numbers: int) -> str:
    return " ".join(map(str, map(int, numbers)))


def sized(items: Sequence[int]) -> tuple[int, ...]:
    """A list as the driver reads it: its length, then its items."""
    return len(items), *items


def pairs(items: Sequence[Sequence[int]]) -> tuple[int, ...]:
    """A list of pairs as the driver reads it: the number of pairs, then their items."""
    return len(items), *chain.from_iterable(items)


def optional(number: int | None) -> tuple[int, ...]:
    return (0,) if number is None else (1, number)
