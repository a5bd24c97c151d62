"""Outlines, as people type them and as programs draw them."""

import pytest

import treecheck as tc
from treecheck.formats.trees import format_tree

pytestmark = pytest.mark.filterwarnings("error")

TREE = "Top(Big cat(Cub),Owl)"


@pytest.mark.parametrize(
    "text",
    [
        "Top\n  Big cat\n    Cub\n  Owl\n",
        "Top\n\tBig cat\n\t\tCub\n\n\tOwl",
        "    Top\n       Big cat\n        Cub\n       Owl\n",
        "- Top\n  - Big cat\n    * Cub\n  - Owl\n",
        "Top\n- Big cat\n  - Cub\n- Owl\n",
        "\u2022 Top\n\t\u25e6 Big cat\n\t\t\u2022 Cub\n\t\u25e6 Owl\n",
        "1. Top\n   1. Big cat\n      1) Cub\n   2. Owl\n",
        "# Top\n\n## Big cat\n- Cub\n\n## Owl\n",
        "Top\n├── Big cat\n│\xa0\xa0 └── Cub\n└── Owl\n\n2 directories, 2 files\n",
        "Top\n├─ Big cat\n│  ╰─ Cub\n╰─ Owl\n",
        "Top\n|-- Big cat\n|   +-- Cub\n`-- Owl\n",
        "Top\n+---Big cat\n|   \\---Cub\n\\---Owl\n",
        "```\nTop\n├── Big cat\n│   └── Cub\n│\n└── Owl\n```\n",
    ],
)
def test_the_same_tree(sketch, text):
    assert sketch(text, "t.txt") == TREE


def test_several_roots_are_several_trees(sketch):
    with pytest.warns(tc.InputWarning, match="several roots"):
        assert sketch("- a\n  - b\n- c\n") == "a(b) / c"


def test_a_line_between_two_levels_is_refused(refusal):
    assert refusal("a\n    b\n  c\n") == "line 3: 'c' lines up with no line above it"


@pytest.mark.parametrize("text", [" 9 10\n10 11\n", "id parent\n 1\n 2 1\n", "1 2\n 2 3\n"])
def test_an_untidy_table_is_no_outline(saved, text):
    assert tc.read(saved(text)).names


def test_indented_lines_that_are_also_edges(sketch):
    text = "my docs\n  my work\n"
    with pytest.warns(tc.InputWarning, match="give --format outline"):
        assert sketch(text) == "my(docs,work)"
    assert sketch(text, format="outline") == "my docs(my work)"
    assert sketch("All life\n  Big cats\n  Big dogs\n") == "All life(Big cats,Big dogs)"


def test_what_is_written_is_read_again():
    tree = tc.Tree([-1, 0, 1, 1, 0, 0], ["- a", "", "# b", "|-- c", "3 directories", "(d)"])
    text = format_tree(tree, "outline")
    assert text.startswith("- - a\n  -\n    - # b\n")
    assert tc.read(text) == tree
