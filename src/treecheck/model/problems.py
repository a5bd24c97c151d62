"""The three axes that every question has: a row for each problem, mode and label rule.

A row says what is asked, not who can answer it; see scopes.py for that.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sized
from dataclasses import dataclass
from typing import Any, Protocol

from treecheck.model.costs import Costs
from treecheck.model.keys import Choice

#: The answer to any problem. Code that only passes an answer on uses this type.
Value = bool | int | float
_Pairs = Collection[tuple[int, int]]


class Priced(Protocol):
    """What the value of a mapping depends on. An Instance has it."""

    @property
    def pattern(self) -> Sized: ...
    @property
    def host(self) -> Sized: ...
    @property
    def costs(self) -> Costs: ...
    @property
    def in_units(self) -> Priced: ...
    def delete_cost(self, u: int) -> Any: ...
    def insert_cost(self, v: int) -> Any: ...
    def rename_cost(self, u: int, v: int) -> Any: ...


def _is_whole(trees: Priced, pairs: _Pairs) -> int:
    return int(len(pairs) == len(trees.pattern))


def _size(trees: Priced, pairs: _Pairs) -> int:
    return len(pairs)


def _cost_of_edits(trees: Priced, pairs: _Pairs) -> Any:
    deleted = set(range(len(trees.pattern))).difference([u for u, _ in pairs])
    inserted = set(range(len(trees.host))).difference([v for _, v in pairs])
    whole = trees.in_units
    units = sum(map(whole.delete_cost, deleted)) + sum(map(whole.insert_cost, inserted))
    return trees.costs.from_units(units + sum([whole.rename_cost(u, v) for u, v in pairs]))


@dataclass(eq=False, repr=False)
class Problem(Choice):
    #: bool, int, or float for an amount with up to six decimal places (decimals.py).
    answer_type: type
    #: Completes "the answer is".
    answer_is: str
    #: What follows a printed answer; a yes-or-no problem has one for no and one for yes.
    headlines: tuple[str, ...]
    #: The direction: whether a smaller answer is a better one.
    minimises: bool = False
    #: The answer that a valid mapping achieves. The right answer is that, or better.
    value_of: Callable[[Priced, _Pairs], Any] = _is_whole
    #: Completes "a mapping", given its number of {nodes} and its {value}.
    mapping_is: str = "of {nodes}"
    #: Whether a mapping takes the whole pattern or nothing.
    whole_pattern: bool = True
    #: Whether a mapping keeps edges. If not it may skip any nodes, and keeps only their ancestry.
    keeps_edges: bool = True
    #: The answer is the number of mappings.
    counts: bool = False
    equal_sizes: bool = False
    default_labels: str = "ignore"

    def is_better(self, one: float, other: float) -> bool:
        return one < other if self.minimises else one > other


@dataclass(eq=False, repr=False)
class Mode(Choice):
    #: Where the pattern goes, for a headline.
    where: str
    #: Whether children go to children, rather than to any neighbour.
    directed: bool = True


@dataclass(eq=False, repr=False)
class LabelRule(Choice):
    compares: bool = True
    empty_matches_any: bool = False
    expressions: bool = False


PROBLEMS = {
    "embed": Problem(
        "whether the pattern is in the host",
        bool,
        "true or false",
        (
            "the pattern does not embed in the host, {where}",
            "the pattern embeds in the host, {where}",
        ),
        since=1,
    ),
    "common": Problem(
        "how many of its nodes are",
        int,
        "a number of nodes",
        ("the largest common subtree, {where}, of the pattern's {nodes}",),
        value_of=_size,
        whole_pattern=False,
        since=1,
    ),
    "isomorphic": Problem(
        "whether it is all of the host",
        bool,
        "true or false",
        ("the trees are not isomorphic, {where}", "the trees are isomorphic, {where}"),
        equal_sizes=True,
        since=2,
    ),
    "count": Problem(
        "in how many ways it is there",
        int,
        "a number of mappings",
        ("the mappings of the pattern, {where}",),
        counts=True,
        since=2,
    ),
    "distance": Problem(
        "the least cost of editing the pattern into the host",
        float,
        "the cost of the edits, with at most six decimal places",
        ("the edit distance from the pattern to the host",),
        minimises=True,
        value_of=_cost_of_edits,
        mapping_is="that costs {value}",
        whole_pattern=False,
        keeps_edges=False,
        default_labels="exact",
        only_with={"mode": ("root",)},
        since=3,
    ),
}
MODES = {
    "root": Mode("the pattern's root goes to the host's root", "root to root", since=1),
    "anywhere": Mode("it may go to any node, and children go below it", "at any node", since=1),
    "unrooted": Mode("roots and directions are ignored", "ignoring roots", directed=False, since=1),
}
LABEL_RULES = {
    "ignore": LabelRule("shape only", compares=False, since=1),
    "exact": LabelRule("equal labels", since=1),
    "wildcard": LabelRule("an empty pattern label fits all", empty_matches_any=True, since=1),
    "regex": LabelRule(
        "a pattern label is a regular expression", empty_matches_any=True, expressions=True, since=2
    ),
}
