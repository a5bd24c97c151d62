"""Verifies certificates. It imports only the model and searches for nothing.

docs/certificates.md states the rules. The checker accepts or raises Rejected; it never answers.
"""

from __future__ import annotations

from typing import Any

from treecheck.checker.forms import DISTINCT, forms_differ
from treecheck.checker.mappings import MAPPINGS, Rejected, check_mapping, require, require_within
from treecheck.checker.proofs import Proof, too_large_for_every_top
from treecheck.model import Instance, Step
from treecheck.model.errors import brief

__all__ = [
    "FORMATS",
    "MAPPINGS",
    "Proof",
    "Rejected",
    "check_certificate",
    "check_mapping",
    "format_for",
]

#: Every version is read. A certificate is written in the first that can hold it.
FORMATS = ("treecheck-certificate/1", "treecheck-certificate/2", "treecheck-certificate/3")


def format_for(instance: Instance, steps: list[Step]) -> str:
    return FORMATS[2 if any(step[0] == "table" for step in steps) else 0 if instance.basic else 1]


def check_certificate(instance: Instance, certificate: Any) -> None:
    """Return only if the certificate proves that its `answer` is the instance's."""
    require(isinstance(certificate, dict), "a certificate is a JSON object")
    if certificate.get("format") not in FORMATS:
        raise Rejected(f"the format is not {' or '.join(FORMATS)}")
    variant = certificate.get("problem"), certificate.get("mode"), certificate.get("labels")
    if variant != instance.variant:
        raise Rejected(f"it is about {brief(variant)}, not {instance.variant}")
    answer, steps = certificate.get("answer"), certificate.get("steps") or []
    if not instance.is_answer(answer):
        raise Rejected(instance.answer_type)
    require(not (instance.asks.counts and answer), "only a count of 0 has a certificate")
    mapped = instance.mapped_by(answer)
    check_mapping(instance, certificate.get("mapping") or [], mapped)
    if mapped == len(instance.pattern) or instance.sizes_rule_out:
        return
    if steps == [["distinct"]]:
        require_within(DISTINCT, instance, "comparing canonical forms")
        require(forms_differ(instance), "the two trees have the same canonical form")
    elif instance.asks.whole_pattern:
        if steps == [] and too_large_for_every_top(instance):
            return
        Proof(instance, steps).conclude_no_embedding()
    else:
        Proof(instance, steps).conclude_at_most(answer)
