"""A run as one HTML file that needs no network and no script."""

from __future__ import annotations

import json
import warnings
from contextlib import suppress
from html import escape

from treecheck.formats.trees import format_tree
from treecheck.harness.judging.run import Run
from treecheck.harness.judging.tally import WRONG
from treecheck.model import InputError, InputWarning, Tree
from treecheck.model.words import count
from treecheck.reports.run import (
    Rows,
    answer_lead,
    engine_rows,
    heading,
    mix_note,
    mix_rows,
    picture_of,
    untried_line,
)
from treecheck.reports.svg import draw
from treecheck.reports.words import printable_lines
from treecheck.solving.blame import Finding

ZOOM, MOST_COPIED = 1.6, 5_000
_STYLE = """
.treecheck { font: 15px/1.5 system-ui, sans-serif; color: #1f2933; background: #fff;
  max-width: 62rem; margin: 0 auto; padding: 1rem }
.treecheck .verdict { padding: .7rem 1rem; font-weight: 600; border-left: 6px solid #b7791f;
  background: #fdf6e3 }
.treecheck .status-0 { border-color: #009e73; background: #e6f6f1 }
.treecheck .status-1 { border-color: #d55e00; background: #fdeee3 }
.treecheck table { border-collapse: collapse }
.treecheck th, .treecheck td { padding: .15rem .7rem; text-align: right;
  border-bottom: 1px solid #e4e7eb; font-variant-numeric: tabular-nums }
.treecheck th:first-child, .treecheck td:first-child { text-align: left }
.treecheck .tables { display: flex; flex-wrap: wrap; gap: 1rem 3rem; align-items: start }
.treecheck .wide, .treecheck pre { overflow-x: auto }
.treecheck pre { background: #f5f7fa; padding: .6rem; white-space: pre-wrap }
.treecheck pre.copy { user-select: all; margin: .3rem 0 }
.treecheck svg { max-width: 100%; height: auto }
.treecheck .wrong { color: #fff; background: #b34700; font-weight: 700 }
.treecheck section { border: 1px solid #cbd2d9; padding: 0 1rem; margin: 1rem 0 }
.treecheck h3, .treecheck p, .treecheck pre { overflow-wrap: anywhere }
"""


def report_page(report: Run) -> str:
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
        f"<title>treecheck {report.command}: {_safe(report.verdict)}</title>\n"
        f"</head>\n<body>\n{report_body(report)}\n</body>\n</html>\n"
    )


def report_body(report: Run) -> str:
    parts = [
        f'<div class="treecheck"><style>{_STYLE}</style>',
        f"<h1>treecheck {report.command}</h1>",
        f'<p class="verdict status-{report.exit_status}">{_safe(report.verdict)}</p>',
        f"<p>Seed {report.seed}; {report.seconds:.1f} seconds.</p>",
        f'<h2>Engines</h2><div class="wide">{_table(engine_rows(report))}</div>',
        _why_not_run(report),
    ]
    if report.untried:
        parts.insert(3, f"<p>{_safe(untried_line(report))}</p>")
    if report.findings:
        parts += ["<h2>Findings</h2>", *(_finding(f, report) for f in report.findings)]
    unconfirmed = [r["place"] for r in report.records if r["outcome"] == "unconfirmed"]
    lists = {
        "Errors": report.errors,
        "Unconfirmed": unconfirmed,
        "Saved findings left out": report.findings_left_out,
    }
    for title, items in lists.items():
        if items:
            parts += [f"<h2>{title}</h2><ul>", *(f"<li>{_safe(i)}</li>" for i in items), "</ul>"]
    parts.append(f'<h2>Mix of cases</h2><p>{_safe(mix_note(report))}</p><div class="tables">')
    parts += [_table(mix_rows(report, by)) for by in ("variants", "families")]
    return "\n".join([*parts, "</div></div>"])


def _why_not_run(report: Run) -> str:
    items = [
        f"<li>{_safe(report.title(name))} was not run on {count(cases, 'case')}: {_safe(why)}.</li>"
        for name in report.names
        for why, cases in report.not_run(name).items()
    ]
    return "\n".join(["<ul>", *items, "</ul>"]) if items else ""


def _finding(finding: Finding, report: Run) -> str:
    picture = picture_of(finding)
    has_answer = not isinstance(finding.claimed, list) and picture.result.status == "decided"
    parts = [
        f"<section><h3>{_safe(heading(finding, report.solvers))}</h3>",
        f"<p>{_safe(finding.place)}: {_safe(finding.reason)}.</p>",
        f"<p>{answer_lead(finding, picture)}:</p>" if has_answer else "",
        f'<div class="wide">{draw(picture, ZOOM)}</div>',
    ]
    for role, tree in (("pattern", finding.instance.pattern), ("host", finding.instance.host)):
        parts.append(f"<p>The {role}, {count(len(tree), 'node')}:</p>")
        parts += (f'<pre class="copy">{_safe(text)}</pre>' for text in _texts(tree))
    for title, text in (("Standard error", finding.stderr), ("Replay", finding.replay)):
        if text:
            parts.append(f"<p>{title}:</p><pre>{_safe(text)}</pre>")
    return "\n".join([*parts, "</section>"])


def _texts(tree: Tree) -> list[str]:
    """The tree as texts to copy: Newick if that can hold it, then JSON with its numbering."""
    if len(tree) > MOST_COPIED:
        return ["(too large to show: see the saved file)"]
    texts = [json.dumps(tree.to_json())]
    with suppress(InputError, InputWarning), warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        newick = format_tree(tree, "newick").strip()
        if newick.isprintable():
            texts.insert(0, newick)
    return texts


def _table(rows: Rows) -> str:
    lines = []
    for number, row in enumerate(rows):
        tag = "td" if number else "th"
        cells = (f"{cell:,}" if type(cell) is int else _safe(str(cell)) for cell in row)
        marks = (
            ' class="wrong"' if number and cell and column == WRONG else ""
            for column, cell in zip(rows[0], row, strict=True)
        )
        shown = (f"<{tag}{mark}>{cell}</{tag}>" for mark, cell in zip(marks, cells, strict=True))
        lines.append(f"<tr>{''.join(shown)}</tr>")
    return "\n".join(["<table>", *lines, "</table>"]) if rows else ""


def _safe(text: str) -> str:
    return escape(printable_lines(text))
