"""The findings of a run: which are worth shrinking, their files, and how to replay them."""

from __future__ import annotations

import json
import os
import re
import shlex
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256

from treecheck.formats.instances import write_instance
from treecheck.formats.text.atomic import write_atomic
from treecheck.harness.plan import FileProtocol, Plan
from treecheck.harness.solvers.kinds import takes_files
from treecheck.model import Options
from treecheck.solving.blame import CHECKER, EXPECT, UNKNOWN, WRONG, Finding
from treecheck.solving.engines import ENGINES

# One bug fails on many cases. The first few of each signature stand for the rest.
SHRUNK_PER_SIGNATURE = 2


class Findings:
    def __init__(self, plan: Plan, out: str | None) -> None:
        self._plan, self._out = plan, out
        self.signatures: Counter[str] = Counter()
        #: By file name, which is the same for findings that differ only in numbering.
        self.finished: dict[str, Finding] = {}
        self.unshrunk: dict[str, Finding] = {}

    def all(self) -> list[Finding]:
        """Smallest first."""
        found = sorted((self.unshrunk | self.finished).items())
        return sorted((finding for _, finding in found), key=Finding.nodes)

    def admit(self, finding: Finding) -> str | None:
        """Keep a new failure, on disk at once. Returns its name if it is to be shrunk."""
        if self._plan.command == "check" and self._out is None:
            finding.path = finding.place
            finding.replay = self._replay(finding, re.sub(r":\d+$", "", finding.place))
            self.finished[f"{finding.place} {finding.culprit}"] = finding
            return None
        signature = [finding.culprit, finding.kind, finding.exception]
        if finding.kind in (WRONG, "invalid mapping"):
            signature += finding.instance.variant[:2]
        if self._plan.command == "check":
            signature.append(finding.place)
        self.signatures[" ".join(signature)] += 1
        name = _name(finding)
        if self.signatures[" ".join(signature)] > SHRUNK_PER_SIGNATURE or name in self.unshrunk:
            return None
        self.unshrunk[name] = self._save(finding, name, "unshrunk")
        return name

    def finish(self, unshrunk_name: str, finding: Finding) -> None:
        name = _name(finding)
        # The earliest case wins, whichever worker is quicker.
        known = self.finished.get(name)
        if known is None or (len(finding.place), finding.place) < (len(known.place), known.place):
            self.finished[name] = self._save(finding, name)
            self._save_proof(finding)
        path = self.unshrunk.pop(unshrunk_name).path
        if self._out is not None:
            with suppress(OSError):
                os.unlink(path)
                os.rmdir(os.path.dirname(path))

    def _save(self, finding: Finding, name: str, folder: str = "") -> Finding:
        about = {key: getattr(finding, key) for key in ("culprit", "kind", "reason", "place")}
        if self._out is not None:
            finding.path = os.path.join(self._out, folder, f"{name}.json")
            about["replay"] = finding.replay = self._replay(finding, finding.path)
        origin = finding.instance.origin
        # What a shrunk instance was built from no longer describes it.
        kept = {key: origin[key] for key in ("family", "seed", "index", "related") if key in origin}
        finding.instance = replace(finding.instance, name=name, origin=kept | {"finding": about})
        if self._out is not None:
            write_instance(finding.path, finding.instance)
        return finding

    def _save_proof(self, finding: Finding) -> None:
        if self._out is not None and finding.instance.expect is not None:
            certificate = finding.right_answer().certificate
            if certificate is not None:
                write_atomic(finding.path.removesuffix(".json") + ".proof", json.dumps(certificate))

    def _replay(self, finding: Finding, path: str) -> str:
        plan, culprit = self._plan, finding.culprit
        words = ["treecheck", "check", f"./{path}" if path.startswith("-") else path]
        if culprit in plan.functions:
            words += "--solver", culprit
        elif culprit in plan.commands:
            words += "--solver-cmd", culprit
            for key, value in vars(plan.files).items() if takes_files(culprit) else ():
                if value != getattr(FileProtocol(), key):
                    words.append(f"--solver-{key}={value}")
        elif culprit not in (*ENGINES, EXPECT, CHECKER, UNKNOWN):
            words += "--solver", f"YOUR_MODULE:{culprit}"  # It ran in the caller's process.
        elif culprit in ENGINES:
            words += "--engines", culprit, f"--seed={finding.seed}"
            words += ["--no-prune"] * (not finding.prune)
            if plan.options.sat_solver != Options().sat_solver:
                words += "--sat-solver", plan.options.sat_solver
        if plan.options.timeout is not None:
            words += "--timeout", f"{plan.options.timeout:g}"
        return shlex.join(words)


def _name(finding: Finding) -> str:
    from treecheck.harness.shrink import canonical_key

    identity = f"{finding.culprit}\n{finding.kind}\n{canonical_key(finding.instance)}"
    digest = sha256(identity.encode("utf-8", "backslashreplace")).hexdigest()[:10]
    return f"{finding.kind.replace(' ', '-')}-{digest}"
