"""`Question`, the one value that says what is asked of two trees, and which choices combine.

A question has a problem, a mode and a label rule (problems.py), and optional keys (keys.py). Each
key is declared once, as a field of `Question`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from treecheck.model.costs import COSTS, Costs
from treecheck.model.decimals import is_amount
from treecheck.model.declared import Option, flag, switch
from treecheck.model.errors import InputError, require_choice
from treecheck.model.keys import COLUMNS, Choice, Feature, Key, Names
from treecheck.model.problems import LABEL_RULES, MODES, PROBLEMS, LabelRule, Problem

#: A problem, a mode and a label rule.
Variant = tuple[str, str, str]
VARIANT_KEYS = ("problem", "mode", "labels")
#: Unordered distance and inclusion are hard. Above this size, a second engine may not finish.
MOST_UNORDERED_NODES = 11
_DEFAULT_RULE: Any = object()


def key_field(key: Key) -> Any:
    """The field of Question that holds a key."""
    return field(default=key.default, kw_only=True, metadata={"key": key})


class _Order(Key):
    def simpler(self, value: bool, nodes: int, labels: Sequence[str]) -> Iterable[bool]:
        return [False] if nodes <= MOST_UNORDERED_NODES else []


@dataclass(frozen=True)
class Question:
    """What is asked of two trees. An Instance is a Question with its trees."""

    problem: str = "embed"
    mode: str = "root"
    labels: str = _DEFAULT_RULE
    ordered: bool = key_field(
        _Order(
            "siblings keep their order",
            option=Option(False, "keep the left-to-right order of siblings", check=switch),
            samples=(True,),
            only_with={"mode": ("root", "anywhere")},
            since=3,
        )
    )
    costs: Costs = key_field(COSTS)

    if TYPE_CHECKING:

        @property
        def features(self) -> Names:
            """The names of the FEATURES in use. In an Instance, also those of its trees."""

    def __post_init__(self) -> None:
        self._validate([])

    def _validate(self, used: list[str]) -> None:
        """Check and normalise each field, and set `features`. `used` has the trees' columns."""
        values = self.__dict__
        require_choice("problem", self.problem, PROBLEMS)
        require_choice("mode", self.mode, MODES)
        if self.labels is _DEFAULT_RULE:
            values.update(labels=self.asks.default_labels, _rule_left_out=True)
        require_choice("labels rule", self.labels, LABEL_RULES)
        for name, key in KEYS.items():
            if values[name] is not key.option.default:
                try:
                    values[name] = key.option.check(values[name])
                except InputError as error:
                    raise error.within(name) from None
                if values[name] != key.default:
                    used.append(name)
        values["features"] = _defined_features(self.variant, *used)

    def require_defined(self, given: Mapping[str, Any]) -> None:
        """Raise InputError if one of these QUESTION_OPTIONS does not go with the variant.

        That holds even if the option changes nothing, such as unit costs for `embed`.
        """
        named = [key for key in given if key in _SETTABLE and given[key] not in (None, False)]
        _defined_features(self.variant, *named)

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

    @property
    def variant(self) -> Variant:
        return self.problem, self.mode, self.labels

    @property
    def named_variant(self) -> dict[str, str]:
        return dict(zip(VARIANT_KEYS, self.variant, strict=True))

    def owns(self, key: str) -> bool:
        """Whether the key is one that only some problems have, and this is one of them."""
        return self.problem in KEYS[key].owners

    def keywords(self) -> dict[str, Any]:
        """The question as arguments of Question, Instance or `asking`, without default keys."""
        return self.named_variant | self._keys_in_use()

    def _keys_in_use(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in KEYS if feature_of(name) in self.features}

    def stated(self, filled_in: int = 0) -> dict[str, Any]:
        """The question as JSON data: the variant, the keys in use, and the problem's own keys.

        `filled_in` is a version of the instance format. Its other keys are then stated too, unless
        they belong to another problem.
        """
        data: dict[str, Any] = self.named_variant
        for name, key in KEYS.items():
            shared = key.since <= filled_in and not key.owners
            if shared or self.owns(name) or feature_of(name) in self.features:
                data[name] = key.to_json(getattr(self, name))
        return data

    @classmethod
    def stated_in(cls, data: Mapping[str, Any]) -> Question:
        """The question in JSON data, such as a certificate. Raises InputError if there is none."""
        keys = {key: data[key] for key in KEYS if key in data}
        return Question(*(data.get(axis, "") for axis in VARIANT_KEYS), **keys)

    @property
    def version(self) -> int:
        """The oldest version of the instance format that can hold the question."""
        version = _oldest_version(self.variant, self.features)
        for name, value in self._keys_in_use().items() if self.features else ():
            version = max(version, KEYS[name].version_of(value))
        return version

    @property
    def basic(self) -> bool:
        return self.version == 1

    @property
    def title(self) -> str:
        """The question in a few words, such as "embed root exact ordered"."""
        words = list(self.variant)
        for name in self.features:
            if (row := FEATURES[name]).in_title:
                words.append(name)
                if isinstance(row, Key) and not isinstance(row.default, bool):
                    words.append(row.in_brief(getattr(self, name.replace("-", "_"))))
        return " ".join(words)

    @property
    def answer_type(self) -> str:
        """A phrase for error messages that says what kind of answer the problem has."""
        return f"the answer to {self.problem} is {self.asks.answer_is}"

    def is_answer(self, value: object) -> bool:
        """Whether a value has the type of this problem's answers. True is not 1 here."""
        if self.asks.answer_type is float:
            return is_amount(value) and isinstance(value, int | float | Decimal)
        return isinstance(value, int) and type(value) is self.asks.answer_type and value >= 0


def feature_of(key: str) -> str:
    """The name of a key or a column as a feature: "edge-labels" for `edge_labels`."""
    return key.replace("_", "-")


KEYS: dict[str, Key] = {
    each.name: each.metadata["key"] for each in fields(Question) if each.metadata
}
QUESTION_KEYS = (*VARIANT_KEYS, *KEYS)
_ROWS: dict[str, Feature] = {**KEYS, **COLUMNS}
FEATURES = {feature_of(key): _ROWS[key] for key in sorted(_ROWS, key=lambda key: _ROWS[key].since)}
#: The four axes of a question, as files, options and `Scope` call them.
AXES: dict[str, Mapping[str, Choice]] = {
    "problem": PROBLEMS,
    "mode": MODES,
    "labels": LABEL_RULES,
    "features": FEATURES,
}
_SETTABLE = {key: row.option for key, row in _ROWS.items() if row.option}


def describe_axis(axis: str) -> str:
    return "; ".join(f"{name}: {row.meaning}" for name, row in AXES[axis].items())


#: The flags and keywords that say what is asked of two trees.
QUESTION_OPTIONS = {axis: Option(None, describe_axis(axis)) for axis in VARIANT_KEYS} | _SETTABLE


def question_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the keywords or parsed flags that are QUESTION_OPTIONS, and are not None."""
    options = {k: given[k] for k in given if k in QUESTION_OPTIONS and given[k] is not None}
    for name in options.keys() & KEYS.keys():
        try:
            options[name] = KEYS[name].read(options[name])
        except InputError as error:
            raise error.within(name) from None
    return options


def choices_of(variant: Variant, features: Iterable[str]) -> list[tuple[str, str]]:
    """A question as (axis, name) pairs."""
    return [*zip(VARIANT_KEYS, variant, strict=True), *(("features", name) for name in features)]


def as_option(axis: str, name: str) -> str:
    return flag(name) if axis == "features" and FEATURES[name].in_title else f"--{axis} {name}"


def why_undefined(variant: Variant, features: Iterable[str] = ()) -> str:
    """A message that names two of these choices that do not combine, or "" if all do."""
    choices = choices_of(variant, features)
    for axis, name in choices:
        only_with = AXES[axis][name].only_with
        for other_axis, other in choices if only_with else ():
            if other != name and other not in only_with.get(other_axis, (other,)):
                return f"{as_option(axis, name)} is not defined with {as_option(other_axis, other)}"
    return ""


# A run makes millions of instances of a few dozen kinds.
@lru_cache(maxsize=1 << 12)
def _defined_features(variant: Variant, *keys: str) -> Names:
    """These keys and columns as features. Raises InputError if the combination is not defined."""
    features = tuple(name for name in FEATURES if name in map(feature_of, keys))
    if undefined := why_undefined(variant, features):
        raise InputError(undefined)
    return features


@lru_cache(maxsize=1 << 12)
def _oldest_version(variant: Variant, features: Sequence[str]) -> int:
    return max(AXES[axis][name].since for axis, name in choices_of(variant, features))
