"""Several parties on one instance, with a proof fetched if none of them gives one."""

from __future__ import annotations

from dataclasses import replace

from treecheck.checker import why_unprovable
from treecheck.model import Instance, Options, Result
from treecheck.model.words import spell
from treecheck.solving.blame import WRONG, Ruling, judge
from treecheck.solving.engines import ENGINES, default_engine, with_best_so_far
from treecheck.solving.sandbox import Sandbox

# About a second of listing.
MOST_LISTED = 5_000
ARBITER_SECONDS = 10.0


def not_sent(name: str, why: str) -> Result:
    return Result(name, "unsupported", detail=why, stats={"sent": False})


def too_many_to_list(name: str, instance: Instance, earlier: list[Result]) -> Result | None:
    """What stands for an engine that would only run out of time on a count already seen."""
    if not instance.asks.counts or name not in ENGINES or not ENGINES[name].lists:
        return None
    counts = [result.answer for result in earlier if result.answer is not None]
    return (
        not_sent(name, "too many mappings to list")
        if min(counts, default=0) > MOST_LISTED
        else None
    )


def limit_for(instance: Instance, options: Options) -> float:
    """Without --timeout, small cases get little, so that a hang shows soon, and large more."""
    if options.timeout is not None:
        return options.timeout
    return min(60.0, 4.0 + (len(instance.pattern) + len(instance.host)) // 50)


def settle(instance: Instance, results: list[Result], options: Options, box: Sandbox) -> Ruling:
    """The ruling on these results, after asking the arbiters that it takes."""
    if options.kernel:
        results = [box.verified(instance, result, options) for result in results]
    ruling, arbiters = judge(instance, results), []
    if ruling.proof and not ruling.findings:
        return ruling
    # An arbiter's limit is its own: a short one, meant for a solver, must not starve it.
    generous = replace(options, timeout=max(options.timeout or 0, ARBITER_SECONDS))
    starved = "timeout" if generous != options else None
    asked = [r.engine for r in results if r.stats.get("sent", True) and r.status != starved]
    at_stake = any(result.status == "decided" or result.fault for result in results)
    for name in (default_engine(instance), "reference") if at_stake else ():
        # Where no certificate can be had, two parties that agree are all that there is to get.
        agreed = ruling.confirmed and not ruling.findings
        if name not in asked and not (
            ruling.proof or (agreed and why_unprovable(instance, ruling.answer or 0))
        ):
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
    """Every engine on one instance."""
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
    """A cross-check as one result: the proved answer, or an error if anybody is wrong."""
    seconds = sum(result.seconds for result in ruling.results)
    stats = {"engines": {result.engine: result.status for result in ruling.results}}
    if ruling.findings:
        detail = "; ".join(f"{found.culprit}: {found.reason}" for found in ruling.findings)
        fault = ruling.findings[0].kind
        return Result("all", "error", seconds=seconds, detail=detail, fault=fault, stats=stats)
    if not ruling.confirmed:
        detail = "nothing could confirm an answer within the time limit"
        result = Result("all", "timeout", seconds=seconds, detail=detail, stats=stats)
        for other in ruling.results if instance.asks.edits else ():
            result = with_best_so_far(result, instance, other.mapping or [])
        return result
    best = ruling.proof or next(r for r in ruling.results if r.status == "decided")
    drat = next((result.drat for result in ruling.results if result.drat), None)
    stats |= {key: best.stats[key] for key in best.stats.keys() & {"kernel"}}
    return replace(best, engine="all", seconds=seconds, stats=stats, drat=drat)
