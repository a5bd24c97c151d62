"""One question about two trees, and its JSON form."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from treecheck.model.errors import InputError, brief, require_choice, require_known_keys
from treecheck.model.tree import Tree

FORMAT = "treecheck/1"
PROBLEMS = ("embed", "common")
MODES = ("root", "anywhere", "unrooted")
LABEL_RULES = ("ignore", "exact", "wildcard")
VARIANTS: tuple[tuple[str, str, str], ...] = tuple(product(PROBLEMS, MODES, LABEL_RULES))
#: What the three parts of a variant are called, in files and as options.
VARIANT_KEYS = ("problem", "mode", "labels")
_KEYS = ("format", "name", "problem", "mode", "labels", "pattern", "host", "expect", "origin")


@dataclass(frozen=True)
class Instance:
    """Two trees and the variant to decide. `expect` is the answer on record, if there is one."""

    pattern: Tree
    host: Tree
    problem: str = "embed"
    mode: str = "root"
    labels: str = "ignore"
    name: str = ""
    expect: bool | int | None = None
    origin: dict[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        for role, tree in (("pattern", self.pattern), ("host", self.host)):
            if not isinstance(tree, Tree):
                raise InputError(f"{role}: expected a Tree, found {brief(tree)}")
        require_choice("problem", self.problem, PROBLEMS)
        require_choice("mode", self.mode, MODES)
        require_choice("labels rule", self.labels, LABEL_RULES)
        if not isinstance(self.name, str):
            raise InputError(f"name: expected a string, found {brief(self.name)}")
        if not isinstance(self.origin, dict):
            raise InputError(f"origin: expected an object, found {brief(self.origin)}")
        if self.expect is not None and not self.is_answer(self.expect):
            raise InputError(f"expect.answer: {self.answer_type}, not {brief(self.expect)}")

    @property
    def variant(self) -> tuple[str, str, str]:
        return self.problem, self.mode, self.labels

    @property
    def named_variant(self) -> dict[str, str]:
        return dict(zip(VARIANT_KEYS, self.variant, strict=True))

    @property
    def larger_size(self) -> int:
        """The nodes of the larger tree, which is what a limit on size bounds."""
        return max(len(self.pattern), len(self.host))

    @property
    def answer_type(self) -> str:
        wanted = "true or false" if self.problem == "embed" else "a number of nodes"
        return f"the answer to {self.problem} is {wanted}"

    def is_answer(self, value: object) -> bool:
        """Whether a value has the type of this problem's answers. True is not 1 here."""
        if self.problem == "embed":
            return type(value) is bool
        return type(value) is int and value >= 0

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"format": FORMAT}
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
        require_format(data.get("format", FORMAT), FORMAT)
        require_known_keys(data, _KEYS)
        plain = ("problem", "mode", "labels", "name", "origin")
        return cls(
            _tree(data, "pattern"),
            _tree(data, "host"),
            expect=_expected_answer(data.get("expect")),
            **{key: data[key] for key in plain if key in data},
        )


def require_format(found: object, current: str, *older: str) -> None:
    """Refuse a "name/version" tag other than these."""
    if found in (current, *older):
        return
    family, version = current.split("/")
    tag = re.fullmatch(rf"{family}/(\d{{1,9}})", found) if isinstance(found, str) else None
    if tag and int(tag[1]) > int(version):
        raise InputError(f"format: {found} is newer than this release's {current}; upgrade")
    raise InputError(f"format: expected {current!r}, found {brief(found)}")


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
