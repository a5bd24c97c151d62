"""Collects instance files as tests of a solver: `pytest --treecheck-solver mod:fn instances/`.

pytest loads this in every project where treecheck is installed, so it does nothing unless asked.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from treecheck.harness.judging.panel import Panel
    from treecheck.model import InputError, Instance

_PANEL: pytest.StashKey[Panel] = pytest.StashKey()
_SETTINGS = {
    "solver": "test this MODULE:FUNCTION on the instance files that are collected",
    "timeout": "seconds for each instance",
}


def pytest_addoption(parser: pytest.Parser) -> None:
    for name, text in _SETTINGS.items():
        parser.getgroup("treecheck").addoption(f"--treecheck-{name}", help=text)
        parser.addini(f"treecheck_{name}", text)


def pytest_configure(config: pytest.Config) -> None:
    solver, timeout = (
        config.getoption(f"treecheck_{name}") or config.getini(f"treecheck_{name}")
        for name in _SETTINGS
    )
    if not solver:
        return
    from treecheck.harness.judging.panel import Panel
    from treecheck.harness.options import make_plan

    try:
        limit = float(timeout) if timeout else None
        plan, _ = make_plan("check", {"solver": solver, "engines": "fast", "timeout": limit})
        panel = config.stash[_PANEL] = Panel(plan)
        config.add_cleanup(panel.close)
        panel.solvers[solver].start()
    except ValueError as error:
        raise pytest.UsageError(f"treecheck: {error}") from None


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if _PANEL not in parent.config.stash:
        return None
    from treecheck.harness.campaign.stored import SUFFIXES

    if not file_path.name.lower().endswith(SUFFIXES):
        return None
    return InstanceFile.from_parent(parent, path=file_path)


class InstanceFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from treecheck.formats.instances import scan_instances

        for number, (_, instance) in enumerate(scan_instances(self.path)):
            name = getattr(instance, "name", "") or f"instance-{number}"
            yield InstanceTest.from_parent(self, name=name, instance=instance)


class InstanceTest(pytest.Item):
    def __init__(self, *, instance: Instance | InputError, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._case = instance

    def runtest(self) -> None:
        from treecheck.reports.run import finding_lines
        from treecheck.reports.terminal import Style

        panel, instance = self.config.stash[_PANEL], self._case
        if isinstance(instance, Exception):
            pytest.fail(str(instance), pytrace=False)
        options = replace(panel.plan.options, timeout=panel.plan.timeout_for(instance))
        ruling = panel.examine(instance, options)
        findings = [replace(finding, place=self.nodeid) for finding in ruling.findings]
        if findings:
            lines = [line for finding in findings for line in finding_lines(finding, Style())]
            pytest.fail("\n".join(lines), pytrace=False)
        own = ruling.results[-1]
        if own.status == "unsupported":
            pytest.skip(f"{own.engine} does not support this instance")
        if own.status != "decided" or not ruling.confirmed:
            pytest.fail(f"nothing could confirm an answer: {own.status}", pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name
