"""What an engine claims, and what is reported once the checker has seen the claim."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

from treecheck.model.integers import digits
from treecheck.model.problems import Value

Pairs = list[tuple[int, int]]
#: One step of a certificate; docs/certificates.md defines the kinds.
Step = list[Any]
#: A key of `stats`: why an answer of a kind that has certificates has none, such as its size.
UNPROVED = "unproved"


@dataclass
class Answer:
    """An engine's unchecked claim. `steps` prove a "no" or optimality; None if it has no proof."""

    #: A distance is a whole number of the costs' common unit, until the checker sees it.
    value: bool | int
    mapping: Pairs | None = None
    steps: list[Step] | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    #: An unsatisfiable formula and its checked DRAT proof, as the texts "cnf" and "drat".
    drat: dict[str, str] | None = None


@dataclass
class Result:
    """One engine's outcome on one instance.

    Attributes:
        engine: The engine's name.
        status: "decided", "timeout", "unsupported" or "error".
        answer: True or False, or a number, which is an int if it is whole. None unless the status
            is "decided".
        mapping: The (pattern node, host node) pairs of a mapping, if there is one.
        certified: Whether the checker accepted `certificate` as a proof of the whole answer.
        verified: Whether the kernel confirmed it too. If it was asked, `stats["kernel"]` says more.
        seconds: The time spent solving.
        detail: Why there is no answer, in words.
        fault: The kind of error, if the status is "error".
        stats: The engine's own counters and notes.
        certificate: The proof, as JSON data for `verify`.
        drat: If asked for, an unsatisfiable formula and its proof, as the texts "cnf" and "drat".
        lower_bound, upper_bound: The range of a distance that reached a limit of time or size. The
            upper bound is the cost of `mapping`.

    Example:
        >>> import treecheck as tc
        >>> result = tc.solve("(,,);", "(,);", problem="common")
        >>> result.engine, result.status, result.answer, result.certified
        ('fast', 'decided', 3, True)
    """

    engine: str
    status: str
    answer: Value | None = None
    mapping: list[tuple[Any, Any]] | None = None
    certified: bool = False
    seconds: float = 0.0
    detail: str = ""
    fault: str = ""
    stats: dict[str, Any] = field(default_factory=dict)
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    drat: dict[str, str] | None = field(default=None, repr=False)
    verified: bool = field(default=False, kw_only=True)
    lower_bound: Value | None = field(default=None, kw_only=True, repr=False)
    upper_bound: Value | None = field(default=None, kw_only=True, repr=False)

    def __repr__(self) -> str:
        """Like a dataclass's, but it also shows a count that is too long for `repr`."""
        shown = ((f.name, getattr(self, f.name)) for f in fields(self) if f.repr)
        parts = (f"{key}={digits(v) if type(v) is int else repr(v)}" for key, v in shown)
        return f"{type(self).__name__}({', '.join(parts)})"

    def to_json(self) -> dict[str, Any]:
        """The result as a dict for JSON, without the certificate or the DRAT proof."""
        data: dict[str, Any] = {
            "engine": self.engine,
            "status": self.status,
            "answer": self.answer,
            "mapping": None if self.mapping is None else [list(pair) for pair in self.mapping],
            "certified": self.certified,
            "seconds": round(self.seconds, 6),
        }
        if "kernel" in self.stats:
            data["verified"] = self.verified
        if self.upper_bound is not None:
            data |= {"lower_bound": self.lower_bound, "upper_bound": self.upper_bound}
        optional = {"detail": self.detail, "fault": self.fault, "stats": self.stats}
        return data | {key: value for key, value in optional.items() if value}
