"""Shrink passes that remove or simplify the optional columns and keys of an instance.

No pass here adds one, or changes a tree's shape or labels.
"""

from __future__ import annotations

from functools import partial
from itertools import product
from operator import ne

from treecheck.generators import editing
from treecheck.generators.decoration import labels_in
from treecheck.harness.shrink.state import ShrinkState
from treecheck.model.keys import COLUMNS
from treecheck.model.questions import KEYS


def drop_columns(state: ShrinkState) -> None:
    """Try removing each optional column, from both trees or from one."""
    for key in state.best.pattern.optional | state.best.host.optional:
        state.edit_both_or_either(partial(editing.keeping, is_kept=partial(ne, key)))


def simplify_each_value(state: ShrinkState) -> None:
    """Try a blank or simpler value for each node in turn, in the columns that are not text."""
    for (key, column), role in product(COLUMNS.items(), ("pattern", "host")):
        values = () if column.is_text else getattr(state.best, role).columns().get(key, ())
        for node, value in enumerate(values):
            for other in dict.fromkeys((column.blank, *column.samples)):
                trees = {"pattern": state.best.pattern, "host": state.best.host}
                if other == value:
                    break
                trees[role] = editing.assigned(trees[role], key, node, other)
                if state.improves(**trees):
                    break


def simplify_keys(state: ShrinkState) -> None:
    """Try the simpler values that each key of the question offers, until none is kept."""
    for name, key in KEYS.items():
        while (value := getattr(best := state.best, name)) != key.default:
            others = key.simpler(value, best.larger_size, labels_in(best.pattern, best.host))
            if not any(state.improves(best.pattern, best.host, **{name: v}) for v in others):
                break
