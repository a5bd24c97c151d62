import io
from pathlib import Path
from xml.etree import ElementTree

import pytest
from samples import BASIC_VARIANTS, ask, path, random_instances
from support import browse, needs_browser

import treecheck as tc
from treecheck.reports.html import report_page
from treecheck.reports.junit import junit_xml
from treecheck.reports.picture import Picture
from treecheck.reports.run import report_lines
from treecheck.reports.terminal import Style, draw_trees

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = "<script>x()</script>"
PLANTED = Path(__file__).parent.parent / "harness" / "planted.py"


def picture(instance, engine="fast"):
    return Picture(instance, tc.solve(instance, engine=engine))


def below(tree, top, without):
    nodes, parents = [top], [-1]
    for index, node in enumerate(nodes):
        for other in tree.neighbours(node):
            if other != without and other not in nodes:
                nodes.append(other)
                parents.append(index)
    return tc.Tree(parents, [tree.labels[node] for node in nodes])


@pytest.mark.parametrize("engine", ["fast", "reference"])
def test_every_obstruction_is_true(engine):
    seen = 0
    for instance in random_instances(600, 7, BASIC_VARIANTS[:9]):
        for u, v, crowd, places, around, _ in picture(instance, engine).obstructions:
            if not crowd:
                assert instance.pattern.labels[u] != instance.host.labels[v]
                continue
            seen += 1
            assert len(crowd) > len(places)
            for child in crowd:
                for other in set(around) - set(places):
                    pair = below(instance.pattern, child, u), below(instance.host, other, v)
                    assert tc.solve(*pair, labels=instance.labels, engine="brute").answer is False
    assert seen > 150


def test_the_terminal_drawing():
    drawn = picture(ask("(a)r", "(b,a)r", "embed", "root", "exact"))
    assert draw_trees(drawn, Style()) == [
        "pattern         host",
        "r#0 → r#0       r#0 ← r#0",
        "└─ a#1 → a#2    ├─ b#1",
        "                └─ a#2 ← a#1",
    ]
    assert "".join(draw_trees(drawn, Style(unicode=False))).isascii()
    assert "\x1b[32m" in "".join(draw_trees(drawn, Style(colour=True)))


def test_narrow_terminals_and_large_trees():
    deep = picture(tc.Instance(path(30), path(35)))
    assert max(map(len, draw_trees(deep, Style(width=24)))) <= 24
    summary = draw_trees(picture(tc.Instance(path(500), path(600))), Style())
    assert (len(summary), "492 more pairs" in summary[-1]) == (10, True)


def test_colour_needs_a_terminal_and_no_veto(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "70")
    monkeypatch.delenv("NO_COLOR", raising=False)
    stream = io.StringIO()
    assert not Style.of(stream).colour
    stream.isatty = lambda: True
    assert Style.of(stream) == Style(70, colour=True)
    monkeypatch.setenv("NO_COLOR", "1")
    assert not Style.of(stream).colour


def test_svg_folds_a_large_host_and_marks_the_obstruction():
    host = tc.Tree([-1, *((node - 1) // 2 for node in range(1, 5000)), 4000, 4000, 4000])
    drawing = ElementTree.fromstring(tc.solve("(,,);", host, mode="anywhere").svg())
    folds = [t.text for t in drawing.iter(f"{SVG}tspan") if (t.text or "").startswith("+")]
    circles = len(list(drawing.iter(f"{SVG}g"))[1].findall(f"{SVG}circle"))
    assert circles < 10
    assert circles + sum(int(fold.split()[0].replace(",", "")) for fold in folds) == len(host)
    assert "needs a place" in tc.solve("(,,);", "(,);").svg()


@pytest.fixture(scope="module")
def hostile_report():
    tree = tc.Tree([-1, 0, 0, 0], [HOSTILE, "]]>&\"'", "\x00\x1b[2J\n", "\ud800\uffff"])
    instance = tc.Instance(tree, tree, labels="exact", name=HOSTILE)
    return tc.check(instance, solver=f"{PLANTED}:raises", jobs=1)


def test_labels_stay_text(hostile_report):
    drawing = ElementTree.fromstring(tc.solve(hostile_report.findings[0].instance).svg().encode())
    assert any((text.text or "").startswith("<script>") for text in drawing.iter(f"{SVG}text"))
    assert "<script" not in report_page(hostile_report) + hostile_report._repr_html_()
    assert ElementTree.fromstring(junit_xml(hostile_report).encode()).get("failures") == "1"
    assert all(line.isprintable() for line in report_lines(hostile_report, Style()))


@needs_browser
def test_the_page_in_a_browser(hostile_report, tmp_path):
    page = tmp_path / "report.html"
    page.write_text(report_page(hostile_report), encoding="utf-8")
    dom = browse(page)
    for expected in (
        "FAILED with 1 finding",
        "<td>reference</td>",
        "<svg",
        "treecheck check",
        "&lt;script&gt;",
    ):
        assert expected in dom
    assert not any(sign in dom for sign in ("<script", "src=", "href="))
