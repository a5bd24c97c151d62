"""A run's report as text. html.py uses the same tables and pictures."""

from __future__ import annotations

from collections.abc import Sequence

from treecheck.harness.judging.run import Run
from treecheck.harness.judging.tally import ANSWER_COLUMNS, COLUMNS
from treecheck.harness.judging.titles import title
from treecheck.harness.solvers.history import history_of, length
from treecheck.model.words import count, printable
from treecheck.reports.picture import Claim, Picture
from treecheck.reports.terminal import GREEN, RED, YELLOW, Style, draw_whole, spell_out
from treecheck.reports.words import cut, printable_lines, table
from treecheck.solving.blame import HANG, UNKNOWN, Finding

Rows = list[list[object]]

UNCONFIRMED_LISTED = 10
STDERR_LINES = 16
CALLS_LISTED = VARIANTS_LISTED = 3


def engine_rows(report: Run) -> Rows:
    rows: Rows = [["engine", *(column.replace("_", " ") for column in COLUMNS), "seconds"]]
    for name, row in report.columns.items():
        rows.append([report.title(name), *row.values(), f"{report.engines[name]['seconds']:.1f}"])
    return rows


def mix_rows(report: Run, by: str) -> Rows:
    """A table that counts the cases by answer, in a row for each of "families" or "variants"."""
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
    """A picture of the solver's invalid mapping if it gave one, and else of the right answer."""
    if isinstance(finding.claimed, list):
        return Claim(finding.instance, finding.claimed, finding.offending)
    return Picture(finding.instance, finding.right_answer())


def answer_lead(finding: Finding, picture: Picture) -> str:
    """The words before the pictured answer. It is "right" only on more than one engine's word."""
    result = picture.result
    settled = result.answer == finding.instance.expect and finding.culprit != UNKNOWN
    if result.status == "decided" and (result.certified or settled):
        return "The right answer is"
    return f"Unconfirmed, the answer of {result.engine} is"


def untried_line(report: Run) -> str:
    return f"Never tried: {'; '.join(report.untried)}."


def heading(finding: Finding, solvers: Sequence[str] = ()) -> str:
    culprit = title(finding.culprit, solvers)
    return printable(f"{finding.kind} from {culprit} ({finding.instance.title})")


def report_lines(report: Run, style: Style, verbose: bool = False) -> list[str]:
    """The text report. Findings and the verdict come last, so that the tail of a log has them."""
    lines = []
    if verbose and report.cases:
        for rows in filter(None, (mix_rows(report, by) for by in ("families", "variants"))):
            lines += [*table(rows), ""]
        lines += [*style.wrap(mix_note(report)), ""]
    if report.cases:
        lines += [*table(engine_rows(report)), ""]
    unconfirmed = [record for record in report.records if record["outcome"] == "unconfirmed"]
    for record in unconfirmed[:UNCONFIRMED_LISTED]:
        lines.append(
            printable(f"unconfirmed: {record['place']} {record.get('detail', '')}".strip())
        )
    for place in report.findings_left_out[:UNCONFIRMED_LISTED]:
        lines.append(printable(f"saved finding left out: {place}"))
    for finding in report.findings:
        lines += [*finding_lines(finding, style, report.solvers), ""]
    for name in report.never_worked:
        for finding in [found for found in report.findings if found.culprit == name][:1]:
            lines += [*setup_help_lines(finding, report.title(name)), ""]
    if report.untried:
        lines.append(untried_line(report))
    seed = f", seed {report.seed}" if report.command == "fuzz" else ""
    colour = {0: GREEN, 1: RED}.get(report.exit_status, YELLOW)
    verdict = style.paint(printable(report.verdict), colour)
    return [*lines, f"{verdict} [{report.seconds:.1f} s{seed}]"]


def setup_help_lines(finding: Finding, name: str) -> list[str]:
    """For a solver that failed alike on every case: one exchange with it, and a likely fix."""
    culprit, said = printable(name), finding.transcript
    lines = [f"Every case that {culprit} was sent failed alike ({finding.kind}). For one of them:"]
    stderr = printable_lines(finding.stderr).splitlines()[-STDERR_LINES:]
    lines += ["  its standard error:", *(f"    {line}" for line in stderr)] if stderr else []
    parts = {"input": "it was given", "output": "it printed", "matched": "the expressions"}
    for key, caption in parts.items():
        if said.get("input") and (said.get(key) or key == "output"):
            text = printable_lines(said[key]).splitlines() or ["(nothing)"]
            lines += [f"  {caption}:", *(f"    {line}" for line in text)]
    fix = said.get("fix")
    if stderr and finding.kind in ("crash", "exception", "garbage", HANG):
        fix = f"mend what its standard error reports ({cut(stderr[-1].strip(), 120)})"
        fix += f". If that is harmless: {said['fix']}" if said.get("fix") else ""
    return [*lines, f"  The likely fix: {fix}."] if fix else lines


def finding_lines(finding: Finding, style: Style, solvers: Sequence[str] = ()) -> list[str]:
    style = style._replace(width=style.width and style.width - 2)
    lines = style.wrap(printable(f"{finding.place}: {finding.reason}"))
    if others := [v for v in finding.fails_in if v != " ".join(finding.instance.variant)]:
        unlisted = len(others) - VARIANTS_LISTED
        more = f", and {unlisted} more" if unlisted > 0 else ""
        lines += style.wrap(f"these trees also fail in {', '.join(others[:VARIANTS_LISTED])}{more}")
    calls = history_of(finding.instance)
    for call, times in calls[-CALLS_LISTED:]:
        lines.append(f"after {count(times, 'call')} on ({call.title})")
        lines += [f"  {line}" for line in spell_out(call)]
    if len(calls) > CALLS_LISTED:
        lines.append(f"and before those, {count(length(calls[:-CALLS_LISTED]), 'more call')}")
    picture = picture_of(finding)
    lines += ["", *draw_whole(picture, style), ""]
    caption = picture.headline()
    if not isinstance(picture, Claim):
        caption = f"{answer_lead(finding, picture)} {caption}."
    for line in (caption, *picture.explanation()):
        lines += style.wrap(line) if picture.result.status == "decided" else []
    stderr = printable_lines(finding.stderr).splitlines()[-STDERR_LINES:]
    lines += ["stderr:", *(f"  {line}" for line in stderr)] if stderr else []
    if finding.replay:
        lines.append(printable(f"replay: {finding.replay}"))
    return [style.paint(heading(finding, solvers), RED), *(f"  {line}".rstrip() for line in lines)]
