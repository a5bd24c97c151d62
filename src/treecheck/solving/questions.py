"""Helpers for `solve` and `verify`: building or picking the instance, and verifying a proof."""

from __future__ import annotations

import os
import warnings
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from treecheck.checker import FORMATS, Rejected, check_certificate
from treecheck.formats.assembly.sourced import implied_rule, warn_of_uncompared
from treecheck.model import (
    DISTANCE,
    InputError,
    InputWarning,
    Instance,
    Options,
    Question,
    Result,
    Tree,
)
from treecheck.model.collector import collector_paused
from treecheck.model.instance import require_format
from treecheck.model.keys import NEWEST_VERSION
from treecheck.model.problems import Value
from treecheck.solving.engines import (
    ENGINES,
    checked_options,
    with_best_so_far,
    within_limit,
)

# What a search for bounds may take after an engine has given up: 2 s, and some 300 MB.
_BRIEF = Options(timeout=2.0, max_variables=100_000)


@dataclass(frozen=True)
class Verification:
    """The outcome of `verify`. It is true in a condition exactly when `valid` is.

    If `valid`, the certificate proves that `answer` is the answer to `question`. Otherwise
    `reason` says what is wrong with it.

    Example:
        >>> import treecheck as tc
        >>> outcome = tc.verify("();", "(,);", tc.solve("();", "(,);", ordered=True))
        >>> outcome.valid, outcome.answer
        (True, True)
        >>> outcome.question
        {'problem': 'embed', 'mode': 'root', 'labels': 'ignore', 'ordered': True}
    """

    valid: bool
    answer: Value | None = None
    reason: str = ""
    #: Whether the kernel confirmed it too. If it was asked and could not tell, `reason` says why.
    verified: bool = False
    #: What the trees were asked, with the keys of an instance file. They are keywords of `solve`.
    question: dict[str, Any] = field(default_factory=dict, compare=False)

    def __bool__(self) -> bool:
        return self.valid


def verify(instance: Instance, certificate: Any, kernel: bool = False) -> Verification:
    """Check a certificate with the checker and, if `kernel` is set, with the kernel too.

    A wrong proof gives an invalid Verification. Anything that is not a certificate of a known
    format raises InputError.
    """
    checked_options(kernel=kernel)
    outcome = partial(Verification, question=instance.stated(filled_in=NEWEST_VERSION))
    if not isinstance(certificate, dict):
        raise InputError("expected a certificate, which is a JSON object")
    require_format(certificate.get("format"), *reversed(FORMATS))
    try:
        with collector_paused():
            check_certificate(instance, certificate)
    except Rejected as reason:
        return outcome(False, reason=str(reason))
    answer = certificate["answer"]
    if not kernel:
        return outcome(True, answer)
    from treecheck.kernel.process import Kernel
    from treecheck.solving.verifier import verified

    accepted = Result("", "decided", answer, certified=True, certificate=certificate)
    with closing(Kernel()) as process:
        result = verified(process, instance, accepted, None)
    if result.fault:
        return outcome(False, reason=result.detail)
    return outcome(True, answer, "" if result.verified else result.stats["kernel"], result.verified)


def with_bounds(instance: Instance, result: Result) -> Result:
    """Add the best known bounds and mapping to a distance that reached a limit of time or size.

    Its status stays, even if the bounds meet. Any other result is returned unchanged.
    """
    if result.status not in ("timeout", "unsupported") or not DISTANCE.takes(instance):
        return result
    if result.engine in ENGINES and not ENGINES[result.engine].method(instance):
        return result  # The engine was never run.
    from treecheck.algorithms.fast.distance.bounds import by_labels, by_order

    # `fast` has had its try at the ordered distance, and a second would get no further.
    for method in (by_labels,) if result.engine == "fast" else (by_labels, by_order):
        bounded = result.upper_bound is not None
        if result.fault or (bounded and result.lower_bound == result.upper_bound):
            break
        with suppress(MemoryError), collector_paused():
            if found := within_limit(partial(method, instance.in_units, _BRIEF), instance, _BRIEF):
                lower_bound = instance.costs.from_units(found.lower_bound)
                result = with_best_so_far(result, instance, found.mapping, lower_bound)
    return result


def question_in(certificate: Any) -> dict[str, Any]:
    """The question that a certificate states, as keywords; {} if it states none."""
    with suppress(InputError):
        if isinstance(certificate, dict):
            return Question.stated_in(certificate).keywords()
    return {}


def instance_from_trees(pattern: Tree, host: Tree, given: dict[str, Any]) -> Instance:
    """The Instance that the `given` options ask about these two trees.

    If they have no label rule, the pattern may imply one, as a query does. Warns if the rule
    leaves part of the pattern uncompared.
    """
    implied = {"labels": rule} if (rule := implied_rule(pattern)) else {}
    instance = Instance.of(pattern, host, implied | given)
    warn_of_uncompared(pattern, instance.labels)
    return asking(instance, {})


def asking(instance: Instance, given: dict[str, Any]) -> Instance:
    """The instance with the `given` options changed. Warns of each likely slip in its question."""
    instance = instance.asking(**given) if given else instance
    for doubt in instance.doubts():
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return instance


def pick_instance(
    path: str | os.PathLike[str], encoding: str | None = None, pick: int | str | None = None
) -> Instance:
    """The instance in a file whose index or name is `pick`, by default the first."""
    from treecheck.formats.instances import read_instances

    instances = read_instances(path, encoding)
    if pick is None:
        if len(instances) > 1:
            note = f"{path}: {len(instances)} instances; taking the first (--tree picks another)"
            warnings.warn(note, InputWarning, stacklevel=2)
        return instances[0]
    for keys in (map(str, range(len(instances))), (instance.name for instance in instances)):
        for key, instance in zip(keys, instances, strict=True):
            if key == str(pick):
                return instance
    raise InputError(
        f"{path}: none of its {len(instances)} instances is {pick!r}, by index or name"
    )
