"""Verifies certificates, by the rules in docs/certificates.md.

Start at `check_certificate` below. mappings.py checks a yes, and proofs.py a no or an upper bound.
Every check returns normally or raises Rejected; the checker never computes an answer.

A certificate is untrusted data, and no false claim may be accepted. To stay independent of the
engines, this package imports only the model and searches for nothing.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from treecheck.checker.forms import DISTINCT, forms_differ
from treecheck.checker.mappings import MAPPINGS, check_mapping, check_witness, value_of
from treecheck.checker.ordered import OrderedProof
from treecheck.checker.proofs import Proof, too_large_for_every_top
from treecheck.checker.rejection import Rejected, Unchecked, require, require_within
from treecheck.model import INCLUSION, InputError, Instance, Question, Step
from treecheck.model.problems import Value
from treecheck.model.scopes import ORDERED_DISTANCE, UNORDERED_DISTANCE

__all__ = [
    "FORMATS",
    "MAPPINGS",
    "SKIPPING",
    "OrderedProof",
    "Proof",
    "Rejected",
    "Unchecked",
    "check_certificate",
    "check_mapping",
    "check_witness",
    "format_for",
    "value_of",
    "why_unprovable",
]

#: Every version is read. A certificate is written in the first that can hold it.
FORMATS = tuple(f"treecheck-certificate/{version}" for version in (1, 2, 3, 4, 5))
#: For each question whose mappings may skip nodes, the module with the rules that bound them. Its
#: `check` raises Rejected unless the steps show that no mapping is better than the answer.
SKIPPING = {
    ORDERED_DISTANCE: "ordered_distance",
    UNORDERED_DISTANCE: "unordered_distance",
    INCLUSION: "inclusion",
}


def format_for(instance: Instance, answer: Value, steps: list[Step]) -> str:
    if _rules_for(instance) and not (instance.asks.whole_pattern and answer):
        return FORMATS[4]
    # Version 3 added the table step, so later instance formats are one version behind.
    if instance.version >= 3:
        return FORMATS[3]
    has_table = any(step[0] == "table" for step in steps)
    return FORMATS[2] if has_table else FORMATS[instance.version - 1]


def why_unprovable(instance: Instance, answer: Value) -> str:
    """Why this answer cannot have a certificate, or "" if it can.

    An answer without a certificate is settled only when two engines agree on it.
    """
    return "only a count of 0 has a certificate" if instance.asks.counts and answer else ""


def _rules_for(instance: Instance) -> str:
    return next((module for scope, module in SKIPPING.items() if scope.takes(instance)), "")


def check_certificate(instance: Instance, certificate: Any) -> None:
    """Raise Rejected unless the certificate proves that its `answer` is right for the instance."""
    require(isinstance(certificate, dict), "a certificate is a JSON object")
    if certificate.get("format") not in FORMATS:
        raise Rejected(f"the format is not {' or '.join(FORMATS)}")
    try:
        about = Question.stated_in(certificate)
    except InputError as error:
        raise Rejected(f"it states no question: {error}") from None
    if about.keywords() != instance.keywords():
        raise Rejected(f"it is about {about.title}, not {instance.question.title}")
    answer, steps = certificate.get("answer"), certificate.get("steps") or []
    if not instance.is_answer(answer):
        raise Rejected(instance.answer_type)
    if reason := why_unprovable(instance, answer):
        raise Rejected(reason)
    check_witness(instance, certificate.get("mapping") or [], answer)
    if instance.is_perfect(answer) or instance.sizes_rule_out:
        return
    if rules := _rules_for(instance):
        require(isinstance(steps, list), "the steps are not a list")
        module = import_module(f"treecheck.checker.{rules}")
        module.check(instance.in_units, steps, instance.costs.to_units(answer))
        return
    if steps == [["distinct"]]:
        require_within(DISTINCT, instance, "comparing canonical forms")
        require(forms_differ(instance), "the two trees have the same canonical form")
        return
    whole = instance.asks.whole_pattern
    if whole and steps == [] and not instance.ordered and too_large_for_every_top(instance):
        return
    proof = OrderedProof(instance, steps) if instance.ordered else Proof(instance, steps)
    if whole:
        proof.conclude_no_embedding()
    else:
        proof.conclude_at_most(answer)
