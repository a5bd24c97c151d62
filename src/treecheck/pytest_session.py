"""A pytest session as a `check` run: a test for each instance, and the run's verdict at the end."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pytest

from treecheck.formats.instances import scan_instances
from treecheck.formats.text.files import read_text
from treecheck.harness.campaign.stored import SUFFIXES, distinct
from treecheck.harness.judging.panel import Panel, unavailable
from treecheck.harness.judging.run import Run
from treecheck.harness.judging.tally import Tally
from treecheck.harness.options import make_plan, unanswerable, within_support
from treecheck.model import InputError, Instance
from treecheck.model.words import printable
from treecheck.reports.run import finding_lines
from treecheck.reports.terminal import Style

_INSTANCE_MARKS = re.compile(r'"treecheck/\d|"(pattern|host)"\s*:\s*\{\s*"(parents|labels|names)"')
_BOTH_TREES = re.compile(r'"pattern"\s*:\s*\{'), re.compile(r'"host"\s*:')
_OTHER_FORMAT = re.compile(r'\s*\{\s*"format"\s*:\s*"treecheck-')
_WHOLE_RUN_ID = "treecheck::the run as a whole"


class Session:
    """The pytest hooks that collect instance files, total their results and give the verdict.

    `demanded` says that the solver was named on the command line. The session then fails if it runs
    tests but none of them tests the solver.
    """

    def __init__(self, solver: str, directory: str, timeout: float | None, demanded: bool) -> None:
        plan, _ = make_plan("check", {"solver": solver, "engines": "fast", "timeout": timeout})
        plan, supports = within_support(replace(plan, directory=directory), None)
        self.panel, self._demanded = Panel(plan), demanded
        self._run = Run(self.panel.names, [solver], unanswerable=unanswerable(plan, supports))
        self._tests = 0

    def close(self) -> None:
        self.panel.close()

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> pytest.File | None:
        if not file_path.name.lower().endswith(SUFFIXES):
            return None
        if not parent.session.isinitpath(file_path) and _is_foreign(file_path):
            return None
        return InstanceFile.from_parent(parent, path=file_path)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, Any]:
        report = yield
        if isinstance(item, InstanceTest) and report.when == "call":
            # Stored on the report, because nothing else comes back from an xdist worker.
            report.treecheck = {"tally": item.tally.to_json(), "error": item.error}
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._tests += 1
        if facts := getattr(report, "treecheck", None):
            self._run.tally.add_json(facts["tally"])
            self._run.errors += filter(None, [facts["error"]])

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self, session: pytest.Session) -> Generator[None, object, object]:
        """If no test failed but the run's verdict is not OK, report one more test, as failed."""
        finished = yield
        needs_verdict = self._tests and (self._run.cases or self._demanded)
        on_worker = hasattr(session.config, "workerinput")
        if needs_verdict and not on_worker and not session.testsfailed and not self._run.ok:
            place = ("treecheck", None, "the run as a whole")
            for when in ("call", "teardown"):
                failure = printable(self._run.verdict) if when == "call" else None
                report = pytest.TestReport(
                    _WHOLE_RUN_ID, place, {}, "failed" if failure else "passed", failure, when
                )
                session.config.hook.pytest_runtest_logreport(report=report)
        return finished

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self._run.cases or self._run.errors:
            terminalreporter.write_line(f"treecheck: {printable(self._run.verdict)}")
        elif self._tests:
            terminalreporter.write_line(f"treecheck: {self._run.solvers[0]} was not tested")


def _is_foreign(path: Path) -> bool:
    """Whether the file is unrelated JSON, such as package.json. A damaged instance gives False."""
    try:
        text = read_text(path)
    except InputError:
        return False
    marked = _INSTANCE_MARKS.search(text) or all(key.search(text) for key in _BOTH_TREES)
    return bool(_OTHER_FORMAT.match(text) or not marked)


class InstanceFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        cases = [instance for _, instance in scan_instances(self.path)]
        names = [getattr(case, "name", "") or f"instance-{n}" for n, case in enumerate(cases)]
        for name, case in zip(distinct(list(map(printable, names))), cases, strict=True):
            yield InstanceTest.from_parent(self, name=name, instance=case)


class InstanceTest(pytest.Item):
    def __init__(self, *, instance: Instance | InputError, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._case, self.tally, self.error = instance, Tally(), ""

    def runtest(self) -> None:
        session = self.config.pluginmanager.get_plugin("treecheck-session")
        assert isinstance(session, Session)
        panel, instance = session.panel, self._case
        if isinstance(instance, InputError):
            self.error = str(instance)
            pytest.fail(printable(self.error), pytrace=False)
        options = replace(panel.plan.options, timeout=panel.plan.timeout_for(instance))
        ruling = panel.examine(instance, options)
        if complaint := unavailable(ruling):
            self.error = complaint
            pytest.fail(printable(complaint), pytrace=False)
        outcome = self.tally.count(instance, ruling, panel.plan.solvers, generated=False)
        lines = []
        for finding in ruling.findings:
            with suppress(InputError):
                panel.mark_if_flaky(finding, options)
            lines += finding_lines(replace(finding, place=self.nodeid), Style())
        if outcome == "failed":
            pytest.fail("\n".join(lines), pytrace=False)
        own = ruling.results[-1]  # The solver's result comes after the engines'.
        if outcome == "unconfirmed":
            pytest.fail(f"nothing could confirm an answer: {own.status}", pytrace=False)
        if outcome != "confirmed":
            pytest.skip(f"{own.engine} does not support this instance")

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name
