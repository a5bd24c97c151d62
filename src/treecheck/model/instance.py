"""One question about two trees, and its JSON form."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from treecheck.model.errors import InputError, brief, require_choice, require_known_keys
from treecheck.model.pairing import Pairing, expression
from treecheck.model.questions import (
    BASIC,
    FEATURES,
    LABEL_RULES,
    MODES,
    PROBLEMS,
    LabelRule,
    Problem,
    Variant,
    why_undefined,
)
from treecheck.model.tree import Tree

#: An instance is written in the first format if that can hold it.
BASIC_FORMAT, FORMAT = "treecheck/1", "treecheck/2"
_KEYS = ("format", "name", "problem", "mode", "labels", "pattern", "host", "expect", "origin")
_DEFAULT_RULE: Any = object()


@dataclass(frozen=True)
class Instance:
    """Two trees and the variant to decide. `expect` is the answer on record, if there is one."""

    pattern: Tree
    host: Tree
    problem: str = "embed"
    mode: str = "root"
    #: Left out, it is the problem's default.
    labels: str = _DEFAULT_RULE
    name: str = ""
    expect: bool | int | None = None
    origin: dict[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if not (isinstance(self.pattern, Tree) and isinstance(self.host, Tree)):
            role = "host" if isinstance(self.pattern, Tree) else "pattern"
            raise InputError(f"{role}: expected a Tree, found {brief(getattr(self, role))}")
        require_choice("problem", self.problem, PROBLEMS)
        require_choice("mode", self.mode, MODES)
        if self.labels is _DEFAULT_RULE:
            object.__setattr__(self, "labels", self.asks.default_labels)
        require_choice("labels rule", self.labels, LABEL_RULES)
        # As the property would, but without its lock.
        features = self.__dict__["features"] = _features_of(self)
        picky = features or self.asks.only_with or MODES[self.mode].only_with or self.rule.only_with
        if picky and (undefined := why_undefined(self.variant, features)):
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
        return Pairing(self.pattern, self.host, self.mode, self.labels)

    @property
    def asks(self) -> Problem:
        return PROBLEMS[self.problem]

    @property
    def rule(self) -> LabelRule:
        return LABEL_RULES[self.labels]

    @property
    def directed(self) -> bool:
        return MODES[self.mode].directed

    @cached_property
    def features(self) -> tuple[str, ...]:
        return _features_of(self)

    @property
    def basic(self) -> bool:
        return BASIC.takes(self)

    @property
    def format(self) -> str:
        return BASIC_FORMAT if self.basic else FORMAT

    @property
    def sizes_rule_out(self) -> bool:
        """Whether it asks for an isomorphism of trees that differ in size."""
        return self.asks.equal_sizes and len(self.pattern) != len(self.host)

    def mapped_by(self, answer: int) -> int:
        """How many nodes a mapping has that bears this answer out."""
        return len(self.pattern) * bool(answer) if self.asks.whole_pattern else answer

    @property
    def variant(self) -> Variant:
        return self.problem, self.mode, self.labels

    @property
    def named_variant(self) -> dict[str, str]:
        return {"problem": self.problem, "mode": self.mode, "labels": self.labels}

    @property
    def larger_size(self) -> int:
        """The nodes of the larger tree, which is what a limit on size bounds."""
        return max(len(self.pattern.parents), len(self.host.parents))

    @property
    def answer_type(self) -> str:
        return f"the answer to {self.problem} is {self.asks.answer_is}"

    def is_answer(self, value: object) -> bool:
        """Whether a value has the type of this problem's answers. True is not 1 here."""
        return isinstance(value, int) and type(value) is self.asks.answer_type and value >= 0

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"format": self.format}
        if self.name:
            data["name"] = self.name
        data.update(self.named_variant)
        data.update(pattern=self.pattern.to_json(), host=self.host.to_json())
        if self.expect is not None:
            data["expect"] = {"answer": self.expect}
        if self.origin:
            data["origin"] = self.origin
        return data

    @classmethod
    def from_json(cls, data: object) -> Instance:
        if not isinstance(data, dict):
            raise InputError(f"expected an object with a pattern and a host, found {brief(data)}")
        # First, because a newer format may well have keys that this one does not know.
        require_format(data.get("format", FORMAT), FORMAT, BASIC_FORMAT)
        require_known_keys(data, _KEYS)
        plain = ("problem", "mode", "labels", "name", "origin")
        return cls(
            _tree(data, "pattern"),
            _tree(data, "host"),
            expect=_expected_answer(data.get("expect")),
            **{key: data[key] for key in plain if key in data},
        )


def _features_of(instance: Instance) -> tuple[str, ...]:
    return tuple([name for name, feature in FEATURES.items() if feature.used_by(instance)])


def require_format(found: object, current: str, *older: str) -> None:
    """Refuse a "name/version" tag other than these."""
    if found in (current, *older):
        return
    family, version = current.split("/")
    tag = re.fullmatch(rf"{family}/(\d{{1,9}})", found) if isinstance(found, str) else None
    if tag and int(tag[1]) > int(version):
        raise InputError(f"format: {found} is newer than this release's {current}; upgrade")
    raise InputError(f"format: expected {current!r}, found {brief(found)}")


def _require_expressions(pattern: Tree) -> None:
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
