"""Further evidence for one engine's answer: a borrowed certificate, and the kernel's verdict."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace

from treecheck.checker import why_unprovable
from treecheck.kernel.process import Kernel
from treecheck.model import Instance, Options, Result
from treecheck.solving.blame import judge
from treecheck.solving.engines import DEFAULT_ENGINE
from treecheck.solving.isolation import run_stoppably
from treecheck.solving.verifier import verified


def with_evidence(instance: Instance, result: Result, options: Options) -> Result:
    """The result with a certificate, if it can have one, and the kernel's verdict, if asked for."""
    provable = not why_unprovable(instance, result.answer or 0)
    if result.status == "decided" and provable and not result.certified:
        result = _with_borrowed_proof(result, instance, options)
    if not options.kernel:
        return result
    with closing(Kernel()) as kernel:
        return verified(kernel, instance, result, options.timeout)


def _with_borrowed_proof(result: Result, instance: Instance, options: Options) -> Result:
    """The result with a certificate from the default engine, for an engine that gave none.

    Only some engines prove a "no" or an optimum. If the certificate proves another answer the
    result becomes an error, and if none comes in time it becomes undecided.
    """
    arbiter = run_stoppably(DEFAULT_ENGINE, instance, options)
    for finding in judge(replace(instance, expect=None), [result], arbiter).findings:
        return Result(finding.culprit, "error", fault=finding.kind, detail=finding.reason)
    if not arbiter.certified:
        return replace(arbiter, detail=f"{result.engine} answered, but no certificate came in time")
    stats = result.stats | {"certificate_from": arbiter.engine}
    return replace(result, certified=True, certificate=arbiter.certificate, stats=stats)
