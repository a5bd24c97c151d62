"""Inputs from public bug reports, and public hierarchies, with the right values."""

import csv
import json
import shlex
import warnings

import pytest
from support import PUBLIC_DATA, needs_public_data

import treecheck as tc

pytestmark = needs_public_data
#: Where the data allows a refusal in place of the tree and we do refuse, with part of the message.
REFUSED = {
    "teile.csv": "--parent-column Stufe), or as the lines of an outline",
    "lineages.txt": "--path-columns 1,2,3",
    "small.tgf": "Trivial Graph Format",
}


def lines(name):
    return (PUBLIC_DATA / name).read_text("utf-8").splitlines() if PUBLIC_DATA.is_dir() else []


def keywords(words):
    return {
        key[2:].replace("-", "_"): value for key, value in zip(words[::2], words[1::2], strict=True)
    }


def shown(tree):
    return {*tree.labels, *map(str, tree.names or ())}


@pytest.mark.parametrize(
    "case",
    list(map(json.loads, lines("reported.jsonl") + lines("misread.jsonl"))),
    ids=lambda c: c["file"],
)
def test_reported(case, tmp_path):
    file = tmp_path / case["file"]
    file.write_text(case["text"], case.get("encoding", "utf-8"))
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            trees = tc.read_all(file, **keywords(case.get("options", [])))
        except tc.InputError as error:
            trees, refusal = [], str(error)
    said = " ".join(str(warning.message) for warning in caught)
    if case["file"] in REFUSED:
        assert (trees, "refused" in case["also"]) == ([], True)
        assert REFUSED[case["file"]] in refusal
        return
    if "error" in case:
        assert not trees
        assert (case["error"] if "kind" in case else "network") in refusal
        return
    tree = trees[case.get("index", 0)]
    assert [len(tree), tree.leaves, tree.height] == case["shape"]
    assert "index" in case or len(trees) == case.get("trees", 1)
    assert set(case.get("shows", ())) <= shown(tree)
    assert not set(case.get("never", ())) & shown(tree)
    if "root" in case:
        assert case["root"] in (tree.labels[tree.root], tree.names and str(tree.names[tree.root]))
    assert caught or "warning" not in case
    assert "kind" not in case or case.get("warning", "") in said


@pytest.mark.filterwarnings("ignore::treecheck.InputWarning")
@pytest.mark.parametrize(
    "row",
    list(csv.DictReader(lines("hierarchies/expected.tsv"), delimiter="\t", quoting=csv.QUOTE_NONE)),
    ids=lambda row: f"{row['file']}-{row['tree_index']}",
)
def test_hierarchies(row):
    options = keywords(shlex.split(row["options"]))
    tree = tc.read(
        PUBLIC_DATA / "hierarchies" / row["file"], tree=int(row["tree_index"]), **options
    )
    assert [len(tree), tree.leaves, tree.height] == [
        int(row[k]) for k in ("nodes", "leaves", "height")
    ]
    text = "\n".join(shown(tree))
    assert [label for label in json.loads(row["some_labels"]) if label not in text] == []
