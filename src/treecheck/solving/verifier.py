"""Submits a result's certificate to the kernel. Nothing else may mark a result `verified`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from treecheck.kernel.process import Kernel
from treecheck.model import Instance, Options, Result, Unsupported
from treecheck.model.collector import collector_paused
from treecheck.model.words import spell
from treecheck.solving.engines import RUNAWAY, within_limit

REJECTED = "rejected by the kernel"


def verified(kernel: Kernel, instance: Instance, result: Result, limit: float | None) -> Result:
    """The result, marked `verified` if the kernel confirms its certificate within `limit` seconds.

    If the kernel rejects the certificate, the result becomes an error. If the kernel cannot tell,
    or there is no certificate, `stats["kernel"]` says why.
    """

    def noted(note: str, confirmed: bool = False) -> Result:
        return replace(result, verified=confirmed, stats=result.stats | {"kernel": note})

    if not (result.certified and result.certificate):
        counted = instance.asks.counts and result.answer
        return noted("the kernel does not cover a count above 0" if counted else "no certificate")
    try:
        with collector_paused():
            ask = partial(kernel.confirms, instance, result.certificate, limit)
            confirmed = within_limit(ask, instance, Options(timeout=limit))
    except Unsupported as reason:
        return noted(str(reason))
    if confirmed is None:
        kernel.close()  # It was stopped in the middle of an exchange.
        return noted(RUNAWAY)
    if confirmed:
        return noted("confirmed", True)
    detail = f"the checker accepted its proof of {spell(result.answer)}, but the kernel rejects it"
    return Result(
        result.engine,
        "error",
        seconds=result.seconds,
        detail=detail,
        fault=REJECTED,
        stats={"kernel": "rejected"},
    )
