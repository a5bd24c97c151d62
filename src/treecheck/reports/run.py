"""A run as text, and the tables and pictures that its HTML form shares."""

from __future__ import annotations

from treecheck.harness.judging.run import Run
from treecheck.harness.judging.tally import ANSWER_COLUMNS, COLUMNS
from treecheck.model.words import count, printable
from treecheck.reports.picture import Picture
from treecheck.reports.terminal import GREEN, RED, YELLOW, Style, draw_trees
from treecheck.reports.words import printable_lines, table
from treecheck.solving.blame import Finding

Rows = list[list[object]]

UNCONFIRMED_LISTED = 10
STDERR_LINES = 16


def engine_rows(report: Run) -> Rows:
    rows: Rows = [["engine", *(column.replace("_", " ") for column in COLUMNS), "seconds"]]
    for name, row in report.columns.items():
        rows.append([name, *row.values(), f"{report.engines[name]['seconds']:.1f}"])
    return rows


def mix_rows(report: Run, by: str) -> Rows:
    """`by` is "families" or "variants"."""
    mix = report.mix[by]
    columns = [c for c in ANSWER_COLUMNS if c != "unknown" or any(r[c] for r in mix.values())]
    rows: Rows = [[name, *(row[column] for column in columns)] for name, row in mix.items()]
    return [["family" if by == "families" else "variant", *columns], *rows] if rows else []


def mix_note(report: Run) -> str:
    embed = [row for name, row in report.mix["variants"].items() if name.startswith("embed")]
    yes, no = (sum(row[answer] for row in embed) for answer in ("yes", "no"))
    notes = [f"{yes / (yes + no):.0%} of the embed cases are yes."] if yes + no else []
    if any(name.startswith(("common", "count")) for name in report.mix["variants"]):
        notes.append("For common and count, yes means that the whole pattern embeds.")
    if report.related:
        notes.append(f"Also checked: {count(sum(report.related.values()), 'metamorphic variant')}.")
    return " ".join(notes)


def picture_of(finding: Finding) -> Picture:
    return Picture(finding.instance, finding.right_answer())


def heading(finding: Finding) -> str:
    return printable(
        f"{finding.kind} from {finding.culprit} ({' '.join(finding.instance.variant)})"
    )


def report_lines(report: Run, style: Style) -> list[str]:
    lines = []
    for finding in report.findings:
        lines += [*finding_lines(finding, style), ""]
    unconfirmed = [record for record in report.records if record["outcome"] == "unconfirmed"]
    for record in unconfirmed[:UNCONFIRMED_LISTED]:
        lines.append(
            printable(f"unconfirmed: {record['place']} {record.get('detail', '')}".strip())
        )
    if report.command != "check" and report.cases:
        for by in ("families", "variants") if report.command == "fuzz" else ("variants",):
            lines += [*table(mix_rows(report, by)), ""]
        lines += [*style.wrap(mix_note(report)), ""]
    if report.cases:
        lines += [*table(engine_rows(report)), ""]
    seed = f", seed {report.seed}" if report.command == "fuzz" else ""
    colour = {0: GREEN, 1: RED}.get(report.exit_status, YELLOW)
    verdict = style.paint(printable(report.verdict), colour)
    return [*lines, f"{verdict} [{report.seconds:.1f} s{seed}]"]


def finding_lines(finding: Finding, style: Style) -> list[str]:
    style = style._replace(width=style.width and style.width - 2)
    lines = style.wrap(printable(f"{finding.place}: {finding.reason}"))
    picture = picture_of(finding)
    lines += ["", *draw_trees(picture, style), ""]
    for line in (f"The right answer is {picture.headline()}.", *picture.explanation()):
        lines += style.wrap(line) if picture.result.status == "decided" else []
    stderr = printable_lines(finding.stderr).splitlines()[-STDERR_LINES:]
    lines += ["stderr:", *(f"  {line}" for line in stderr)] if stderr else []
    if finding.replay:
        lines.append(printable(f"replay: {finding.replay}"))
    return [style.paint(heading(finding), RED), *(f"  {line}".rstrip() for line in lines)]
