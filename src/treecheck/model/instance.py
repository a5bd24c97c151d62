"""One question about two trees, and its JSON form."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from treecheck.model.costs import UNIT_COSTS, Costs, CostsLike, as_costs
from treecheck.model.errors import InputError, brief, require_choice, require_known_keys
from treecheck.model.pairing import Pairing, expression
from treecheck.model.questions import (
    BASIC,
    FEATURES,
    LABEL_RULES,
    MODES,
    PROBLEMS,
    UNORDERED,
    VARIANT_KEYS,
    LabelRule,
    Problem,
    Variant,
    why_undefined,
)
from treecheck.model.tree import Tree

#: An instance is written in the oldest of these formats that can hold it.
BASIC_FORMAT, UNORDERED_FORMAT, FORMAT = "treecheck/1", "treecheck/2", "treecheck/3"
#: What is asked of the two trees.
QUESTION_KEYS = (*VARIANT_KEYS, "ordered", "costs")
_KEYS = ("format", "name", *QUESTION_KEYS, "pattern", "host", "expect", "origin")
_DEFAULT_RULE: Any = object()


@dataclass(frozen=True)
class Instance:
    """Two trees and a question about them. docs/solving.md defines the questions.

    Attributes:
        pattern, host: The trees.
        problem: "embed", "common", "isomorphic", "count" or "distance".
        mode: "root", "anywhere" or "unrooted".
        labels: The label rule: "ignore", "exact", "wildcard" or "regex". The default is "exact"
            for a distance, and otherwise "ignore".
        name: What reports call the instance.
        expect: The answer on record, or None.
        origin: Where the instance came from, as JSON data.
        ordered: Whether siblings keep their left-to-right order.
        costs: For a distance: `delete`, `insert` and `rename`. They may be given as three numbers.

    Raises:
        InputError: A field is invalid, or the combination is not defined.

    Example:
        >>> instance = Instance(Tree([-1, 0]), Tree([-1, 0, 0]), "count", expect=2)
        >>> instance.problem, instance.mode, instance.labels
        ('count', 'root', 'ignore')
        >>> Instance.from_json(instance.to_json()) == instance
        True
    """

    pattern: Tree
    host: Tree
    problem: str = "embed"
    mode: str = "root"
    labels: str = _DEFAULT_RULE
    name: str = ""
    expect: bool | int | None = None
    origin: dict[str, Any] = field(default_factory=dict, hash=False)
    ordered: bool = field(default=False, kw_only=True)
    costs: Costs = field(default=UNIT_COSTS, kw_only=True)

    if TYPE_CHECKING:
        # The generated signature, except that `costs` has the forms that __post_init__ converts.
        def __init__(
            self,
            pattern: Tree,
            host: Tree,
            problem: str = ...,
            mode: str = ...,
            labels: str = ...,
            name: str = ...,
            expect: bool | int | None = ...,
            origin: dict[str, Any] = ...,
            *,
            ordered: bool = ...,
            costs: CostsLike = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        if not (isinstance(self.pattern, Tree) and isinstance(self.host, Tree)):
            role = "host" if isinstance(self.pattern, Tree) else "pattern"
            raise InputError(f"{role}: expected a Tree, found {brief(getattr(self, role))}")
        require_choice("problem", self.problem, PROBLEMS)
        require_choice("mode", self.mode, MODES)
        if self.labels is _DEFAULT_RULE:
            object.__setattr__(self, "labels", self.asks.default_labels)
            self.__dict__["_rule_left_out"] = True
        require_choice("labels rule", self.labels, LABEL_RULES)
        if type(self.ordered) is not bool:
            raise InputError(f"ordered: expected true or false, found {brief(self.ordered)}")
        if self.costs is not UNIT_COSTS:
            try:
                object.__setattr__(self, "costs", as_costs(self.costs))
            except InputError as error:
                raise error.within("costs") from None
        # Fill the cache of `features` directly, which avoids the lock in `cached_property`.
        features = self.__dict__["features"] = _features_of(self)
        restricted = (
            features or self.asks.only_with or MODES[self.mode].only_with or self.rule.only_with
        )
        if restricted and (undefined := why_undefined(self.variant, features)):
            raise InputError(undefined)
        if not isinstance(self.name, str):
            raise InputError(f"name: expected a string, found {brief(self.name)}")
        if not isinstance(self.origin, dict):
            raise InputError(f"origin: expected an object, found {brief(self.origin)}")
        if self.expect is not None and not self.is_answer(self.expect):
            raise InputError(f"expect.answer: {self.answer_type}, not {brief(self.expect)}")
        if self.rule.expressions:
            _require_expressions(self.pattern)

    @cached_property
    def pairing(self) -> Pairing:
        # An edit distance keeps no edges, so it compares none.
        pattern = self.pattern.but(edge_labels=None) if self.asks.edits else self.pattern
        return Pairing(pattern, self.host, self.mode, self.labels)

    @property
    def asks(self) -> Problem:
        """The problem's row in the table of questions."""
        return PROBLEMS[self.problem]

    @property
    def rule(self) -> LabelRule:
        return LABEL_RULES[self.labels]

    @property
    def directed(self) -> bool:
        return MODES[self.mode].directed

    @cached_property
    def features(self) -> tuple[str, ...]:
        """The names of the FEATURES that this instance uses."""
        return _features_of(self)

    @property
    def basic(self) -> bool:
        return BASIC.takes(self)

    @property
    def format(self) -> str:
        if self.basic:
            return BASIC_FORMAT
        return UNORDERED_FORMAT if UNORDERED.takes(self) else FORMAT

    @property
    def sizes_rule_out(self) -> bool:
        """Whether it asks for an isomorphism of trees that differ in size."""
        return self.asks.equal_sizes and len(self.pattern) != len(self.host)

    def mapping_size(self, answer: int) -> int:
        """The number of pairs in a mapping that witnesses `answer`. Not for `distance`."""
        if not self.asks.whole_pattern:
            return answer
        return len(self.pattern) if answer else 0

    @property
    def variant(self) -> Variant:
        return self.problem, self.mode, self.labels

    @property
    def named_variant(self) -> dict[str, str]:
        return {"problem": self.problem, "mode": self.mode, "labels": self.labels}

    @property
    def question(self) -> dict[str, Any]:
        """The variant as a dict for JSON, plus `ordered` if set and `costs` for a distance."""
        question: dict[str, Any] = self.named_variant
        if self.ordered:
            question["ordered"] = True
        if self.asks.edits:
            question["costs"] = self.costs._asdict()
        return question

    @property
    def title(self) -> str:
        """The question in a few words, such as "embed root exact ordered"."""
        words = [*self.variant, *(name for name in self.features if FEATURES[name].flag)]
        return " ".join(f"costs {self.costs}" if word == "costs" else word for word in words)

    def asking(self, **question: Any) -> Instance:
        """The same trees with some of the QUESTION_KEYS changed.

        If the question differs, `expect` and `origin` are dropped. A new problem also resets the
        costs, and the label rule if that was left to its default.
        """
        reset = {}
        if question.get("problem", self.problem) != self.problem:
            reset["costs"] = UNIT_COSTS
            if "_rule_left_out" in self.__dict__:
                reset["labels"] = _DEFAULT_RULE
        other = replace(self, **reset | question | {"expect": None, "origin": {}})
        # Unit costs do not count as a feature, but only a distance may be given costs at all.
        if "costs" in question and (undefined := why_undefined(other.variant, ["costs"])):
            raise InputError(undefined)
        return self if other.question == self.question else other

    @property
    def larger_size(self) -> int:
        """The number of nodes in the larger tree, which is what size limits apply to."""
        return max(len(self.pattern.parents), len(self.host.parents))

    @property
    def answer_type(self) -> str:
        """A phrase for error messages that says what kind of answer the problem has."""
        return f"the answer to {self.problem} is {self.asks.answer_is}"

    def is_answer(self, value: object) -> bool:
        """Whether a value has the type of this problem's answers. True is not 1 here."""
        return isinstance(value, int) and type(value) is self.asks.answer_type and value >= 0

    def to_json(self) -> dict[str, Any]:
        """The instance as a dict for JSON, as in an instance file."""
        data: dict[str, Any] = {"format": self.format}
        if self.name:
            data["name"] = self.name
        data.update(self.question)
        data.update(pattern=self.pattern.to_json(), host=self.host.to_json())
        if self.expect is not None:
            data["expect"] = {"answer": self.expect}
        if self.origin:
            data["origin"] = self.origin
        return data

    @classmethod
    def from_json(cls, data: object) -> Instance:
        """The inverse of `to_json`. Raises InputError if `data` is not a valid instance."""
        if not isinstance(data, dict):
            raise InputError(f"expected an object with a pattern and a host, found {brief(data)}")
        # First, because a newer format may well have keys that this one does not know.
        require_format(data.get("format", FORMAT), FORMAT, UNORDERED_FORMAT, BASIC_FORMAT)
        require_known_keys(data, _KEYS)
        plain = (*QUESTION_KEYS, "name", "origin")
        instance = cls(
            _tree(data, "pattern"),
            _tree(data, "host"),
            expect=_expected_answer(data.get("expect")),
            **{key: data[key] for key in plain if key in data},
        )
        return instance.asking(costs=data["costs"]) if "costs" in data else instance


def _features_of(instance: Instance) -> tuple[str, ...]:
    return tuple([name for name, feature in FEATURES.items() if feature.used_by(instance)])


def require_format(found: object, current: str, *older: str) -> None:
    """Raise InputError unless the "name/version" tag `found` is `current` or one of `older`."""
    if found in (current, *older):
        return
    family, version = current.split("/")
    tag = re.fullmatch(rf"{family}/(\d{{1,9}})", found) if isinstance(found, str) else None
    if tag and int(tag[1]) > int(version):
        raise InputError(f"format: {found} is newer than this release's {current}; upgrade")
    raise InputError(f"format: expected {current!r}, found {brief(found)}")


def _require_expressions(pattern: Tree) -> None:
    """Raise InputError if a label of the pattern is not a valid regular expression."""
    for key, labels in (("labels", pattern.labels), ("edge_labels", pattern.edge_labels or ())):
        for label in dict.fromkeys(labels):
            try:
                expression(label)
            except InputError as error:
                raise error.within(f"pattern: {key}[{labels.index(label)}]") from None


def _tree(data: dict[str, Any], role: str) -> Tree:
    if role not in data:
        raise InputError(f"the key {role!r} is missing")
    try:
        return Tree.from_json(data[role])
    except InputError as error:
        raise error.within(role) from None


def _expected_answer(expect: object) -> Any:
    if expect is None:
        return None
    if not isinstance(expect, dict):
        raise InputError(f'expect: write {{"answer": ...}}, not {brief(expect)}')
    try:
        require_known_keys(expect, ("answer",))
    except InputError as error:
        raise error.within("expect") from None
    return expect.get("answer")
