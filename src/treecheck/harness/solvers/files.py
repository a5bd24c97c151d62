"""A command that is run once a case: on two files, or on one input made from a template."""

from __future__ import annotations

import os
import re
import shlex
import tempfile
import warnings
from dataclasses import replace
from typing import Any

from treecheck.generators.bounds import PLAIN
from treecheck.harness.plan import Plan
from treecheck.harness.solvers import numbers
from treecheck.harness.solvers.base import Garbage
from treecheck.harness.solvers.commands import CommandSolver
from treecheck.harness.solvers.loaded import CASE_FOLDER
from treecheck.harness.support import Support
from treecheck.harness.template import fill, gives_one_size, has_labels
from treecheck.model import InputError, InputWarning, Instance, Unsupported
from treecheck.model.errors import brief
from treecheck.model.keys import COLUMNS
from treecheck.model.questions import KEYS, feature_of
from treecheck.processes.lines import Died


class FileSolver(CommandSolver):
    def __init__(self, address: str, plan: Plan) -> None:
        super().__init__(address, plan)
        # For the report: what each answer expression matched, and a warning if that is ambiguous.
        self._matched = self._doubt = ""
        if template := plan.attached.solver_input:
            implied = Support(equal_sizes=gives_one_size(template))
            if not has_labels(template):
                implied = replace(implied, labels=("ignore",))
            elif not plan.support.alphabet:
                implied = replace(implied, alphabet=PLAIN)
            self.support = self._asked_for.narrowed(implied)

    def exchange(self, instance: Instance, timeout: float) -> object:
        try:
            texts = self._texts(instance)
        except (Unsupported, InputError, InputWarning):
            return {"status": "unsupported"}  # The format cannot carry these trees.
        self._input = "".join(
            f"{{{role}}}: {text}" if len(texts) > 1 else text for role, text in texts.items()
        )
        self._output = self._matched = self._doubt = ""
        with tempfile.TemporaryDirectory(prefix=CASE_FOLDER) as folder:
            words = instance.named_variant
            for role, text in texts.items():
                suffix = "txt" if role == "input" else self.plan.attached.solver_format
                words[role] = os.path.join(folder, f"{role}.{suffix}")
                with open(words[role], "w", encoding="utf-8", newline="") as stream:
                    stream.write(text)
            piped = "input" in texts and "{input}" not in self.address
            placeholder = r"\{(" + "|".join(words) + r")\}"
            script = "exec <{input}; " + self.address if piped else self.address
            command = re.sub(placeholder, lambda found: shlex.quote(words[found[1]]), script)
            self._process.start(["/bin/sh", "-c", command], self.plan.directory)
            output, status = self._process.finish(timeout)
            self.restart()
        self._refuse_if_missing(status)
        self._output = output.decode("utf-8", "replace")
        answer = self._read_answer(instance.asks.answer_type)
        # Some programs exit with a small non-zero status for "no", so that alone is not a crash.
        if status is None or not 0 <= status <= 128 or (status and answer is None):
            raise Died(status)
        if answer is None:
            raise Garbage(f"no single answer is found in its output, {brief(self._output)}")
        return {"answer": answer}

    def transcript(self, kind: str) -> dict[str, str]:
        return super().transcript(kind) | {"matched": self._matched, "doubt": self._doubt}

    def _likely_fix(self, kind: str) -> str:
        read_a_size = self._matched.startswith("--solver-size")
        expressions = "--solver-size" if read_a_size else "--solver-yes and --solver-no"
        shape = (
            "--solver-input and --solver-base"
            if self.plan.attached.solver_input
            else "--solver-format"
        )
        narrowing = "--alphabet plain, --min-nodes 2, or one --problem, --mode and --labels"
        return {
            "garbage": f"set {expressions} so that exactly one answer is found in this output",
            "crash": f"see whether it reads this input ({shape}; {narrowing}); if the output "
            f"does hold an answer, set {expressions}",
            "wrong answer": f"see whether {expressions} read it rightly, whether the pattern and "
            f"the host are in its order, and which variant it solves",
        }.get(kind) or super()._likely_fix(kind)

    def _texts(self, instance: Instance) -> dict[str, str]:
        """The contents of the command's input files, by placeholder: pattern and host, or input."""
        from treecheck.formats.trees import format_tree

        files, texts = self.plan.attached, {}
        # The files cannot state a question's keys. What the solver's options fix for every case is
        # left out, since it assumes that. A case with any other key is unsupported.
        if any(feature_of(key) in instance.features for key in KEYS.keys() - self.support.fixed):
            raise Unsupported
        assumed = dict.fromkeys(COLUMNS.keys() & self.support.settings)
        instance = Instance(instance.pattern.but(**assumed), instance.host, *instance.variant)
        if files.solver_input:
            return {"input": fill(files.solver_input, instance, int(files.solver_base))}
        for role, tree in (("pattern", instance.pattern), ("host", instance.host)):
            if not instance.rule.compares and not self.support.alphabet:
                labels = [key for key in tree.optional if COLUMNS[key].is_text]
                tree = tree.but(labels=None, names=None, title="", **dict.fromkeys(labels))
            with warnings.catch_warnings():
                warnings.simplefilter("error", InputWarning)
                texts[role] = format_tree(tree, files.solver_format).removesuffix("\n") + "\n"
        return texts

    def _read_answer(self, answer_type: type) -> Any:
        """The answer in the command's output. None if there is none, or both a yes and a no."""
        keys = ("yes", "no") if answer_type is bool else ("size",)
        forms = {key: getattr(self.plan.attached, f"solver_{key}") for key in keys}
        found = {key: re.search(form, self._output, re.MULTILINE) for key, form in forms.items()}
        self._matched = "\n".join(
            f"--solver-{key} {forms[key]} matched {brief(match[0]) if match else 'nothing'}"
            for key, match in found.items()
        )
        if "size" in found:
            matches = re.finditer(forms["size"], self._output, re.MULTILINE)
            captured = (match[1 if match.re.groups else 0] or "" for match in matches)
            digits, *later = dict.fromkeys(captured) or [""]
            if later := [text for text in later if numbers.in_text(text) is not None]:
                others = ", ".join(later[:5]) + (", ..." if len(later) > 5 else "")
                self._doubt = (
                    f"--solver-size takes its first match, {digits}, but later in the output it "
                    f"also matches {others}"
                )
            return numbers.in_text(digits)
        return None if bool(found["yes"]) == bool(found["no"]) else bool(found["yes"])
