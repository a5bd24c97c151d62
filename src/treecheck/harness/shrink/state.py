"""The state of one shrink: the best instance so far, and what is left of the budget."""

from __future__ import annotations

import marshal
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from random import Random
from time import monotonic
from typing import Any

from treecheck.generators.bounds import NO_BOUNDS, Bounds
from treecheck.generators.editing import in_preorder, is_in_preorder, narrowed
from treecheck.harness.shrink.order import complexity, digest, size_of
from treecheck.model import InputError, Instance, Tree
from treecheck.model.questions import KEYS

# A failure that stays above this many nodes is caused by size itself. Its candidates are slow to
# test, and one node fewer does not help a reader.
_LARGE = 250
# So above _LARGE the search gives up if the size has not fallen by 5% while the candidates added up
# to _PATIENCE_NODES nodes plus _PATIENCE_COPIES times the best instance's size.
_PATIENCE_NODES, _PATIENCE_COPIES = 200_000, 10


@dataclass(frozen=True)
class Budget:
    """Shrinking stops after this many calls of the predicate or this long, whichever is first."""

    calls: int = 5000
    seconds: float = 20.0


class StopShrinking(Exception):
    """The budget has run out, progress has stalled, or the caller's `stop_at` holds."""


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
        self._size_at_last_progress, self._nodes_tried = self.size, 0
        self._verdicts = {_identity(self.best): True}

    @property
    def size(self) -> int:
        return size_of(self.best)

    def improves(self, pattern: Tree, host: Tree, **question: Any) -> bool:
        """Make these trees the best instance if they are simpler and still fail. True if they are.

        `question` sets keys of the question.
        """
        self._check_clock()
        candidate = self.candidate(pattern, host, **question)
        return candidate is not None and self._is_simpler(candidate) and self.fails(candidate)

    def edit_both_or_either(self, edit: Callable[[Tree], Tree]) -> None:
        """Try `edit` on both trees, then on the pattern alone, then on the host alone."""
        self.improves(edit(self.best.pattern), edit(self.best.host))
        self.improves(edit(self.best.pattern), self.best.host)
        self.improves(self.best.pattern, edit(self.best.host))

    def candidate(self, pattern: Tree, host: Tree, **question: Any) -> Instance | None:
        """The best instance with these trees instead, adjusted to the bounds.

        None if it is still out of bounds, or if an edit has made a regular expression invalid.
        """
        # Removing a node gives its children to its parent, which may then exceed max_degree.
        pattern, host = (narrowed(tree, self.bounds.max_degree) for tree in (pattern, host))
        if self.best.ordered:
            pattern, host = (
                in_preorder(new) if is_in_preorder(old) else new
                for old, new in ((self.best.pattern, pattern), (self.best.host, host))
            )
        try:
            candidate = replace(self.best, pattern=pattern, host=host, **question)
            candidate = self.bounds.enforced_on(candidate)
        except InputError:
            return None
        return candidate if self.bounds.admits(candidate) else None

    def stop_if_done(self) -> None:
        if self._stop_at and self._stop_at(self.best):
            raise StopShrinking

    @property
    def keeps_sizes_equal(self) -> bool:
        """Whether edits must leave the two trees of equal size.

        Either the bounds demand it, or the question is isomorphism, which is trivial once the sizes
        differ.
        """
        asked = self.best.asks.equal_sizes and not self.best.sizes_rule_out
        return asked or self.bounds.equal_sizes

    def fails(self, candidate: Instance) -> bool:
        """Whether `candidate` fails, memoised. If it does and is simpler, it becomes the best."""
        self._check_clock()
        self._check_progress(candidate)
        key = _identity(candidate)
        if key not in self._verdicts:
            if self._calls_left <= 0:
                raise StopShrinking
            self._calls_left -= 1
            self._verdicts[key] = bool(self._still_fails(candidate))
        if self._verdicts[key] and self._is_simpler(candidate):
            self.best = candidate
            self.stop_if_done()
        return self._verdicts[key]

    def _is_simpler(self, candidate: Instance) -> bool:
        if size_of(candidate) != self.size:
            return size_of(candidate) < self.size
        return complexity(candidate, self.bounds) < complexity(self.best, self.bounds)

    def _check_progress(self, candidate: Instance) -> None:
        if 20 * self.size <= 19 * self._size_at_last_progress:
            self._size_at_last_progress, self._nodes_tried = self.size, 0
        self._nodes_tried += size_of(candidate)
        patience = _PATIENCE_NODES + _PATIENCE_COPIES * self.size
        if self.size > _LARGE and self._nodes_tried > patience:
            raise StopShrinking

    def _check_clock(self) -> None:
        if monotonic() >= self._end:
            raise StopShrinking


def _identity(instance: Instance) -> Hashable:
    """The memo key of a candidate. The trees are a digest, so large ones take little memory."""
    trees = instance.pattern.identity(), instance.host.identity()
    # Marshal version 2 gives equal values the same bytes, whether or not they are one object.
    return digest(marshal.dumps(trees, 2)), *(getattr(instance, name) for name in KEYS)
