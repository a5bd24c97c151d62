"""Which cases of a run are counted, and the checkpoint file that lets a run resume."""

from __future__ import annotations

import json
import os
from typing import Any

from treecheck.formats.instances import read_json
from treecheck.formats.text.atomic import write_atomic
from treecheck.harness.campaign.findings import Findings
from treecheck.harness.judging.run import Run
from treecheck.harness.plan import Plan
from treecheck.model import InputError
from treecheck.model.instance import require_format
from treecheck.solving.blame import Finding

FORMAT = "treecheck-campaign/1"


class Ledger:
    def __init__(self, plan: Plan, report: Run, out: str | None) -> None:
        self.report, self.findings = report, Findings(plan, out)
        #: Sorted ranges of positions, none touching another.
        self.done: list[tuple[int, int]] = []
        self._path = None
        if out is not None and plan.command != "check":
            shard = f"-{plan.shard[0]}-of-{plan.shard[1]}" if plan.shard[1] > 1 else ""
            # Not .json, which `check` would take for an instance.
            self._path = os.path.join(out, f"{plan.command}{shard}.state")
        identity = plan.to_json() | {"seed": plan.options.seed, "solvers": report.solvers}
        keys = ("seed", "engines", "solvers", "variants", "max_nodes", "families")
        self._identity = json.loads(json.dumps({key: identity[key] for key in keys}))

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
            "run": self._identity,
            "done": self.done,
            "tally": self.report.tally.to_json(),
            "records": self.report.records,
            "seconds": self.report.seconds,
            "signatures": self.findings.signatures,
            "finished": {name: found.to_json() for name, found in self.findings.finished.items()},
            "unshrunk": {name: found.to_json() for name, found in self.findings.unshrunk.items()},
        }
        write_atomic(self._path, json.dumps(state) + "\n")

    def resume(self) -> None:
        """Take up the checkpoint, if there is one."""
        if self._path is None or not os.path.exists(self._path):
            return
        state: Any = read_json(self._path)
        try:
            require_format(state["format"], FORMAT)
            for key, value in self._identity.items():
                if state["run"][key] != value:
                    raise InputError(
                        f"it is of a run with other settings ({key}); use another --out"
                    )
            self.done = [(int(low), int(high)) for low, high in state["done"]]
            self.report.tally.add_json(state["tally"])
            self.report.records = list(state["records"])
            self.report.seconds = float(state["seconds"])
            self.findings.signatures.update(state["signatures"])
            for key in ("finished", "unshrunk"):
                found = {name: Finding.from_json(data) for name, data in state[key].items()}
                getattr(self.findings, key).update(found)
        except InputError as error:
            raise error.within(self._path) from None
        except (LookupError, TypeError, ValueError, AttributeError):
            raise InputError(f"{self._path}: the checkpoint is damaged; delete it") from None
