"""Decides who is wrong about one case, and why. A checked certificate decides, never a vote.

A "party" is an engine or a solver under test.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from treecheck.checker import MAPPINGS, why_unprovable
from treecheck.model import Instance, Options, Pairs, Result
from treecheck.model.decimals import is_near, millionths
from treecheck.model.problems import Problem, Value
from treecheck.model.result import UNPROVED
from treecheck.model.words import count, spell
from treecheck.solving.engines import ENGINES, default_engine
from treecheck.solving.isolation import run_stoppably

WRONG, FLAKY, HANG = "wrong answer", "flaky", "hang"
#: Culprits that are not engines.
EXPECT, CHECKER, UNKNOWN = "expect", "checker", "unknown"
#: A key of `Result.stats`: a one-sided solver's number is only a "lower" or an "upper" bound.
BOUND = "bound"
#: A key of `Result.stats`: the float that a solver replied with, which may have rounding errors.
INEXACT = "inexact"
#: A key of `Result.stats`: a solver's answer, and the different value of its valid mapping.
MISMATCH = "mismatch"
#: What a solver under test may not be called.
OUR_NAMES = (*ENGINES, EXPECT, CHECKER, UNKNOWN)


@dataclass
class Finding:
    """One failure of an engine or solver on one instance.

    `culprit` names who failed, `kind` is the sort of failure, such as "wrong answer" or "hang", and
    `reason` describes it. `instance.expect` is the proved answer, if there is one.
    """

    culprit: str
    kind: str
    reason: str
    instance: Instance
    stderr: str = ""
    #: The options that the engines ran with, which a replay needs; see `Options`.
    seed: int = 0
    prune: bool = True
    table: bool = False
    #: The file and line, or the generated case, that it came from.
    place: str = ""
    #: Where it is saved, and the command that runs it again.
    path: str = ""
    replay: str = ""
    #: For a wrong answer: "high" for a false yes or too large a number, else "low".
    side: str = ""
    #: For an invalid mapping: the mapping as it was given, and the pair at fault.
    claimed: Any = None
    offending: Any = None
    #: For a solver under test: its "input" and "output", what "matched", and a likely "fix".
    transcript: dict[str, str] = field(default_factory=dict)
    #: Once it is shrunk: the small edits that cure it, and the variants in which its trees fail.
    cures: list[str] = field(default_factory=list)
    fails_in: list[str] = field(default_factory=list)
    #: Until it is shrunk: the cases that the solver's process was sent before this one, as ranges
    #: of their positions in the run.
    before: list[list[int]] = field(default_factory=list)

    @property
    def exception(self) -> str:
        """The name of the exception's type if the failure is an exception, else ""."""
        return self.reason.partition(":")[0] if self.kind == "exception" else ""

    @property
    def symptom(self) -> str:
        """The culprit, kind, exception type and side, as one string.

        Shrinking keeps the symptom, so that it does not drift from one bug to another.
        """
        return f"{self.culprit} {self.kind} {self.exception} {self.side}"

    def right_answer(self) -> Result:
        """Solve the instance with an engine other than the culprit, for a report's certificate."""
        engine = default_engine(self.instance)
        engine = "reference" if self.culprit == engine else engine
        return run_stoppably(engine, self.instance, Options(timeout=5))

    def nodes(self) -> int:
        return len(self.instance.pattern) + len(self.instance.host)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"instance": self.instance.to_json()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Finding:
        return cls(**(data | {"instance": Instance.from_json(data["instance"])}))


@dataclass
class Ruling:
    """What `judge` concludes about one case."""

    results: list[Result]
    #: A result that settles the case: it is certified, or an independent engine agrees with it.
    proof: Result | None = None
    findings: list[Finding] = field(default_factory=list)
    #: Whether some party decided the case, and a proof or a second party confirms its answer.
    confirmed: bool = False

    @property
    def answer(self) -> Value | None:
        if self.proof:
            return self.proof.answer
        if not self.confirmed:
            return None
        return next(result.answer for result in self.results if result.status == "decided")


def judge(
    instance: Instance, results: list[Result], *arbiters: Result, trust_expect: bool = False
) -> Ruling:
    """Compare the results on one instance, and make a finding for each party that is wrong.

    The evidence, strongest first:

    1. A checked certificate.
    2. Where there is no proof, or it is too large: two independent engines, if no engine dissents.
    3. A checked mapping, which refutes any answer that is worse than it.

    A disagreement that none of these settles is a finding with the culprit UNKNOWN.

    `arbiters` are engines that were asked only because `results` did not settle the case. The
    instance's `expect` can always be found wrong, but confirms an answer only with `trust_expect`.
    """
    if not arbiters and _all_agree_with_certified_first(instance, results):
        return Ruling(results, results[0], confirmed=True)
    results = [_within_rounding(result, [*results, *arbiters]) for result in results]
    parties = [*results, *arbiters]
    proofs = [result for result in parties if result.certified]
    best_mapping = _best_mapping(instance, parties)
    agreeing = _agreeing_engines(instance, [r for r in parties if not best_mapping.refutes(r)])
    proof = max(proofs or agreeing, key=lambda result: result.verified, default=None)
    expected = [] if instance.expect is None else [Result(EXPECT, "decided", instance.expect)]
    exact = [proof] if proof else [r for r in (*parties, *expected) if _is_exact(r)]
    results = [not_sure(result) if _is_loose_bound(result, exact) else result for result in results]
    decided = [result for result in results if result.status == "decided"]
    ruling = Ruling(results, proof)

    def blame(result: Result, kind: str, reason: str, side: str = "") -> None:
        settled = replace(instance, expect=proof.answer) if proof else instance
        finding = Finding(result.engine, kind, reason, settled, side=side)
        finding.stderr = result.stats.get("stderr", "").strip()
        finding.claimed, finding.offending = map(result.stats.get, ("claimed", "offending"))
        ruling.findings.append(finding)

    def contradict(result: Result, evidence: Result, truth: str) -> None:
        if result.engine == EXPECT:
            blame(result, "wrong expectation", f"it says {spell(result.answer)}, but {truth}")
        else:
            side = "high" if (result.answer or 0) > (evidence.answer or 0) else "low"
            blame(result, WRONG, f"it answered {spell(result.answer)}, but {truth}", side)

    for result in parties:
        if MISMATCH in result.stats and proof:
            blame(result, *_which_part_is_wrong(result, proof))
        elif result.fault:
            blame(result, result.fault, result.detail)
    if len({result.answer for result in proofs}) > 1:
        reason = f"it accepted proofs of {_claims(proofs)}"
        blame(Result(CHECKER, "error"), "contradiction", reason)
    elif proof:
        truth = f"a checked certificate from {proof.engine} proves {spell(proof.answer)}"
        if not proofs:
            word = "count" if instance.asks.counts else "answer"
            truth = (
                f"{agreeing[0].engine} and {agreeing[1].engine}, which share no logic, both {word} "
                f"{spell(proof.answer)} (this {word} has no certificate)"
            )
        for result in (*decided, *expected):
            if result.answer != proof.answer:
                by_mapping = not proofs and best_mapping.refutes(result)
                contradict(result, proof, best_mapping.words if by_mapping else truth)
        ruling.confirmed = any(result.answer == proof.answer for result in decided)
    else:
        claims = [*decided, *filter(_is_exact, arbiters if decided else ()), *expected]
        refuted = list(filter(best_mapping.refutes, claims))
        for result in refuted:
            contradict(result, Result("", "decided", best_mapping.value), best_mapping.words)
        claims = [result for result in claims if result not in refuted]
        if exact and len({result.answer for result in claims}) > 1:
            reason = f"no certificate settles {_claims(claims)}"
            blame(Result(UNKNOWN, "error"), "disagreement", reason)
        elif not refuted:
            # Two solvers under test may well share a bug, so one witness must be ours.
            # An `expect` that no engine could ever check, as none takes the question, is hearsay.
            trust_expect &= any(engine.method(instance) for engine in ENGINES.values())
            witnesses = {
                _independent_name(result.engine)
                for result in claims
                if trust_expect or result not in expected
            }
            ruling.confirmed = len(witnesses) > 1 and any(name in OUR_NAMES for name in witnesses)
    return ruling


def _which_part_is_wrong(result: Result, proof: Result) -> tuple[str, str, str]:
    """The kind, reason and side of a finding whose answer is not the value of its mapping."""
    answer, achieved = result.stats[MISMATCH]
    said, right = spell(answer), spell(proof.answer)
    if achieved == proof.answer:
        reason = f"it answered {said}, but the right answer is {right}, as its own mapping achieves"
        return WRONG, reason, "high" if answer > achieved else "low"
    number = "right" if answer == proof.answer else f"wrong, as the right one is {right}"
    reason = f"its answer {said} is {number}; its mapping achieves only {spell(achieved)}"
    return result.fault or WRONG, reason, ""


def _within_rounding(result: Result, parties: list[Result]) -> Result:
    """A solver's result, with an engine's answer if its float is that but for rounding errors."""
    if INEXACT not in result.stats or result.mapping is not None:
        return result
    for other in parties:
        known = other.engine in ENGINES and other.answer is not None
        if known and is_near(result.stats[INEXACT], other.answer):
            return replace(result, answer=other.answer)
    return result


def _all_agree_with_certified_first(instance: Instance, results: list[Result]) -> bool:
    """The usual case: the first result is certified, and each other agrees or is `unsupported`.

    False if any is verified, since `judge` prefers such a result as the proof.
    """
    if not (results and results[0].certified) or instance.expect not in (None, results[0].answer):
        return False
    for result in results:
        agrees = result.status == "decided" and result.answer == results[0].answer
        if result.fault or result.verified or not (agrees or result.status == "unsupported"):
            return False
    return True


def not_sure(result: Result) -> Result:
    """The `unsupported` result that replaces a one-sided solver's answer when it claims nothing."""
    return Result(result.engine, "unsupported", seconds=result.seconds, detail="it is not sure")


def _is_exact(result: Result) -> bool:
    return result.status == "decided" and BOUND not in result.stats


def _is_loose_bound(result: Result, exact: list[Result]) -> bool:
    """Whether it is a one-sided solver's bound, and every `exact` answer is strictly within it.

    False if there is no exact answer.
    """
    sign = {"lower": 1, "upper": -1}.get(result.stats.get(BOUND, ""), 0)
    gaps = [
        sign * (millionths(other.answer or 0) - millionths(result.answer or 0)) for other in exact
    ]
    return min(gaps, default=0) > 0


class _BestMapping(NamedTuple):
    """The best mapping that any party gave. It has been checked, so it refutes any worse answer."""

    problem: Problem
    #: The answer that the mapping achieves. The right answer is this or better.
    value: Value | None
    words: str

    def refutes(self, result: Result) -> bool:
        if result.answer is None or self.value is None:
            return False
        claims_no_best = result.stats.get(BOUND) == achieved_side(self.problem)
        return self.problem.is_better(self.value, result.answer) and not claims_no_best


def achieved_side(problem: Problem, achieved: bool = True) -> str:
    """Which bound on the right answer a value is, if some mapping has `achieved` it, or if not."""
    return "upper" if problem.minimises == achieved else "lower"


def _best_mapping(instance: Instance, parties: list[Result]) -> _BestMapping:
    problem = instance.asks
    if not MAPPINGS.takes(instance):
        return _BestMapping(problem, None, "")

    def described(who: str, mapping: Pairs) -> _BestMapping:
        value = problem.value_of(instance, mapping)
        kind = problem.mapping_is.format(nodes=count(len(mapping), "node"), value=spell(value))
        return _BestMapping(problem, value, f"{who} {kind}")

    given = [
        described(f"{r.engine} gave a checked mapping", r.mapping) for r in parties if r.mapping
    ]
    given.append(described("mapping no node at all is a mapping", []))
    return (min if problem.minimises else max)(given, key=lambda mapping: mapping.value or 0)


def _independent_name(name: str) -> str:
    """The name under which a party counts as a witness. Engines that share an encoding share it."""
    return (name in ENGINES and ENGINES[name].shares_with) or name


def _agreeing_engines(instance: Instance, parties: list[Result]) -> list[Result]:
    """One result for each independent engine, if their agreement settles the case; else [].

    That takes an answer that can have no certificate, at least two such engines, and no engine that
    dissents. A majority is not enough.
    """
    ours = [r for r in parties if r.engine in ENGINES and r.status == "decided"]
    independent = list({_independent_name(result.engine): result for result in ours}.values())
    if len(independent) < 2 or len({result.answer for result in ours}) > 1:
        return []
    return independent if has_no_proof(instance, ours) else []


def has_no_proof(instance: Instance, results: list[Result]) -> bool:
    """Whether the answer can have no certificate, or an engine found it too large to prove."""
    decided = [result for result in results if result.status == "decided"]
    return any(UNPROVED in r.stats or why_unprovable(instance, r.answer or 0) for r in decided)


def _claims(results: list[Result]) -> str:
    return ", ".join(f"{spell(result.answer)} ({result.engine})" for result in results)
