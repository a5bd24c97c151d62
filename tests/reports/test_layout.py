"""No text of a picture overlaps another, or a line: by our own measure, and in a browser."""

import json
import re
from html import unescape
from itertools import combinations, pairwise
from random import Random
from xml.etree import ElementTree

from samples import path, random_tree
from support import PROJECT, browse, needs_browser

import treecheck as tc
from treecheck.reports.layout import WIDEST, text_width

SVG = "{http://www.w3.org/2000/svg}"
NAMES = [
    "",
    "i",
    "Homo sapiens",
    "WWWWMMMM",
    "木の根と枝",
    "Vice President, Ops & Finance",
    "x" * 70,
]
MEASURE = """<script>
const boxes = svg => [...svg.querySelectorAll("text")].map(t => t.getBoundingClientRect())
  .map(r => [r.left, r.top, r.right, r.bottom]);
document.body.textContent = JSON.stringify([...document.querySelectorAll("svg")].map(boxes));
</script>"""


def pictures(number):
    for rng in map(Random, range(number)):
        trees = [random_tree(rng, rng.randint(1, most), NAMES) for most in (12, 90)]
        if rng.random() < 0.5:
            trees = [
                tree.but(edge_labels=[rng.choice(NAMES[:5]) * (p >= 0) for p in tree.parents])
                for tree in trees
            ]
        problem, rule = rng.choice(["embed", "common"]), rng.choice(["ignore", "wildcard"])
        yield tc.solve(*trees, problem=problem, mode="unrooted", labels=rule).svg()


def overlaps(one, other):
    return all(one[i] < other[i + 2] - 0.5 and other[i] < one[i + 2] - 0.5 for i in (0, 1))


def text_box(text):
    size, x, y = (float(text.get(key, 12)) for key in ("font-size", "x", "y"))
    width = text_width("".join(text.itertext()), size)
    x -= width / 2 * (text.get("text-anchor") == "middle")
    return x, y - size, x + width, y + size / 4


def segments(line):
    for part in line.get("d").split("M")[1:]:
        x, y, *moves = re.findall(r"[HVh]?[-\d.]+", part)
        points = [(float(x), float(y))]
        for move in moves:
            (x, y), by = points[-1], float(move[1:])
            points.append({"H": (by, y), "V": (x, by), "h": (x + by, y)}[move[0]])
        for (a, b), (c, d) in pairwise(points):
            yield min(a, c) - 1, min(b, d) - 1, max(a, c) + 1, max(b, d) + 1


def test_texts_keep_clear_of_each_other_and_of_the_lines():
    assert overlaps((0, 0, 5, 5), (3, 3, 9, 9))
    for picture in pictures(60):
        for tree in ElementTree.fromstring(picture).iter(f"{SVG}g"):
            texts = list(tree.iter(f"{SVG}text"))
            assert not any(overlaps(*pair) for pair in combinations(map(text_box, texts), 2))
            words = [text_box(text) for text in texts if text.get("fill") != "#fff"]
            lines = [part for line in tree.iter(f"{SVG}path") for part in segments(line)]
            assert not any(overlaps(word, line) for word in words for line in lines)


@needs_browser
def test_no_two_texts_overlap_in_a_browser(tmp_path):
    page = tmp_path / "pictures.html"
    page.write_text(f"<meta charset=utf-8><body>{''.join(pictures(20))}{MEASURE}", "utf-8")
    measured = json.loads(unescape(re.search(r"<body>(.*)</body>", browse(page), re.S)[1]))
    assert len(measured) == 20
    for boxes in measured:
        assert not any(overlaps(*pair) for pair in combinations(boxes, 2))


def test_depth_takes_no_width_and_partners_share_a_letter():
    deep = ElementTree.fromstring(tc.solve(path(250), path(260)).svg())
    assert int(deep.get("width")) < WIDEST
    words = tc.read(PROJECT / "examples/sentences.conllu", tree=0)
    drawn = ElementTree.fromstring(tc.solve("(NOUN)VERB;", words, labels="exact").svg())
    pattern, host = (
        ["".join(t.itertext()) for t in g.iter(f"{SVG}text")] for g in drawn.iter(f"{SVG}g")
    )
    assert pattern == ["A", "VERB", "B", "NOUN"]
    assert host[host.index("A") + 1] == "chased VERB"
