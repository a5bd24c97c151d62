"""The table of questions: a row for each problem, mode, label rule and feature.

A row says what is asked, not who can answer it. Code that depends on the question declares a
`Scope`, and declines whatever is outside it. So a new row is declined by each engine, proof rule,
family, relation, shrink pass and exporter until that code supports it and adds it to its scope.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from treecheck.model.costs import UNIT_COSTS
from treecheck.model.errors import Unsupported

if TYPE_CHECKING:
    from treecheck.model.instance import Instance

Names = tuple[str, ...]
#: A problem, a mode and a label rule.
Variant = tuple[str, str, str]


@dataclass(frozen=True)
class _Choice:
    #: For --help.
    meaning: str
    #: For an axis, the only names that this row combines with. Other axes are not restricted.
    only_with: Mapping[str, Names] = field(default_factory=dict, kw_only=True)


@dataclass(frozen=True)
class Problem(_Choice):
    answer_type: type
    #: Completes "the answer is".
    answer_is: str
    #: What follows a printed answer; a yes-or-no problem has one for no and one for yes.
    headlines: Names
    #: True: a mapping takes the whole pattern or nothing. False: the answer measures the best one.
    whole_pattern: bool = True
    #: The answer is the number of mappings, so no certificate proves one above 0.
    counts: bool = False
    #: A mapping may skip any nodes, and the answer is the least cost of the edits that it implies.
    edits: bool = False
    equal_sizes: bool = False
    default_labels: str = "ignore"


@dataclass(frozen=True)
class Mode(_Choice):
    #: Where the pattern goes, for a headline.
    where: str
    #: Whether children go to children, rather than to any neighbour.
    directed: bool = True


@dataclass(frozen=True)
class LabelRule(_Choice):
    compares: bool = True
    empty_matches_any: bool = False
    expressions: bool = False


@dataclass(frozen=True)
class Feature(_Choice):
    """An optional key of an instance or of its trees."""

    used_by: Callable[[Instance], object]
    #: The option that asks for it, where that is not `--features NAME`.
    flag: str = ""


PROBLEMS = {
    "embed": Problem(
        "whether the pattern is in the host",
        bool,
        "true or false",
        (
            "the pattern does not embed in the host, {where}",
            "the pattern embeds in the host, {where}",
        ),
    ),
    "common": Problem(
        "how many of its nodes are",
        int,
        "a number of nodes",
        ("the largest common subtree, {where}, of the pattern's {nodes}",),
        whole_pattern=False,
    ),
    "isomorphic": Problem(
        "whether it is all of the host",
        bool,
        "true or false",
        ("the trees are not isomorphic, {where}", "the trees are isomorphic, {where}"),
        equal_sizes=True,
    ),
    "count": Problem(
        "in how many ways it is there",
        int,
        "a number of mappings",
        ("the mappings of the pattern, {where}",),
        counts=True,
    ),
    "distance": Problem(
        "the least cost of editing the pattern into the host",
        int,
        "a whole number, the cost of the edits",
        ("the edit distance from the pattern to the host",),
        whole_pattern=False,
        edits=True,
        default_labels="exact",
        only_with={"mode": ("root",), "features": ("edge-labels", "ordered", "costs")},
    ),
}
MODES = {
    "root": Mode("root to root", "root to root"),
    "anywhere": Mode("children to children", "at any node"),
    "unrooted": Mode("no directions", "ignoring roots", directed=False),
}
LABEL_RULES = {
    "ignore": LabelRule("shape only", compares=False),
    "exact": LabelRule("equal labels"),
    "wildcard": LabelRule("an empty pattern label fits all", empty_matches_any=True),
    "regex": LabelRule(
        "a pattern label is a regular expression", empty_matches_any=True, expressions=True
    ),
}
FEATURES = {
    "edge-labels": Feature(
        "edges have labels",
        lambda case: case.pattern.edge_labels is not None or case.host.edge_labels is not None,
    ),
    "closed": Feature(
        "some nodes allow no other children", lambda case: case.pattern.closed or case.host.closed
    ),
    "ordered": Feature(
        "siblings keep their order",
        lambda case: case.ordered,
        "--ordered",
        only_with={"mode": ("root", "anywhere")},
    ),
    "descendants": Feature(
        "some nodes may go anywhere below their parent's image",
        lambda case: case.pattern.descendants or case.host.descendants,
        "--descendants",
        only_with={"problem": ("embed", "count"), "mode": ("root", "anywhere")},
    ),
    "costs": Feature(
        "not every edit costs 1",
        lambda case: case.costs != UNIT_COSTS,
        "--costs",
        only_with={"problem": ("distance",)},
    ),
}
#: The four axes of a question, as files, options and `Scope` call them.
AXES: dict[str, Mapping[str, _Choice]] = {
    "problem": PROBLEMS,
    "mode": MODES,
    "labels": LABEL_RULES,
    "features": FEATURES,
}
VARIANT_KEYS = ("problem", "mode", "labels")


def describe_axis(axis: str) -> str:
    return "; ".join(f"{name}: {row.meaning}" for name, row in AXES[axis].items())


def _choices(variant: Variant, features: Iterable[str]) -> list[tuple[str, str]]:
    """A question as (axis, name) pairs."""
    return [*zip(VARIANT_KEYS, variant, strict=True), *(("features", name) for name in features)]


def _as_option(axis: str, name: str) -> str:
    own = FEATURES[name].flag if axis == "features" else ""
    return own or f"--{axis} {name}"


def why_undefined(variant: Variant, features: Iterable[str] = ()) -> str:
    """A message that names two of these choices that do not combine, or "" if all do."""
    choices = _choices(variant, features)
    for axis, name in choices:
        only_with = AXES[axis][name].only_with
        for other_axis, other in choices if only_with else ():
            if other != name and other not in only_with.get(other_axis, (other,)):
                return (
                    f"{_as_option(axis, name)} is not defined with {_as_option(other_axis, other)}"
                )
    return ""


class Scope(NamedTuple):
    """The questions that some code supports: the names that it accepts on each axis."""

    problem: Names
    mode: Names
    labels: Names
    features: Names = ()
    #: The features that a question must use.
    needs: Names = ()

    def but(self, **axes: Names) -> Scope:
        return self._replace(**axes)

    def variants(self) -> tuple[Variant, ...]:
        """Every defined (problem, mode, label rule) in the scope."""
        every = product(self.problem, self.mode, self.labels)
        return tuple(variant for variant in every if not why_undefined(variant))

    def has(self, variant: Variant, features: Iterable[str] = ()) -> bool:
        problem, mode, labels = variant
        known = problem in self.problem and mode in self.mode and labels in self.labels
        return known and set(self.needs) <= set(features) <= set(self.features)

    def takes(self, instance: Instance) -> bool:
        if instance.features or self.needs:
            return self.has(instance.variant, instance.features)
        known = instance.problem in self.problem and instance.mode in self.mode
        return known and instance.labels in self.labels

    def lacks(self, variant: Variant, features: Iterable[str] = ()) -> str:
        """The parts of a question that are outside the scope, as command-line flags, or ""."""
        choices = _choices(variant, features)
        outside = [
            _as_option(axis, name) for axis, name in choices if name not in getattr(self, axis)
        ]
        missing = [name for name in self.needs if ("features", name) not in choices]
        if outside or not missing:
            return " ".join(outside)
        problem, _, _ = variant
        return f"--problem {problem} without {_as_option('features', missing[0])}"

    def require(self, instance: Instance, who: str) -> None:
        """Raise Unsupported, naming `who`, if the instance is outside the scope."""
        if not self.takes(instance):
            raise Unsupported(
                f"{who} does not take {self.lacks(instance.variant, instance.features)}"
            )


def every_question() -> Scope:
    """The scope of everything that a user may ask.

    Code must not declare this as its own scope, or it would claim to support each new row.
    """
    return Scope(*(tuple(rows) for rows in AXES.values()))


#: All that a solver under test is sent, unless it asks for more.
BASIC = Scope(
    ("embed", "common"), ("root", "anywhere", "unrooted"), ("ignore", "exact", "wildcard")
)
#: The questions about unordered trees whose mappings keep edges. Much code declares this scope, so
#: never widen it: widen the declaration of the code that supports a new row.
UNORDERED = Scope(
    ("embed", "common", "isomorphic", "count"),
    ("root", "anywhere", "unrooted"),
    ("ignore", "exact", "wildcard", "regex"),
    ("edge-labels", "closed"),
)
#: Mappings that keep edges and the order of siblings.
ORDERED = UNORDERED.but(features=(*UNORDERED.features, "ordered"), needs=("ordered",))
#: Tree inclusion, ordered or not.
INCLUSION = UNORDERED.but(
    problem=("embed", "count"), features=(*ORDERED.features, "descendants"), needs=("descendants",)
)
#: Edit distance, ordered or not.
DISTANCE = UNORDERED.but(problem=("distance",), features=("edge-labels", "ordered", "costs"))
#: The four scopes above together. Like them, it is never widened.
EXTENDED = UNORDERED.but(
    problem=(*UNORDERED.problem, "distance"), features=(*INCLUSION.features, "costs")
)
