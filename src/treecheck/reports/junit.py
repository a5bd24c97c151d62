"""A run as JUnit XML. Whenever the exit status is not 0, some test in it fails or errs."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from treecheck.harness.judging.run import Run
from treecheck.model.words import count
from treecheck.reports.run import heading
from treecheck.reports.words import printable_lines
from treecheck.solving.blame import Finding

_UNTESTED = {"declined": "the solver declined it", "skipped": "the solver was not sent it"}


def junit_xml(report: Run) -> str:
    """The run as a JUnit XML document.

    For `check`, each instance is a test. For other commands, each engine and each finding is one.
    """
    suite = Element("testsuite", name=f"treecheck {report.command}", time=f"{report.seconds:.3f}")

    def test(name: str, seconds: float = 0) -> Element:
        name, group = printable_lines(name), f"treecheck.{report.command}"
        return SubElement(suite, "testcase", classname=group, name=name, time=f"{seconds:.3f}")

    def mark(case: Element, tag: str, message: str, text: str = "") -> None:
        SubElement(case, tag, message=printable_lines(message)).text = printable_lines(text)

    def fail(case: Element, findings: list[Finding], fallback: str) -> None:
        details = [f"{f.reason}\n{f.stderr}\n{f.replay}".strip() for f in findings]
        headings = [heading(finding, report.solvers) for finding in findings]
        mark(case, "failure", "; ".join(headings) or fallback, "\n\n".join(details))

    if report.command == "check":
        for record in report.records:
            seconds = sum(result["seconds"] for result in record.get("results", ()))
            case = test(f"{record['place']} {record.get('name', '')}".strip(), seconds)
            if record["outcome"] == "failed":
                own = [finding for finding in report.findings if finding.place == record["place"]]
                fail(case, own, "it fails as another case does")
            elif record["outcome"] == "unconfirmed":
                mark(case, "error", "nothing could confirm this case")
            elif record["outcome"] != "confirmed":
                mark(case, "skipped", _UNTESTED[record["outcome"]])
    else:
        for name, row in report.engines.items():
            case = test(name, row["seconds"])
            if row["wrong"]:
                fail(case, [], f"wrong on {row['wrong']} cases")
            elif not row["decided"]:
                mark(case, "skipped", "it decided no case")
        for finding in report.findings:
            fail(test(finding.instance.name), [finding], "")
    if report.left_out:
        mark(test(count(report.left_out, "more case")), "skipped", "left out by the options")
    for error in report.errors:
        mark(test(error.partition(": ")[0]), "error", error)
    if not report.ok and suite.find("*/failure") is None and suite.find("*/error") is None:
        mark(test("the run as a whole"), "error", report.verdict)

    SubElement(suite, "system-out").text = printable_lines(report.verdict)

    root = Element("testsuites")
    root.append(suite)
    for element in (root, suite):
        element.set("tests", str(len(suite.findall("testcase"))))
        for key, tag in (("failures", "failure"), ("errors", "error")):
            element.set(key, str(len(suite.findall(f"*/{tag}"))))
    suite.set("skipped", str(len(suite.findall("*/skipped"))))
    indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, encoding="unicode") + "\n"
