"""Verifies certificates, by the rules in docs/certificates.md.

Start at `check_certificate` below. mappings.py checks a yes, and proofs.py a no or an upper bound.
Every check returns normally or raises Rejected; the checker never computes an answer.

A certificate is untrusted data, and no false claim may be accepted. To stay independent of the
engines, this package imports only the model and searches for nothing.
"""

from __future__ import annotations

from typing import Any

from treecheck.checker.forms import DISTINCT, forms_differ
from treecheck.checker.mappings import MAPPINGS, check_mapping, check_witness, value_of
from treecheck.checker.ordered import OrderedProof
from treecheck.checker.proofs import Proof, too_large_for_every_top
from treecheck.checker.rejection import Rejected, require, require_within
from treecheck.model import DISTANCE, InputError, Instance, Question, Step
from treecheck.model.problems import Value

__all__ = [
    "FORMATS",
    "MAPPINGS",
    "OrderedProof",
    "Proof",
    "Rejected",
    "check_certificate",
    "check_mapping",
    "check_witness",
    "format_for",
    "value_of",
    "why_unprovable",
]

#: Every version is read. A certificate is written in the first that can hold it.
FORMATS = tuple(f"treecheck-certificate/{version}" for version in (1, 2, 3, 4))


def format_for(instance: Instance, steps: list[Step]) -> str:
    # Version 3 added the table step, so later instance formats are one version behind.
    if instance.version >= 3:
        return FORMATS[3]
    return (
        FORMATS[2] if any(step[0] == "table" for step in steps) else FORMATS[instance.version - 1]
    )


def why_unprovable(instance: Instance, answer: Value) -> str:
    """Why this answer cannot have a certificate, or "" if it can.

    An answer without a certificate is settled only when two engines agree on it.
    """
    if DISTANCE.takes(instance):
        return (
            "a mapping and its cost are checked, but no certificate shows that it is the cheapest"
        )
    if instance.asks.counts and answer:
        return "only a count of 0 has a certificate"
    if "descendants" in instance.features and not answer:
        return "with descendants, only a yes has a certificate"
    return ""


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
    mapped = instance.mapping_size(answer)
    check_mapping(instance, certificate.get("mapping") or [], mapped)
    if mapped == len(instance.pattern) or instance.sizes_rule_out:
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
