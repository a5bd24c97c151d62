"""Further evidence for one engine's answer: a borrowed certificate, and the kernel's verdict."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace

from treecheck.kernel.process import Kernel
from treecheck.model import Instance, Options, Result
from treecheck.model.result import UNPROVED
from treecheck.solving.blame import has_no_proof, judge
from treecheck.solving.engines import default_engine
from treecheck.solving.isolation import run_stoppably
from treecheck.solving.verifier import verified


def with_evidence(instance: Instance, result: Result, options: Options) -> Result:
    """The result with a certificate, if it can have one, and the kernel's verdict, if asked for."""
    if result.status == "decided" and not (result.certified or has_no_proof(instance, [result])):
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
    arbiter = run_stoppably(default_engine(instance), instance, options)
    for finding in judge(replace(instance, expect=None), [result], arbiter).findings:
        return Result(finding.culprit, "error", fault=finding.kind, detail=finding.reason)
    if UNPROVED in arbiter.stats:
        return replace(result, stats=result.stats | {UNPROVED: arbiter.stats[UNPROVED]})
    if not arbiter.certified:
        return replace(arbiter, detail=f"{result.engine} answered, but no certificate came in time")
    stats = result.stats | {"certificate_from": arbiter.engine}
    return replace(result, certified=True, certificate=arbiter.certificate, stats=stats)
