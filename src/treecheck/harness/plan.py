"""The options of a run, and all else that a worker must know. It travels as JSON."""

from __future__ import annotations

import os
import re
from dataclasses import asdict, dataclass, field
from functools import cached_property, partial
from typing import Any

from treecheck.generators.bounds import Bounds
from treecheck.generators.space import Space
from treecheck.harness.attachment import Attachment
from treecheck.harness.support import Support
from treecheck.model import InputError, Instance, Options
from treecheck.model.declared import at_least, checked, listed, option, some_of
from treecheck.model.keys import Names
from treecheck.solving.crosscheck import limit_for
from treecheck.solving.engines import ENGINES

_GENERATING = ("fuzz", "exhaust")
# Declares an option that is left out of replay lines, and may change when a run is resumed.
_incidental = partial(option, affects="nothing")


def _shard(text: str) -> str:
    """Check `I/N` and normalise it. Shards may be counted from 0 or from 1, so N/N becomes 0/N."""
    found = re.fullmatch(r"([0-9]{1,9})/([1-9][0-9]{0,8})", text)
    if not found or int(found[1]) > int(found[2]):
        raise InputError(f"write I/N with I from 1 to N, not {text!r}")
    return f"{int(found[1]) % int(found[2])}/{found[2]}"


def _time(seconds: float) -> float:
    if not seconds >= 0:
        raise InputError(f"must be a number of seconds, not {seconds}")
    return seconds


@dataclass(frozen=True)
class Plan:
    #: check, fuzz or exhaust.
    command: str
    #: The cases of the run: what was asked for, and some solver takes.
    space: Space = field(default_factory=Space)
    options: Options = field(default_factory=Options)
    attached: Attachment = field(default_factory=Attachment)
    #: As the user's options give it. Each solver's own `supports` narrows it.
    support: Support = field(default_factory=Support)
    #: The name of a function that runs in the caller's process, if there is one.
    inline: str = ""
    #: Engines that are asked only about a case that no certificate settles.
    reserve: Names = ()
    #: Engines that were chosen by default and not by the user. A question outside their scope goes
    #: to another engine, and does not count as declined.
    stood_in_for: Names = ()
    #: If the caller passed a function object that workers import: its fingerprint, and the files of
    #: the caller's modules.
    held: dict[str, Any] | None = None
    #: For each solver, a digest of each part of its code as the run began.
    sources: dict[str, dict[str, str]] = field(default_factory=dict)
    #: The label rules under which `exhaust` takes every labelling.
    labelled_rules: Names = ()
    #: Where the solvers under test start, and where they look for modules.
    directory: str = ""
    path: list[str] = field(default_factory=list)

    cases: int | None = _incidental(
        None, "in all shards together", "N", at_least(0), int, commands=["fuzz"]
    )
    time: float | None = _incidental(
        None, "start no case after this long", "S", _time, float, commands=_GENERATING
    )
    families: Names | None = option(
        None,
        "see `treecheck generate --list`",
        "A,B",
        lambda given: tuple(listed(given)) or None,
        affects="cases",
        commands=["fuzz"],
    )
    engines: Names = option(
        (),
        f"of {', '.join(ENGINES)} (default: all; beside a solver, fast and reference)",
        "A,B",
        partial(some_of, "engine", ENGINES),
    )
    jobs: int | None = _incidental(None, "workers (default: one a core)", "N", at_least(1), int)
    scheduler: str | None = _incidental(None, "run on this Dask cluster", "ADDRESS")
    shard: str = option(
        "0/1", "run only the I-th of N parts (default: all)", "I/N", _shard, affects="cases"
    )
    require_all: bool = option(
        False, "exit 3 if a chosen engine or solver leaves any case undecided", affects="cases"
    )
    fail_fast: bool = _incidental(False, "stop at the first finding")
    out: str | None = _incidental(
        None, "save shrunk findings here (fuzz and exhaust: findings by default)", "DIR", os.fspath
    )
    shrink_budget: int = _incidental(3_000, "tries a finding", "N", at_least(0), int)
    resume: bool = _incidental(False, "go on from --out's checkpoint", commands=_GENERATING)

    @property
    def groups(self) -> tuple[object, ...]:
        """Every dataclass that holds options of the run."""
        return self, self.support, self.attached, self.options

    @cached_property
    def addresses(self) -> dict[str, str]:
        """Each solver's function or command, by its name in the reports."""
        given = [*filter(None, [self.inline]), *self.attached.solver, *self.attached.solver_cmd]
        return dict(zip(self.attached.solver_name or given, given, strict=True))

    @cached_property
    def solvers(self) -> list[str]:
        return list(self.addresses)

    @property
    def has_long_lived_solver(self) -> bool:
        return not all(map(self.attached.runs_once_a_case, self.addresses.values()))

    @property
    def keeps_checkpoint(self) -> bool:
        return self.out is not None and self.command in _GENERATING

    @property
    def share(self) -> tuple[int, int]:
        """This run's shard, counted from 0, and the number of shards."""
        shard, shards = self.shard.split("/")
        return int(shard), int(shards)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Plan:
        rebuilt = {
            "space": Space(**data["space"] | {"bounds": checked(Bounds, data["space"]["bounds"])}),
            "options": Options(**data["options"]),
            "attached": Attachment(**data["attached"]),
            "support": Support.from_json(data["support"]),
        }
        return cls(**(data | rebuilt))

    def timeout_for(self, instance: Instance) -> float:
        return limit_for(instance, self.options)
