"""Everything a worker must know to run any case of a run. It travels as JSON."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from treecheck.generators.bounds import NO_BOUNDS, Bounds
from treecheck.model import BASIC, Instance, Options
from treecheck.solving.crosscheck import limit_for


@dataclass(frozen=True)
class FileProtocol:
    """How to run a command once a case, and read its output."""

    format: str = "newick"
    # Whole lines only: "No such file" is no answer, and -1 is not 1.
    yes: str = r"(?i)^[ \t]*(yes|true)[ \t\r]*$"
    no: str = r"(?i)^[ \t]*(no|false)[ \t\r]*$"
    size: str = r"(?s)\A.*^[ \t]*([0-9]+)[ \t\r]*$"
    #: A template for one input that holds both trees, and the number of the first node in it.
    input: str = ""
    base: int = 0

    def governs(self, command: str) -> bool:
        return bool(self.input) or ("{pattern}" in command and "{host}" in command)


@dataclass(frozen=True)
class Plan:
    #: check, fuzz or exhaust.
    command: str
    engines: list[str]
    options: Options = field(default_factory=Options)
    functions: list[str] = field(default_factory=list)
    commands: list[str] = field(default_factory=list)
    files: FileProtocol = field(default_factory=FileProtocol)
    #: The name of a function that runs in the caller's process, if there is one.
    inline: str = ""
    #: For a function that the caller holds: its fingerprint, and where its modules came from.
    held: dict[str, Any] | None = None
    #: For each solver, a digest of each part of its code as the run began.
    sources: dict[str, dict[str, str]] = field(default_factory=dict)
    #: Where the solvers under test start, and where they look for modules.
    directory: str = ""
    path: list[str] = field(default_factory=list)
    variants: list[tuple[str, str, str]] = field(default_factory=lambda: list(BASIC.variants()))
    features: list[str] = field(default_factory=list)
    #: Those of problem, mode, labels and features that the user chose, with the choices.
    asked: dict[str, list[str]] = field(default_factory=dict)
    max_nodes: int | None = None
    bounds: Bounds = NO_BOUNDS
    families: list[str] | None = None
    #: This run takes the cases whose index leaves the first number when divided by the second.
    shard: tuple[int, int] = (0, 1)
    shrink_calls: int = 3_000
    require_all: bool = False
    #: "yes" or "no" if only that answer of a solver is a claim.
    one_sided: str | None = None
    #: Whether some cases are long runs of calls; see campaign/counter_wraparound.py.
    wraparound: bool = False

    @property
    def solvers(self) -> list[str]:
        return [*self.functions, *self.commands, *filter(None, [self.inline])]

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Plan:
        rebuilt = {
            "options": Options(**data["options"]),
            "files": FileProtocol(**data["files"]),
            "variants": [tuple(variant) for variant in data["variants"]],
            "bounds": Bounds.of(data["bounds"]),
            "shard": tuple(data["shard"]),
        }
        return cls(**(data | rebuilt))

    def timeout_for(self, instance: Instance) -> float:
        return limit_for(instance, self.options)
