"""The shell line that runs a finding again."""

from __future__ import annotations

import os
import shlex
from dataclasses import replace

from treecheck.harness.plan import FileProtocol, Plan
from treecheck.harness.solvers.history import history_of, with_history
from treecheck.harness.solvers.identity import is_library
from treecheck.model import Options
from treecheck.model.integers import dumps
from treecheck.solving.blame import Finding
from treecheck.solving.engines import ENGINES


def replay_line(plan: Plan, finding: Finding, file: str, *options: str) -> str:
    """Without a file, the line holds the instance itself."""
    culprit, before = finding.culprit, ""
    words = ["treecheck", "check", f"./{file}" if file.startswith("-") else file or "-", *options]
    if culprit in plan.functions:
        before, address = _import_again(plan, culprit)
        words += "--solver", address
    elif culprit in plan.commands:
        words += "--solver-cmd", culprit
        for key, value in vars(plan.files).items() if plan.files.governs(culprit) else ():
            if value != getattr(FileProtocol(), key):
                words.append(f"--solver-{key}={value}")
    elif culprit == plan.inline:
        words += "--solver", f"YOUR_MODULE:{culprit.split()[-1].split(':')[-1]}"
    elif culprit in ENGINES:
        words += "--engines", culprit, f"--seed={finding.seed}"
        words += ["--no-prune"] * (not finding.prune) + ["--table"] * finding.table
    if culprit in plan.solvers and not finding.instance.basic:
        words += [f"--{key}={value}" for key, value in finding.instance.named_variant.items()]
        words += [f"--features={','.join(finding.instance.features) or 'none'}"]
    if culprit in plan.solvers and plan.one_sided:
        words.append(f"--one-sided={plan.one_sided}")
    if culprit in plan.commands and plan.files.governs(culprit) and plan.bounds.alphabet:
        words.append(f"--alphabet={','.join(plan.bounds.alphabet)}")  # It keeps ignored labels.
    words += ["--drat"] * plan.options.drat
    for key in ("timeout", "sat_solver", "max_variables"):
        if (value := getattr(plan.options, key)) != getattr(Options(), key):
            words += f"--{key.replace('_', '-')}", str(value).removesuffix(".0")
    if not file:
        text = dumps(
            with_history(
                replace(finding.instance, origin={}), history_of(finding.instance)
            ).to_json()
        )
        before = f"printf %s {_quote(text)} | {before}"
    return before + " ".join(map(_quote, words))


def _import_again(plan: Plan, address: str) -> tuple[str, str]:
    """What to put before the command, and the address, to reach the code that the caller held."""
    module, _, function = address.rpartition(":")
    file = (plan.held or {}).get("modules", {}).get(module.partition(".")[0], "")
    folder, name = os.path.split(file)
    if name == "__init__.py":
        folder = os.path.dirname(folder)
    if module.endswith(".py") or is_library(file) or folder == plan.directory:
        return "", address
    if name == "__init__.py":
        return f"PYTHONPATH={_quote(folder)} ", address
    return "", f"{file}:{function}"


def _quote(word: str) -> str:
    """For any POSIX shell, on one printable line."""
    if word.isprintable():
        return shlex.quote(word)
    escapes = {"\n": r"\n", "\t": r"\t", "\\": r"\\", "%": "%%"}
    spelt = "".join(
        escapes.get(c)
        or (c if c.isprintable() else "".join(f"\\{byte:03o}" for byte in os.fsencode(c)))
        for c in word
    )
    return f'"$(printf -- {shlex.quote(spelt)})"'
