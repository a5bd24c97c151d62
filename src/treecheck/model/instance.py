"""One question about two trees, and its JSON form."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from treecheck.model.costs import UNIT_COSTS, CostsLike, Functions, as_costs
from treecheck.model.decimals import amount, millionths
from treecheck.model.errors import InputError, brief, require_known_keys
from treecheck.model.keys import NEWEST_VERSION
from treecheck.model.pairing import Pairing, expression
from treecheck.model.problems import LABEL_RULES, Value
from treecheck.model.questions import KEYS, QUESTION_KEYS, Question
from treecheck.model.tree import Tree

#: Newest first. An instance is written in the oldest of these formats that can hold it.
FORMATS = tuple(f"treecheck/{version}" for version in range(NEWEST_VERSION, 0, -1))
_KEYS = ("format", "name", *QUESTION_KEYS, "pattern", "host", "expect", "origin")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class _Trees:
    """A base class only so that the trees come before the question among Instance's arguments."""

    pattern: Tree
    host: Tree


@dataclass(frozen=True)
class Instance(Question, _Trees):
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
        costs: For a distance: `delete`, `insert` and `rename`, as which it unpacks. They may be
            given as three numbers or functions of labels, or as a dict, which may have `by_label`.
            `delete_cost`, `insert_cost` and `rename_cost` give the costs of single nodes.

    Raises:
        InputError: A field is invalid, or the combination is not defined.

    Example:
        >>> instance = Instance(Tree([-1, 0]), Tree([-1, 0, 0]), "count", expect=2)
        >>> instance.problem, instance.mode, instance.labels
        ('count', 'root', 'ignore')
        >>> Instance.from_json(instance.to_json()) == instance
        True
    """

    name: str = ""
    expect: Value | None = None
    origin: dict[str, Any] = field(default_factory=dict, hash=False)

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
            expect: Value | None = ...,
            origin: dict[str, Any] = ...,
            *,
            ordered: bool = ...,
            costs: CostsLike = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        if not (isinstance(self.pattern, Tree) and isinstance(self.host, Tree)):
            role = "host" if isinstance(self.pattern, Tree) else "pattern"
            raise InputError(f"{role}: expected a Tree, found {brief(getattr(self, role))}")
        if self.costs is not UNIT_COSTS:
            self._tabulate_costs()
        self._validate([*self.pattern.optional, *self.host.optional])
        if not isinstance(self.name, str):
            raise InputError(f"name: expected a string, found {brief(self.name)}")
        if not isinstance(self.origin, dict):
            raise InputError(f"origin: expected an object, found {brief(self.origin)}")
        if self.expect is not None and not self.is_answer(self.expect):
            raise InputError(f"expect.answer: {self.answer_type}, not {brief(self.expect)}")
        if not isinstance(self.expect, int | None):
            self.__dict__["expect"] = amount(millionths(self.expect))  # 2.0 is 2.
        if self.rule.expressions:
            _require_expressions(self.pattern)

    def _tabulate_costs(self) -> None:
        """If costs are functions, or came from them, make them a table for these trees' labels."""
        try:
            costs = as_costs(self.costs)
            if functions := costs if isinstance(costs, Functions) else costs.functions:
                labels = (dict.fromkeys(tree.labels) for tree in (self.pattern, self.host))
                rule = LABEL_RULES.get(self.labels) if isinstance(self.labels, str) else None
                costs = functions.tabulated(
                    next(labels), next(labels), bool(rule and rule.expressions)
                )
        except InputError as error:
            raise error.within("costs") from None
        self.__dict__["costs"] = costs

    @classmethod
    def of(cls, pattern: Tree, host: Tree, given: Mapping[str, Any], **more: Any) -> Instance:
        """The instance that these QUESTION_OPTIONS ask about two trees. `more` has other fields."""
        keys = {key: given[key] for key in QUESTION_KEYS if key in given}
        instance = cls(pattern.marked(given), host, **keys, **more)
        instance.require_defined(given)
        return instance

    def asking(self, **given: Any) -> Instance:
        """The same trees with some of the QUESTION_OPTIONS changed.

        If the question differs, `expect` and `origin` are dropped. A new problem also resets the
        keys that belong to the old one, and the label rule if that was left to its default.
        """
        kept = self.keywords()
        if given.get("problem", self.problem) != self.problem:
            kept = {k: v for k, v in kept.items() if k not in KEYS or not self.owns(k)}
            if "_rule_left_out" in self.__dict__:
                del kept["labels"]
        other = Instance.of(self.pattern, self.host, kept | given, name=self.name)
        same = other.keywords() == self.keywords() and other.pattern == self.pattern
        return self if same else other

    @property
    def question(self) -> Question:
        """What is asked, without the trees."""
        return Question(**self.keywords())

    @cached_property
    def pairing(self) -> Pairing:
        pattern = self.pattern
        if pattern.edge_labels and not self.asks.keeps_edges:
            pattern = pattern.but(edge_labels=None)
        return Pairing(pattern, self.host, self.mode, self.labels)

    def delete_cost(self, u: int) -> Any:
        """What it costs to leave pattern node `u` out of the mapping, in a distance."""
        return self.costs.deletes.get(self.pattern.labels[u], self.costs.delete)

    def insert_cost(self, v: int) -> Any:
        """What it costs to leave host node `v` out of the mapping, in a distance."""
        return self.costs.inserts.get(self.host.labels[v], self.costs.insert)

    def rename_cost(self, u: int, v: int) -> Any:
        """What it costs to map `u` to `v`: 0 if their labels suit, and `math.inf` if forbidden."""
        if self.pairing.nodes(u, v):
            return 0
        return self.costs.renaming(self.pattern.labels[u], self.host.labels[v])

    @property
    def in_units(self) -> Instance:
        """The instance with each cost a whole number of their common unit, as engines get it."""
        return self if self.costs.in_units is self.costs else self._scaled

    @cached_property
    def _scaled(self) -> Instance:
        return replace(self, costs=self.costs.in_units, expect=None)

    def doubts(self) -> Iterator[str]:
        """A warning for each likely slip in the question's keys."""
        for name, value in self._keys_in_use().items():
            yield from KEYS[name].doubts(value, chain(self.pattern.labels, self.host.labels))

    @property
    def format(self) -> str:
        return f"treecheck/{self.version}"

    @property
    def sizes_rule_out(self) -> bool:
        """Whether it asks for an isomorphism of trees that differ in size."""
        return self.asks.equal_sizes and len(self.pattern) != len(self.host)

    def mapping_size(self, answer: int) -> int:
        """The number of pairs in a mapping that witnesses `answer`. Not for `distance`."""
        if not self.asks.whole_pattern:
            return answer
        return len(self.pattern) if answer else 0

    def is_perfect(self, answer: Any) -> bool:
        """Whether the answer says that the whole pattern fits, at no cost if there are costs."""
        return not answer if self.asks.minimises else self.mapping_size(answer) == len(self.pattern)

    @property
    def larger_size(self) -> int:
        """The number of nodes in the larger tree, which is what size limits apply to."""
        return max(len(self.pattern.parents), len(self.host.parents))

    def to_json(self) -> dict[str, Any]:
        """The instance as a dict for JSON, as in an instance file."""
        data: dict[str, Any] = {"format": self.format}
        if self.name:
            data["name"] = self.name
        data.update(self.stated())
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
        require_format(data.get("format", FORMATS[0]), *FORMATS)
        require_known_keys(data, _KEYS)
        trees = _tree(data, "pattern"), _tree(data, "host")
        about = {key: data[key] for key in ("name", "origin") if key in data}
        return cls.of(*trees, data, expect=_expected_answer(data.get("expect")), **about)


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
