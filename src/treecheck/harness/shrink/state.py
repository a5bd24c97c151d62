"""The state of one shrink: the best instance so far, and what is left of the budget."""

from __future__ import annotations

import marshal
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random
from time import monotonic
from typing import Any

from treecheck.generators.bounds import NO_BOUNDS, Bounds
from treecheck.harness.shrink.order import complexity, digest, size_of
from treecheck.harness.shrink.surgery import in_preorder, is_in_preorder, narrowed
from treecheck.model import InputError, Instance, Tree

# A failure that stays above this many nodes is one of scale. Its candidates are slow, and a node
# less is of no help to a reader.
_LARGE = 250
# So the search ends once it has tried that many nodes, and the whole that many times, without
# losing a twentieth.
_PATIENCE_NODES, _PATIENCE_COPIES = 200_000, 10


@dataclass(frozen=True)
class Budget:
    """Shrinking stops after this many calls of the predicate or this long, whichever is first."""

    calls: int = 5000
    seconds: float = 20.0


class Spent(Exception):
    """The budget has run out, or the caller has seen enough."""


class ShrinkState:
    def __init__(
        self,
        instance: Instance,
        still_fails: Callable[[Instance], bool],
        budget: Budget,
        bounds: Bounds = NO_BOUNDS,
        stop_at: Callable[[Instance], bool] | None = None,
    ) -> None:
        # Node names are left behind: they would not survive the first edit.
        trees = instance.pattern, instance.host
        pattern, host = (t.but(names=None, title="", root_assumed=False) for t in trees)
        self.best = replace(instance, pattern=pattern, host=host, expect=None)
        self.rng = Random(0)
        self.bounds = bounds
        #: The labels to simplify towards, the simplest first.
        self.words = bounds.words(instance.labels) or ("",)
        self._stop_at = stop_at
        self._still_fails = still_fails
        self._calls_left = budget.calls
        self._end = monotonic() + budget.seconds
        self._milestone, self._nodes_tried = self.size, 0
        self._verdicts = {_identity(self.best): True}

    @property
    def size(self) -> int:
        return size_of(self.best)

    def improves(self, pattern: Tree, host: Tree, **question: Any) -> bool:
        """Take these trees as the best if they are simpler and fail."""
        self._check_clock()
        candidate = self.candidate(pattern, host, **question)
        return candidate is not None and self._is_simpler(candidate) and self.fails(candidate)

    def edit_both_or_either(self, edit: Callable[[Tree], Tree]) -> None:
        self.improves(edit(self.best.pattern), edit(self.best.host))
        self.improves(edit(self.best.pattern), self.best.host)
        self.improves(self.best.pattern, edit(self.best.host))

    def candidate(self, pattern: Tree, host: Tree, **question: Any) -> Instance | None:
        """These trees in our variant, unless an edit has broken an expression or a bound."""
        # A splice hands children up, and those that find no room are cut.
        pattern, host = (narrowed(tree, self.bounds.max_degree) for tree in (pattern, host))
        if self.best.ordered:
            pattern, host = (
                in_preorder(new) if is_in_preorder(old) else new
                for old, new in ((self.best.pattern, pattern), (self.best.host, host))
            )
        try:
            candidate = replace(self.best, pattern=pattern, host=host, **question)
            candidate = self.bounds.imposed_on(candidate)
        except InputError:
            return None
        return candidate if self.bounds.admits(candidate) else None

    def check_goal(self) -> None:
        if self._stop_at and self._stop_at(self.best):
            raise Spent

    @property
    def in_step(self) -> bool:
        """Whether the sizes must stay equal: an isomorphism is trivial once they differ."""
        asked = self.best.asks.equal_sizes and not self.best.sizes_rule_out
        return asked or self.bounds.equal_sizes

    def fails(self, candidate: Instance) -> bool:
        """Ask the predicate, once for each candidate, and keep the simplest that fails."""
        self._check_clock()
        self._check_progress(candidate)
        key = _identity(candidate)
        if key not in self._verdicts:
            if self._calls_left <= 0:
                raise Spent
            self._calls_left -= 1
            self._verdicts[key] = bool(self._still_fails(candidate))
        if self._verdicts[key] and self._is_simpler(candidate):
            self.best = candidate
            self.check_goal()
        return self._verdicts[key]

    def _is_simpler(self, candidate: Instance) -> bool:
        if size_of(candidate) != self.size:
            return size_of(candidate) < self.size
        return complexity(candidate, self.bounds) < complexity(self.best, self.bounds)

    def _check_progress(self, candidate: Instance) -> None:
        if 20 * self.size <= 19 * self._milestone:
            self._milestone, self._nodes_tried = self.size, 0
        self._nodes_tried += size_of(candidate)
        patience = _PATIENCE_NODES + _PATIENCE_COPIES * self.size
        if self.size > _LARGE and self._nodes_tried > patience:
            raise Spent

    def _check_clock(self) -> None:
        if monotonic() >= self._end:
            raise Spent


def _identity(instance: Instance) -> bytes:
    """A digest, so that remembering large candidates takes no room."""
    trees = instance.pattern.identity(), instance.host.identity()
    # Version 2 writes equal values alike, whether or not they are one object.
    return digest(marshal.dumps((*trees, instance.ordered, *instance.costs), 2))
