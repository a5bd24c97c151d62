"""Which cases of a run are counted, and the checkpoint file that lets a run resume."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from heapq import nsmallest
from typing import Any

from treecheck.formats.instances import read_json
from treecheck.formats.text.atomic import write_atomic
from treecheck.harness.campaign.extra_shrinking import ExtraShrinking
from treecheck.harness.campaign.findings import Findings
from treecheck.harness.judging.run import Run
from treecheck.harness.judging.tally import OUTCOMES, Tally
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.identity import digest, release
from treecheck.harness.solvers.loaded import UNSTEADY, WRITTEN
from treecheck.model import InputError, InputWarning
from treecheck.model.declared import declared
from treecheck.model.instance import require_format
from treecheck.model.integers import dumps, loads
from treecheck.solving.blame import Finding

FORMAT = "treecheck-campaign/3"
_OLDER_FORMATS = "treecheck-campaign/1", "treecheck-campaign/2"
#: How many confirmed cases are remembered, so that a resumed run can test them again.
SAMPLE_SIZE = 500
# The settings to compare if another release wrote the checkpoint: those that format 1 recorded,
# except any whose default has changed since.
_FIRST_FORMAT_KEYS = ("seed", "engines", "solvers", "max_nodes", "families")
_HOW_TO_START_OVER = "leave out --resume, or use another --out"


def checkpoint_path(plan: Plan) -> str | None:
    if not (plan.keeps_checkpoint and plan.out is not None):
        return None
    shard, shards = plan.share
    suffix = f"-{shard}-of-{shards}" if shards > 1 else ""
    # Not .json, which `check` would take for an instance.
    return os.path.join(plan.out, f"{plan.command}{suffix}.state")


class Checkpoint:
    def __init__(self, plan: Plan, report: Run, findings: Findings, path: str | None) -> None:
        self.report, self.findings = report, findings
        #: The positions that have been counted, as sorted [start, stop) ranges that do not touch.
        self.done: list[tuple[int, int]] = []
        #: A sample of the confirmed positions. Every prefix of it is spread evenly over the run.
        self.sample: list[int] = []
        #: A digest of each file that a solver has loaded.
        self._loaded: dict[str, str] = {}
        self._path, self._plan = path, plan
        settings = {
            key: getattr(group, key)
            for group in plan.groups
            for key, row in declared(group).items()
            if row.affects != "nothing"
        }
        # Record these as they are after each solver's `supports` has narrowed them.
        space = plan.space
        settings |= {"solvers": plan.solvers, "max_nodes": space.bounds.max_nodes}
        settings |= {"variants": space.variants, "keys": space.features}
        self._settings = loads(dumps(settings))

    def note_loaded(self, files: Iterable[tuple[str, str]]) -> str:
        """Record (file, digest) pairs. Returns a file whose digest has changed, if any has."""
        changed = ""
        for file, mark in files:
            known = self._loaded.setdefault(file, mark)
            # On a cluster, each machine may have its own build of the native code.
            native = self._plan.scheduler and not file.endswith(".py")
            if WRITTEN in (known, mark):
                self._loaded[file] = WRITTEN
            elif known != mark and not native:
                self._loaded[file], changed = UNSTEADY, file
        return changed

    def mark(self, start: int, stop: int, confirmed: Iterable[int]) -> None:
        """Record positions [start, stop) as counted, and update the sample of `confirmed` ones."""
        # Fibonacci hashing: the positions with the smallest hashes are evenly spaced.
        self.sample = nsmallest(
            SAMPLE_SIZE, [*self.sample, *confirmed], lambda n: n * 0x9E3779B9 % 2**32
        )
        merged: list[tuple[int, int]] = []
        for low, high in sorted([*self.done, (start, stop)]):
            if merged and merged[-1][1] >= low:  # It touches the end of the previous range.
                low, _ = merged.pop()
            merged.append((low, high))
        self.done = merged

    def first_open(self) -> int:
        """The lowest position that has not been counted."""
        start, stop = self.done[0] if self.done else (0, 0)
        return stop if start == 0 else 0

    def open_ranges(self, total: int) -> list[tuple[int, int]]:
        """The [start, stop) ranges of the positions below `total` that have not been counted."""
        starts = [0] + [high for _, high in self.done]
        stops = [min(low, total) for low, _ in self.done] + [total]
        return [(start, stop) for start, stop in zip(starts, stops, strict=True) if start < stop]

    def save(self) -> None:
        if self._path is None:
            return
        state = {
            "format": FORMAT,
            "run": self._settings,
            "release": release(),
            "sources": self._plan.sources,
            "loaded": self._loaded,
            "spread": self.sample,
            "done": self.done,
            "tally": self.report.tally.to_json(),
            "records": self.report.records,
            "seconds": self.report.seconds,
            "signatures": self.findings.signatures,
            "created": self.findings.created,
            "extra": self.findings.extra.to_json(),
            "finished": {name: found.to_json() for name, found in self.findings.finished.items()},
            "unshrunk": {name: found.to_json() for name, found in self.findings.unshrunk.items()},
        }
        try:
            write_atomic(self._path, dumps(state) + "\n")
        except InputError as error:
            self.report.add_error(str(error))

    def resume(self) -> None:
        """Load the checkpoint file, if there is one.

        Raises InputError if it is damaged, or was written for other settings or another solver.
        """
        if self._path is None or not os.path.exists(self._path):
            return
        state: Any = read_json(self._path)
        try:
            require_format(state["format"], FORMAT, *_OLDER_FORMATS)
            self._require_same_run(state)
            if doubt := self._why_untrusted(state):
                self.discard_counts(doubt)
            else:
                self.done = [(int(low), int(high)) for low, high in state["done"]]
                self.report.tally.add_json(state["tally"])
                self.report.records = list(state["records"])
                self.report.seconds = float(state["seconds"])
                self.sample, self._loaded = list(map(int, state["spread"])), state["loaded"]
                self.findings.extra.restore(state["extra"])
            self.findings.signatures.update(state["signatures"])
            self.findings.created.update(state.get("created", {}))
            for key in ("finished", "unshrunk"):
                found = {name: Finding.from_json(data) for name, data in state[key].items()}
                getattr(self.findings, key).update(found)
            if state.get("release") != release():
                self.findings.inherited = {n for n, f in self.findings.finished.items() if f.path}
        except InputError as error:
            raise error.within(self._path) from None
        except (LookupError, TypeError, ValueError, AttributeError):
            raise InputError(f"{self._path}: the checkpoint is damaged; delete it") from None

    def discard_counts(self, why: str) -> None:
        """Warn, and forget which cases were counted, so that all run again. Findings are kept."""
        note = f"{self._path}: {why}, so its cases are run again; its findings are kept"
        warnings.warn(note, InputWarning, stacklevel=2)
        self.done, self.sample = [], []
        self._loaded = {}
        self.findings.extra = ExtraShrinking()
        self.report.tally, self.report.records = Tally(), []

    def _require_same_run(self, state: Any) -> None:
        for key in self._settings if state.get("release") == release() else _FIRST_FORMAT_KEYS:
            if state["run"][key] != self._settings[key]:
                raise InputError(
                    f"it is of a run with other settings ({key}); {_HOW_TO_START_OVER}"
                )

    def _changed_files(self, state: Any) -> Iterator[str]:
        for name, files in state["sources"].items():
            yield from (file for file in files if self._plan.sources[name].get(file) != files[file])
        for file, mark in state["loaded"].items():
            path = os.path.join(self._plan.directory, file)
            # A file may exist only on a cluster's workers. They will report its digest again.
            elsewhere = self._plan.scheduler and not os.path.exists(path)
            if mark != WRITTEN and not elsewhere and digest(path) != mark:
                yield file

    def _why_untrusted(self, state: Any) -> str:
        """Why the saved counts cannot be used in this run, or "" if they can.

        Raises InputError if a file of the solver has changed, unless the solver runs in this
        process.
        """
        if state.get("release") != release():
            return "another release of treecheck wrote it"
        for file in self._changed_files(state):
            if self._plan.inline:
                return "the function, or data that it uses, has changed"
            raise InputError(
                f"the solver has changed since it was written ({file}); {_HOW_TO_START_OVER}"
            )
        tally = Tally()
        tally.add_json(state["tally"])
        counted = sum(tally.row("cases", "all", OUTCOMES).values())
        if counted != sum(high - low for low, high in state["done"]):
            return "its counts do not add up"
        return ""
