"""Inputs from public bug reports, and public hierarchies, with the right values."""

import csv
import json
import shlex
import warnings

import pytest
from support import PUBLIC_DATA, needs_public_data

import treecheck as tc

pytestmark = needs_public_data


def lines(name):
    return (PUBLIC_DATA / name).read_text("utf-8").splitlines() if PUBLIC_DATA.is_dir() else []


def keywords(words):
    return {
        key[2:].replace("-", "_"): value for key, value in zip(words[::2], words[1::2], strict=True)
    }


def shown(tree):
    return {*tree.labels, *map(str, tree.names or ())}


@pytest.mark.parametrize(
    "case", list(map(json.loads, lines("reported.jsonl"))), ids=lambda c: c["file"]
)
def test_reported(case, tmp_path):
    file = tmp_path / case["file"]
    file.write_text(case["text"], case.get("encoding", "utf-8"))
    if "error" in case:
        with pytest.raises(tc.InputError, match="network"):
            tc.read_all(file)
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        trees = tc.read_all(file, **keywords(case.get("options", [])))
    tree = trees[0]
    assert [len(tree), tree.leaves, tree.height] == case["shape"]
    assert len(trees) == case.get("trees", 1)
    assert set(case.get("shows", ())) <= shown(tree)
    assert not set(case.get("never", ())) & shown(tree)
    if "root" in case:
        assert case["root"] in (tree.labels[tree.root], tree.names and str(tree.names[tree.root]))
    assert caught or "warning" not in case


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
