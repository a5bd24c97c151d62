"""Which questions a piece of code supports.

Code that depends on the question declares a `Scope`, and declines whatever is outside it. So a new
problem, mode, label rule or key is declined by each engine, proof rule, family, relation and
exporter until that code supports it and adds it to its scope.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product
from typing import NamedTuple, TypeVar

from treecheck.model.errors import Unsupported
from treecheck.model.keys import Names
from treecheck.model.questions import (
    AXES,
    FEATURES,
    Question,
    Variant,
    as_option,
    choices_of,
    why_undefined,
)

Method = TypeVar("Method")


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

    def plus(self, **names: str) -> Scope:
        """A copy that also accepts one more name on each of these axes."""
        return self.but(**{axis: (*getattr(self, axis), name) for axis, name in names.items()})

    def variants(self) -> tuple[Variant, ...]:
        """Every defined (problem, mode, label rule) in the scope."""
        every = product(self.problem, self.mode, self.labels)
        return tuple(variant for variant in every if not why_undefined(variant))

    def has(self, variant: Variant, features: Iterable[str] = ()) -> bool:
        problem, mode, labels = variant
        known = problem in self.problem and mode in self.mode and labels in self.labels
        return known and set(self.needs) <= set(features) <= set(self.features)

    def takes(self, question: Question) -> bool:
        if question.features or self.needs:
            return self.has(question.variant, question.features)
        known = question.problem in self.problem and question.mode in self.mode
        return known and question.labels in self.labels

    def lacks(self, variant: Variant, features: Iterable[str] = ()) -> str:
        """The parts of a question that are outside the scope, as command-line flags, or ""."""
        choices = choices_of(variant, features)
        outside = [
            as_option(axis, name) for axis, name in choices if name not in getattr(self, axis)
        ]
        missing = [name for name in self.needs if ("features", name) not in choices]
        if outside or not missing:
            return " ".join(outside)
        problem, _, _ = variant
        return f"--problem {problem} without {as_option('features', missing[0])}"

    def require(self, question: Question, who: str) -> None:
        """Raise Unsupported, naming `who`, if the question is outside the scope."""
        if not self.takes(question):
            raise Unsupported(
                f"{who} does not take {self.lacks(question.variant, question.features)}"
            )


def method_for(methods: Mapping[Scope, Method], question: Question, who: str) -> Method:
    """The method whose scope takes the question, the first if several do.

    This is how code chooses between methods. There is no "else": a question that is in none of the
    scopes raises Unsupported, naming `who`.
    """
    for scope, method in methods.items():
        if scope.takes(question):
            return method
    raise Unsupported(f"{who} does not take {lacked_by(methods, question)}")


def lacked_by(scopes: Iterable[Scope], question: Question) -> str:
    """The parts of a question that are outside the nearest of these scopes, as flags."""
    nearest = max(
        scopes,
        key=lambda scope: (
            question.labels in scope.labels,
            question.problem in scope.problem,
            len(set(question.features) & set(scope.features)),
        ),
    )
    return nearest.lacks(question.variant, question.features)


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
ORDERED = UNORDERED.plus(features="ordered", needs="ordered")
#: Tree inclusion, ordered or not.
INCLUSION = UNORDERED.but(
    problem=("embed", "count"), features=(*ORDERED.features, "descendants"), needs=("descendants",)
)
#: Edit distance, ordered or not.
DISTANCE = UNORDERED.but(problem=("distance",), features=("edge-labels", "ordered", "costs"))
#: The four scopes above together. Like them, it is never widened.
EXTENDED = UNORDERED.plus(problem="distance").but(features=(*INCLUSION.features, "costs"))
#: The two halves of DISTANCE, which take different methods and different proofs.
ORDERED_DISTANCE = DISTANCE.but(needs=("ordered",))
UNORDERED_DISTANCE = DISTANCE.but(features=("edge-labels", "costs"))
#: For code that copies a question's keys without reading their meaning, such as the shrinker. It
#: is the one scope that takes each newly declared key.
CARRIED = EXTENDED.but(features=tuple(FEATURES))
