"""Compares several engines or solvers on one instance.

If their results do not settle it, further engines, the arbiters, are asked for a proof.
"""

from __future__ import annotations

from dataclasses import replace

from treecheck.model import Instance, Options, Result
from treecheck.model.words import spell
from treecheck.solving.blame import WRONG, Ruling, has_no_proof, judge
from treecheck.solving.engines import ENGINES, default_engine, with_best_so_far
from treecheck.solving.sandbox import Sandbox

# About a second of listing.
MOST_LISTED = 5_000
ARBITER_SECONDS = 10.0


def not_sent(name: str, why: str) -> Result:
    """The result that stands for an engine or solver that was not given the case."""
    return Result(name, "unsupported", detail=why, stats={"sent": False})


def too_many_to_list(name: str, instance: Instance, earlier: list[Result]) -> Result | None:
    """A `not_sent` result if the engine counts by listing and the `earlier` counts are too large.

    None if the engine should be run.
    """
    if not instance.asks.counts or name not in ENGINES or not ENGINES[name].lists:
        return None
    counts = [result.answer for result in earlier if result.answer is not None]
    return (
        not_sent(name, "too many mappings to list")
        if min(counts, default=0) > MOST_LISTED
        else None
    )


def limit_for(instance: Instance, options: Options) -> float:
    """The time limit for a case: --timeout, or else 4 to 60 s according to its size.

    A small case gets little time, so that a hang shows soon.
    """
    if options.timeout is not None:
        return options.timeout
    return min(60.0, 4.0 + (len(instance.pattern) + len(instance.host)) // 50)


def settle(instance: Instance, results: list[Result], options: Options, box: Sandbox) -> Ruling:
    """Judge these results, asking the default engine and `reference` too if that is needed."""
    if options.kernel:
        results = [box.verified(instance, result, options) for result in results]
    ruling, arbiters = judge(instance, results), list[Result]()
    if ruling.proof and not ruling.findings:
        return ruling
    # Arbiters get at least ARBITER_SECONDS, however short a limit was set for a solver. An engine
    # that timed out under a shorter limit may be asked again.
    generous = replace(options, timeout=max(options.timeout or 0, ARBITER_SECONDS))
    retried_status = "timeout" if generous != options else None
    asked = [r.engine for r in results if r.stats.get("sent", True) and r.status != retried_status]
    needs_ruling = any(result.status == "decided" or result.fault for result in results)
    for name in (default_engine(instance), "reference") if needs_ruling else ():
        # If the answer can have no certificate, two parties that agree are the best evidence.
        agreed = ruling.confirmed and not ruling.findings
        unprovable = agreed and has_no_proof(instance, [*results, *arbiters])
        if name not in asked and not (ruling.proof or unprovable):
            arbiters.append(box.verified(instance, box.run(name, instance, generous), options))
            ruling = judge(instance, results, *arbiters)
    if not (ruling.proof or ruling.confirmed):
        ruling = judge(instance, results, *arbiters, trust_expect=True)
    for finding in ruling.findings:
        if finding.culprit == "cpsat" and finding.kind == WRONG:
            plain = box.run("cpsat", instance, replace(options, presolve=False))
            outcome = spell(plain.answer) if plain.status == "decided" else plain.status
            finding.reason += f"; without its presolve and symmetry code: {outcome}"
    return ruling


def cross_check(instance: Instance, options: Options) -> Ruling:
    """Run every engine on one instance, and judge the results."""
    box, options = Sandbox(ENGINES), replace(options, timeout=limit_for(instance, options))
    try:
        results: list[Result] = []
        for name in ENGINES:
            results.append(
                too_many_to_list(name, instance, results) or box.run(name, instance, options)
            )
        return settle(instance, results, options, box)
    finally:
        box.close()


def summary(instance: Instance, ruling: Ruling) -> Result:
    """A ruling as one Result: the confirmed answer, an error if anybody is wrong, or a time-out."""
    seconds = sum(result.seconds for result in ruling.results)
    stats = {"engines": {result.engine: result.status for result in ruling.results}}
    if ruling.findings:
        detail = "; ".join(f"{found.culprit}: {found.reason}" for found in ruling.findings)
        fault = ruling.findings[0].kind
        return Result("all", "error", seconds=seconds, detail=detail, fault=fault, stats=stats)
    if not ruling.confirmed:
        detail = "nothing could confirm an answer within the time limit"
        result = Result("all", "timeout", seconds=seconds, detail=detail, stats=stats)
        for other in ruling.results if instance.asks.minimises else ():
            result = with_best_so_far(result, instance, other.mapping or [], other.lower_bound or 0)
        return result
    best = ruling.proof or next(r for r in ruling.results if r.status == "decided")
    drat = next((result.drat for result in ruling.results if result.drat), None)
    stats |= {key: best.stats[key] for key in best.stats.keys() & {"kernel"}}
    return replace(best, engine="all", seconds=seconds, stats=stats, drat=drat)
