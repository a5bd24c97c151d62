"""What a solver under test is sent: what it declares or the user asks for, else the basic cases."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from treecheck.generators.bounds import BOUND_KEYS, Bounds
from treecheck.harness.plan import Plan
from treecheck.model import InputError, Instance, questions
from treecheck.model.errors import brief, require_choice, require_known_keys
from treecheck.model.questions import VARIANT_KEYS, Variant, every_question

CHOICES = every_question()._asdict()
BASIC = questions.BASIC._asdict()


def chosen(what: str, given: object, choices: Sequence[str]) -> list[str]:
    """From a list, or names with commas between; in the order of `choices`."""
    if isinstance(given, str):
        names: list[object] = [name.strip() for name in given.split(",")]
    else:
        names = list(given) if isinstance(given, list | tuple | set | frozenset) else [given]
    if names == ["all"]:
        return list(choices)
    if what == "features" and names in ([], [""], ["none"]):
        return []
    if what == "features":
        names = [str(name).replace("_", "-") for name in names]
    for name in names or [""]:
        require_choice(what, name, choices)
    return [name for name in choices if name in names]


def declared_support(function: object) -> dict[str, Any]:
    """The function's `supports` attribute, checked, with a list for each choice."""
    declared = getattr(function, "supports", {})
    try:
        if not isinstance(declared, Mapping):
            raise InputError(f"expected a dict, found {brief(declared)}")
        require_known_keys(declared, [*CHOICES, *BOUND_KEYS, "max_nodes", "one_sided"])
        support = dict(declared)
        for key in CHOICES.keys() & support.keys():
            support[key] = chosen(key, support[key], CHOICES[key])
        support |= {key: getattr(Bounds.of(support), key) for key in BOUND_KEYS if key in support}
        require_choice("one_sided", support.get("one_sided") or "yes", ("yes", "no"))
        limit = support.get("max_nodes", 1)
        if type(limit) is not int or limit < 1:
            raise InputError(f"max_nodes must be a positive integer, not {brief(limit)}")
    except InputError as error:
        raise error.within("supports") from None
    return support


class Support:
    def __init__(self, declared: dict[str, Any], plan: Plan) -> None:
        own, given = Bounds.of(declared), plan.bounds
        self.bounds = Bounds(
            max(own.min_nodes, given.min_nodes),
            _least(own.max_degree, given.max_degree),
            given.alphabet or own.alphabet,
            "any" if "any" in (own.numbering, given.numbering) else "top-down",
        )
        self.max_nodes = _least(declared.get("max_nodes"), plan.max_nodes)
        self.one_sided: str | None = plan.one_sided or declared.get("one_sided")
        self._open: dict[str, Any] = BASIC | plan.asked | declared
        self._widest: dict[str, Any] = CHOICES | declared

    @property
    def features(self) -> Sequence[str]:
        return list(self._open["features"])

    def takes_variant(self, variant: Variant) -> bool:
        return _within(self._open, variant)

    def takes(self, instance: Instance) -> bool:
        # A saved finding is of a case that was asked for once.
        allowed = self._widest if "finding" in instance.origin else self._open
        return (
            _within(allowed, instance.variant)
            and set(instance.features) <= set(allowed["features"])
            and instance.larger_size <= (self.max_nodes or instance.larger_size)
            and self.bounds.admits(instance)
        )


def _least(*limits: int | None) -> int | None:
    return min(filter(None, limits), default=None)


def _within(allowed: dict[str, Any], variant: Variant) -> bool:
    return all(value in allowed[key] for key, value in zip(VARIANT_KEYS, variant, strict=True))
