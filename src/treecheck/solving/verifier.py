"""Submits a result's certificate to the kernel. Nothing else may mark a result `verified`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from treecheck.kernel.process import Kernel
from treecheck.model import Instance, Options, Result, Unsupported
from treecheck.model.collector import collector_paused
from treecheck.model.result import UNPROVED
from treecheck.model.words import spell
from treecheck.solving.engines import RUNAWAY, within_limit

REJECTED = "rejected by the kernel"


def verified(kernel: Kernel, instance: Instance, result: Result, limit: float | None) -> Result:
    """The result, marked `verified` if the kernel confirms its certificate within `limit` seconds.

    If the kernel rejects the certificate, the result becomes an error. If the kernel cannot tell,
    or there is no certificate, `stats["kernel"]` says why. A count needs none.
    """

    def noted(note: str, confirmed: bool = False) -> Result:
        return replace(result, verified=confirmed, stats=result.stats | {"kernel": note})

    # A count has no short proof, so the kernel computes it itself.
    is_count = instance.asks.counts and result.status == "decided" and result.answer
    claim = {"answer": result.answer} if is_count else result.certified and result.certificate
    if not claim:
        return noted(result.stats.get(UNPROVED, "no certificate"))
    try:
        with collector_paused():
            ask = partial(kernel.confirms, instance, claim, limit)
            confirmed = within_limit(ask, instance, Options(timeout=limit))
    except Unsupported as reason:
        return noted(str(reason))
    if confirmed is None:
        kernel.close()  # It was stopped in the middle of an exchange.
        return noted(RUNAWAY)
    if confirmed:
        return noted("confirmed", True)
    detail = f"the checker accepted its proof of {spell(result.answer)}, but the kernel rejects it"
    if is_count:
        detail = f"it counted {spell(result.answer)}, but the kernel counts otherwise"
    return Result(
        result.engine,
        "error",
        seconds=result.seconds,
        detail=detail,
        fault=REJECTED,
        stats={"kernel": "rejected"},
    )
