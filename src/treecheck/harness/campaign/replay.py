"""The shell line that runs a finding again."""

from __future__ import annotations

import os
import shlex
from dataclasses import replace
from typing import Any

from treecheck.generators.bounds import has_key
from treecheck.harness.attachment import Attachment
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.history import history_of, with_history
from treecheck.harness.solvers.identity import is_library
from treecheck.model import Instance, Options
from treecheck.model.declared import declared, flag
from treecheck.model.integers import dumps
from treecheck.model.questions import KEYS, VARIANT_KEYS
from treecheck.solving.blame import UNKNOWN, Finding
from treecheck.solving.engines import ENGINES


def replay_line(plan: Plan, finding: Finding, file: str, *options: str) -> str:
    """The `treecheck check` command that reproduces a finding saved in `file`.

    If `file` is empty, the command pipes the instance in instead.
    """
    before, again = _plan_to_replay(plan, finding)
    cases = [finding.instance, *(call for call, _ in history_of(finding.instance))]
    settings = {name: _setting(name, plan.support.settings.get(name), cases) for name in KEYS}
    again = replace(again, support=replace(plan.support, **settings))
    words = ["treecheck", "check", f"./{file}" if file.startswith("-") else file or "-", *options]
    for group in again.groups:
        for key, row in declared(group, "check").items():
            if row.affects == "answers" and (value := getattr(group, key)) != row.default:
                words += _flag_words(flag(key, row.default), value, repeated=row.kind is list)
    if (again.attached.solver or again.attached.solver_cmd) and not all(c.basic for c in cases):
        named = {key: [getattr(case, key) for case in cases] for key in VARIANT_KEYS}
        named["features"] = [name for case in cases for name in case.features] or ["none"]
        words += [f"--{key}={','.join(dict.fromkeys(names))}" for key, names in named.items()]
    if not file:
        text = dumps(
            with_history(
                replace(finding.instance, origin={}), history_of(finding.instance)
            ).to_json()
        )
        before = f"printf %s {_quote(text)} | {before}"
    return before + " ".join(map(_quote, words))


def _setting(name: str, in_the_run: Any, cases: list[Instance]) -> Any:
    """The value of a key's option under which a solver is sent all these cases, or its default."""
    key = KEYS[name]
    values = {getattr(case, name) for case in cases if has_key(case, name)}
    if not values or (in_the_run is None and all(key.allows(None, value) for value in values)):
        return key.run_option.default
    if len(values) == 1:
        return key.setting_for(*values)
    return key.run_option.default if in_the_run is None else in_the_run


def _plan_to_replay(plan: Plan, finding: Finding) -> tuple[str, Plan]:
    """A prefix for the command, such as PYTHONPATH=..., and a plan with only the suspects."""
    parties = [*plan.engines, *plan.solvers] if finding.culprit == UNKNOWN else [finding.culprit]
    engines = tuple(name for name in parties if name in ENGINES)
    addresses = {name: own for name, own in plan.addresses.items() if name in parties}
    commands = tuple(own for own in addresses.values() if own in plan.attached.solver_cmd)
    imports = [_import_again(plan, a) for a in addresses.values() if a in plan.attached.solver]
    if plan.inline in addresses.values():
        imports.append(("", f"YOUR_MODULE:{plan.inline.split()[-1].split(':')[-1]}"))
    reading = plan.attached if any(map(plan.attached.runs_once_a_case, commands)) else Attachment()
    # The engines' seed and switches vary from case to case, so use those of the finding.
    own = finding if engines else Options()
    return "".join(before for before, _ in imports), replace(
        plan,
        engines=engines,
        attached=replace(
            reading,
            solver=tuple(name for _, name in imports),
            solver_cmd=commands,
            solver_name=tuple(addresses) if plan.attached.solver_name else (),
            solver_python=plan.attached.solver_python if imports else "",
        ),
        options=replace(plan.options, seed=own.seed, prune=own.prune, table=own.table),
    )


def _flag_words(name: str, value: Any, repeated: bool) -> list[str]:
    """The command-line words that give the flag `name` this value."""
    if isinstance(value, bool):
        return [name]
    if repeated:
        return [word for each in value for word in (name, each)]
    text = ",".join(value) if isinstance(value, list | tuple) else str(value)
    text = text.removesuffix(".0") if isinstance(value, float) else text
    return [f"{name}={text}"] if text.startswith("-") else [name, text]


def _import_again(plan: Plan, address: str) -> tuple[str, str]:
    """(command prefix, --solver value) that import the same function from a shell."""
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
    """Quote a word for any POSIX shell, using only printable characters on one line."""
    if word.isprintable():
        return shlex.quote(word)
    escapes = {"\n": r"\n", "\t": r"\t", "\\": r"\\", "%": "%%"}
    spelt = "".join(
        escapes.get(c)
        or (c if c.isprintable() else "".join(f"\\{byte:03o}" for byte in os.fsencode(c)))
        for c in word
    )
    return f'"$(printf -- {shlex.quote(spelt)})"'
