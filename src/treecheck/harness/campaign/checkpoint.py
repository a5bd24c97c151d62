"""Which cases of a run are counted, and the checkpoint file that lets a run resume."""

from __future__ import annotations

import os
import warnings
from typing import Any

from treecheck.formats.instances import read_json
from treecheck.formats.text.atomic import write_atomic
from treecheck.harness.campaign.findings import Findings
from treecheck.harness.judging.run import Run
from treecheck.harness.judging.tally import OUTCOMES, Tally
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.identity import release
from treecheck.model import InputError, InputWarning
from treecheck.model.declared import declared
from treecheck.model.instance import require_format
from treecheck.model.integers import dumps, loads
from treecheck.solving.blame import Finding

FORMAT = "treecheck-campaign/2"
# All that the first format recorded of a run, less what has a new default since.
_FIRST_FORMAT_KEYS = ("seed", "engines", "solvers", "max_nodes", "families")


def checkpoint_path(plan: Plan) -> str | None:
    if plan.out is None or plan.command == "check":
        return None
    shard = f"-{plan.share[0]}-of-{plan.share[1]}" if plan.share[1] > 1 else ""
    # Not .json, which `check` would take for an instance.
    return os.path.join(plan.out, f"{plan.command}{shard}.state")


class Checkpoint:
    def __init__(self, plan: Plan, report: Run, findings: Findings, path: str | None) -> None:
        self.report, self.findings = report, findings
        #: Sorted ranges of positions, none touching another.
        self.done: list[tuple[int, int]] = []
        self._path, self._inline, self._sources = path, plan.inline, plan.sources
        settings = {
            key: getattr(group, key)
            for group in plan.groups
            for key, row in declared(group).items()
            if row.bears_on != "nothing"
        }
        # These are as the solvers' own declarations have narrowed them.
        space = plan.space
        settings |= {"solvers": plan.solvers, "max_nodes": space.bounds.max_nodes}
        settings |= {"variants": space.variants, "keys": space.features}
        self._settings = loads(dumps(settings))

    def mark(self, start: int, stop: int) -> None:
        merged: list[tuple[int, int]] = []
        for low, high in sorted([*self.done, (start, stop)]):
            if merged and merged[-1][1] >= low:
                low = merged.pop()[0]
            merged.append((low, high))
        self.done = merged

    def first_open(self) -> int:
        return self.done[0][1] if self.done and self.done[0][0] == 0 else 0

    def open_ranges(self, total: int) -> list[tuple[int, int]]:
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
            "sources": self._sources,
            "done": self.done,
            "tally": self.report.tally.to_json(),
            "records": self.report.records,
            "seconds": self.report.seconds,
            "signatures": self.findings.signatures,
            "further": self.findings.extra.to_json(),
            "finished": {name: found.to_json() for name, found in self.findings.finished.items()},
            "unshrunk": {name: found.to_json() for name, found in self.findings.unshrunk.items()},
        }
        try:
            write_atomic(self._path, dumps(state) + "\n")
        except InputError as error:
            self.report.add_error(str(error))

    def resume(self) -> None:
        """Take up the checkpoint, if there is one."""
        if self._path is None or not os.path.exists(self._path):
            return
        state: Any = read_json(self._path)
        try:
            require_format(state["format"], FORMAT, "treecheck-campaign/1")
            self._require_same_run(state)
            if doubt := self._doubt(state):
                note = f"{self._path}: {doubt}, so its cases are run again; its findings are kept"
                warnings.warn(note, InputWarning, stacklevel=2)
            else:
                self.done = [(int(low), int(high)) for low, high in state["done"]]
                self.report.tally.add_json(state["tally"])
                self.report.records = list(state["records"])
                self.report.seconds = float(state["seconds"])
                self._sources = state["sources"]
                self.findings.extra.restore(state["further"])
            self.findings.signatures.update(state["signatures"])
            for key in ("finished", "unshrunk"):
                found = {name: Finding.from_json(data) for name, data in state[key].items()}
                getattr(self.findings, key).update(found)
        except InputError as error:
            raise error.within(self._path) from None
        except (LookupError, TypeError, ValueError, AttributeError):
            raise InputError(f"{self._path}: the checkpoint is damaged; delete it") from None

    def _require_same_run(self, state: Any) -> None:
        anew = "leave out --resume, or use another --out"
        for key in self._settings if state.get("release") == release() else _FIRST_FORMAT_KEYS:
            if state["run"][key] != self._settings[key]:
                raise InputError(f"it is of a run with other settings ({key}); {anew}")
        for name, files in state.get("sources", {}).items():
            for file, digest in files.items():
                if name != self._inline and self._sources[name].get(file) != digest:
                    raise InputError(
                        f"the solver has changed since it was written ({file}); {anew}"
                    )

    def _doubt(self, state: Any) -> str:
        """Why the cases that it counts cannot be credited to this run."""
        if state.get("release") != release():
            return "another release of treecheck wrote it"
        if self._inline and state["sources"][self._inline] != self._sources[self._inline]:
            return "the function, or data that it uses, has changed"
        tally = Tally()
        tally.add_json(state["tally"])
        counted = sum(tally.row("cases", "all", OUTCOMES).values())
        if counted != sum(high - low for low, high in state["done"]):
            return "its counts do not add up"
        return ""
