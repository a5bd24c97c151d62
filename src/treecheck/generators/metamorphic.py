"""Instances whose answers are bound to a known one: checks that need no oracle."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

from treecheck.generators import edits
from treecheck.generators.draft import Draft
from treecheck.model import MODES, Instance, Tree

# From the strictest rule to the most lenient, as MODES is.
_RULES_BY_LENIENCE = ("exact", "wildcard", "ignore")


class Related(NamedTuple):
    """An instance whose answer, as an integer, must lie from `low` to `high`."""

    name: str
    instance: Instance
    low: int
    high: int


def related_cases(instance: Instance, answer: bool | int, rng: Random) -> list[Related]:
    """What follows if `answer` is right. A relation that would allow any answer is left out."""
    base = replace(instance, name="", expect=None, origin={})
    found = []
    for relations in (_equal, _resized, _other_problem, _other_rules):
        for name, other, low, high in relations(base, int(answer), rng):
            most = _most(other)
            if low > 0 or high < most:
                found.append(Related(name, other, max(low, 0), min(high, most)))
    return found


def _most(instance: Instance) -> int:
    return 1 if instance.problem == "embed" else len(instance.pattern)


def _renumbered(tree: Tree, rng: Random, reroot: bool = False) -> Tree:
    draft = Draft.of(tree)
    return (edits.reroot(rng, draft) if reroot else draft).shuffled(rng).tree()


def _equal(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    for name, reroot in (("renumbered", False), ("rerooted", True)):
        if not reroot or base.mode == "unrooted":
            pattern, host = (_renumbered(tree, rng, reroot) for tree in (base.pattern, base.host))
            yield Related(name, replace(base, pattern=pattern, host=host), value, value)
    if base.problem == "common" and base.labels != "wildcard":
        yield Related("swapped", replace(base, pattern=base.host, host=base.pattern), value, value)


def _resized(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """One leaf more or less. A mapping that used it is still a mapping without it."""
    for role in ("host", "pattern"):
        draft = Draft.of(getattr(base, role))
        for verb, edit in (("grown", edits.add_leaf), ("pruned", edits.drop_leaf)):
            tree = edit(rng, draft).tree()
            change = len(tree) - len(draft)
            if change and base.problem == "embed" and role == "pattern":
                change = -change
            if change:
                other = replace(base, host=tree) if role == "host" else replace(base, pattern=tree)
                yield Related(f"{role} {verb}", other, *sorted((value, value + change)))


def _other_problem(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    size = len(base.pattern)
    if base.problem == "common":
        embeds = int(value == size)
        yield Related("as embed", replace(base, problem="embed"), embeds, embeds)
    else:
        low, high = (size, size) if value else (0, size - 1)
        yield Related("as common", replace(base, problem="common"), low, high)


def _other_rules(base: Instance, value: int, rng: Random) -> Iterator[Related]:
    """A mapping under a stricter mode or label rule is one under a more lenient."""
    others = [(f"mode {mode}", replace(base, mode=mode)) for mode in MODES]
    others += [(f"labels {rule}", replace(base, labels=rule)) for rule in _RULES_BY_LENIENCE]
    for name, other in others:
        if _lenience(other) > _lenience(base):
            yield Related(name, other, value, _most(base))
        elif _lenience(other) < _lenience(base):
            yield Related(name, other, 0, value)


def _lenience(instance: Instance) -> int:
    return MODES.index(instance.mode) + _RULES_BY_LENIENCE.index(instance.labels)
