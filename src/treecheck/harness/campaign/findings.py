"""The findings of a run: which are worth shrinking, and their files."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from itertools import count

from treecheck.formats.instances import read_json, write_instance
from treecheck.formats.text.atomic import write_atomic
from treecheck.harness.campaign.extra_shrinking import ExtraShrinking
from treecheck.harness.campaign.likeness import ZERO, covers, departures
from treecheck.harness.campaign.replay import replay_line
from treecheck.harness.campaign.stored import Stored
from treecheck.harness.judging.run import Run
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.history import history_of
from treecheck.harness.solvers.identity import digest
from treecheck.model import InputError, Instance
from treecheck.model.integers import dumps
from treecheck.solving.blame import WRONG, Finding

# One bug fails on many cases, so only the first few failures of each signature (see `admit`) are
# always shrunk. extra_shrinking.py chooses among the rest.
SHRUNK_PER_SIGNATURE = 2
# Confirming a failure takes a new process, so `check` without --out confirms only this many of each
# symptom.
CONFIRMED_IN_PLACE = 5
_KEPT_ORIGIN = ("family", "seed", "index", "related", "history")


class Findings:
    """The unshrunk and shrunk findings of a run, kept in step with their files in --out.

    If a file cannot be written, the run gets an error and the finding is still reported. A run
    removes only files that it created and nobody has changed, and writes over no other case.
    """

    def __init__(
        self,
        plan: Plan,
        report: Run,
        stored: Sequence[Stored] = (),
        encoding: str | None = None,
    ) -> None:
        self._plan, self._report, self._out, self._encoding = plan, report, plan.out, encoding
        self._cases = {case.place: case for case in stored}
        #: Without a folder to save to, `check` leaves each failing instance where and as it is.
        self._in_place = plan.command == "check" and plan.out is None
        self.signatures: Counter[str] = Counter()
        #: By file name, which is the same for findings that differ only in numbering.
        self.finished: dict[str, Finding] = {}
        self.unshrunk: dict[str, Finding] = {}
        self.extra = ExtraShrinking()
        #: Names of findings from another release's checkpoint. They are never hidden as duplicates.
        self.inherited: set[str] = set()
        #: A digest of each file that this run created, by its path.
        self.created: dict[str, str] = {}

    def all(self) -> list[Finding]:
        """The findings to report, shrunk or not, the smallest first."""
        found = sorted((self.unshrunk | self._shown()).items())
        return sorted((finding for _, finding in found), key=Finding.nodes)

    def admit(self, finding: Finding) -> str | None:
        """Record a new failure. Returns its name if it needs confirming and shrinking, else None.

        With --out, such a failure is saved at once, under unshrunk/. One whose signature has been
        seen often enough is only offered to ExtraShrinking.
        """
        if self._in_place:
            finding.path, finding.replay = finding.place, self._replay_in_place(finding)
            name = f"{finding.place} {finding.culprit}"
            self.signatures[finding.symptom] += 1
            if self.signatures[finding.symptom] > CONFIRMED_IN_PLACE:
                self.finished[name] = replace(finding, before=[])
                return None
            self.unshrunk[name] = finding
            return name
        signature = [finding.culprit, finding.kind, finding.exception]
        if finding.kind in (WRONG, "invalid mapping"):
            signature += finding.instance.variant[:2]
            signature += [part for part, how in departures(finding.instance).items() if how == ZERO]
        if self._plan.command == "check":
            signature.append(finding.place)
        self.signatures[" ".join(signature)] += 1
        if self.signatures[" ".join(signature)] > SHRUNK_PER_SIGNATURE:
            if (
                finding.culprit in (*self._plan.solvers, *self._plan.engines)
                and self._plan.shrink_budget
            ):
                self.extra.offer(replace(finding, before=[]))
            return None
        if (name := _name(finding)) in self.unshrunk:
            return None
        self.unshrunk[name] = self._save(finding, name, "unshrunk")
        return name

    def finish(self, unshrunk_name: str, finding: Finding) -> None:
        """Replace an unshrunk finding by its shrunk form."""
        finding.before = []
        if self._in_place:
            finding.path, finding.replay = finding.place, self._replay_in_place(finding)
            self.finished[unshrunk_name] = finding
            del self.unshrunk[unshrunk_name]
            return
        all_saved = self.add(finding)
        path = self.unshrunk.pop(unshrunk_name).path
        if all_saved and self._remove(path):
            with suppress(OSError):
                os.rmdir(os.path.dirname(path))

    def add(self, finding: Finding) -> bool:
        """Record a shrunk finding, and update the files to match the findings that are shown.

        Returns whether every shown finding has a file. If one does not, no file is deleted.
        """
        name, before = _name(finding), self._shown()
        # The earliest case wins, whichever worker is quicker.
        known = self.finished.get(name)
        if known is None or (len(finding.place), finding.place) < (len(known.place), known.place):
            self.finished[name] = finding
        shown = self._shown()
        for key, each in shown.items():
            if before.get(key) is not each:
                self._save(each, key)
        if not all(each.path for each in shown.values()):
            return False
        for key in before.keys() - shown.keys():
            if self._remove(before[key].path):
                self._remove(_proof_beside(before[key].path))
        return True

    def _remove(self, path: str) -> bool:
        """Delete the file if it is this run's own. Returns whether it did."""
        with suppress(OSError):
            if self._is_own(path):
                os.unlink(path)
                del self.created[path]
                return True
        return False

    def _is_own(self, path: str) -> bool:
        return path in self.created and self.created[path] == digest(path)

    def _may_write(self, path: str) -> bool:
        return self._is_own(path) or not os.path.lexists(path)

    def _path_for(self, instance: Instance, stem: str) -> str:
        """STEM.json, or STEM-2.json and so on if another run's file there has a different case."""
        paths = (f"{stem}-{number}.json" if number > 1 else f"{stem}.json" for number in count(1))
        return next(path for path in paths if self._may_write(path) or _holds(path, instance))

    def _shown(self) -> dict[str, Finding]:
        """The shrunk findings, less those that look like a simpler one's bug. `check` shows all.

        Greedy, from the simplest up: O(k^2) calls of `covers` at worst, for k findings.
        """
        if self._plan.command == "check":
            return dict(self.finished)
        from treecheck.harness.shrink import complexity

        shown: dict[str, Finding] = {}
        for name in sorted(self.finished, key=lambda n: (complexity(self.finished[n].instance), n)):
            finding = self.finished[name]
            if name in self.inherited or not any(covers(each, finding) for each in shown.values()):
                shown[name] = finding
        return shown

    def what_is_known(self, symptom: str) -> dict[str, list[str]]:
        """What is known of this symptom, as keyword arguments for `Minimiser.shrink_if_new_bug`.

        They are the canonical forms of its shrunk findings, the edits that cure the simplest of
        those, and the edit that cures nearly every failure, if there is one.
        """
        from treecheck.harness.shrink.order import form_of

        alike = [found for found in self.finished.values() if found.symptom == symptom]
        simplest = min(alike, key=lambda f: (f.nodes(), _name(f)), default=None)
        forms = [form_of(found.instance) for found in alike]
        cures = simplest.cures if simplest else []
        return {"known": forms, "cures": cures, "sure": self.extra.surest(symptom, cures)}

    def _save(self, finding: Finding, name: str, folder: str = "") -> Finding:
        """Name the finding's instance and, with --out, write it there and set `path` and `replay`.

        The certificate is written beside it, unless it goes in a sub-`folder`.
        """
        about = {key: getattr(finding, key) for key in ("culprit", "kind", "reason", "place")}
        origin = finding.instance.origin
        # What a shrunk instance was built from no longer describes it.
        kept = {key: origin[key] for key in _KEPT_ORIGIN if key in origin}
        finding.instance = replace(finding.instance, name=name, origin=kept | {"finding": about})
        if self._out is None:
            return finding
        finding.path = self._path_for(finding.instance, os.path.join(self._out, folder, name))
        about["replay"] = finding.replay = replay_line(self._plan, finding, finding.path)
        proof = _proof_beside(finding.path)
        own = list(filter(self._may_write, (finding.path, proof)))
        try:
            write_instance(finding.path, finding.instance)
            if not folder and (certificate := finding.right_answer().certificate):
                write_atomic(proof, dumps(certificate))
            self.created |= {path: digest(path) for path in own if os.path.isfile(path)}
        except InputError as error:
            self._report.add_error(str(error))
            del about["replay"]
            finding.path, finding.replay = "", replay_line(self._plan, finding, "")
        return finding

    def _replay_in_place(self, finding: Finding) -> str:
        file = self._cases[finding.place].file
        if not os.path.isfile(file) or history_of(finding.instance) != history_of(
            self._cases[finding.place].instance
        ):
            return replay_line(self._plan, finding, "")
        options = ["--encoding", self._encoding] if self._encoding else []
        # The file may hold other instances that the solver does not take, so name this variant.
        if finding.place != file and finding.instance.basic:
            options += [f"--{key}={value}" for key, value in finding.instance.named_variant.items()]
        return replay_line(self._plan, finding, file, *options)


def _proof_beside(path: str) -> str:
    return path.removesuffix(".json") + ".proof"


def _holds(path: str, instance: Instance) -> bool:
    """Whether the file has the very same case: the question, the trees and any earlier calls."""

    def calls(case: Instance) -> list[object]:
        every = [*history_of(case), (case, 1)]
        return [(call.question, call.pattern, call.host, times) for call, times in every]

    try:
        return calls(Instance.from_json(read_json(path))) == calls(instance)
    except InputError:
        return False


def _name(finding: Finding) -> str:
    """The finding's file name: its kind, and a hash that does not depend on node numbering."""
    from treecheck.harness.shrink import canonical_key

    identity = f"{finding.culprit}\n{finding.kind}\n{canonical_key(finding.instance)}"
    if history_of(finding.instance):
        identity += "\nafter other calls"
    mark = sha256(identity.encode("utf-8", "backslashreplace")).hexdigest()[:10]
    return f"{finding.kind.replace(' ', '-')}-{mark}"
