"""Verifies certificates. It imports only the model and searches for nothing.

docs/certificates.md states the rules. The checker accepts or raises Rejected; it never answers.
"""

from __future__ import annotations

from typing import Any

from treecheck.checker.mappings import Rejected, check_mapping, require
from treecheck.checker.proofs import Proof
from treecheck.model import Instance

__all__ = ["FORMAT", "Proof", "Rejected", "check_certificate", "check_mapping"]

FORMAT = "treecheck-certificate/1"


def check_certificate(instance: Instance, certificate: Any) -> None:
    """Return only if the certificate proves that its `answer` is the instance's."""
    require(isinstance(certificate, dict), "a certificate is a JSON object")
    require(certificate.get("format") == FORMAT, f"the format is not {FORMAT}")
    variant = tuple(certificate.get(key) for key in ("problem", "mode", "labels"))
    require(variant == instance.variant, f"it is about {variant}, not {instance.variant}")
    answer = certificate.get("answer")
    require(instance.is_answer(answer), instance.answer_type)
    size = len(instance.pattern)
    mapped = size * answer if instance.problem == "embed" else answer
    check_mapping(instance, certificate.get("mapping") or [], mapped)
    if mapped == size:
        return
    proof = Proof(instance, certificate.get("steps") or [])
    if instance.problem == "embed":
        proof.conclude_no_embedding()
    else:
        proof.conclude_at_most(answer)
