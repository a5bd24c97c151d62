"""Real files from other projects, against the numbers that other readers gave."""

import csv
import json
import warnings
from collections import defaultdict

import pytest
from pysat.solvers import Solver
from support import PUBLIC_DATA, needs_public_data

from treecheck.formats.formulas.dimacs import read_cnf
from treecheck.formats.trees import ReadOptions, read_tree, read_trees
from treecheck.model import InputError

pytestmark = needs_public_data

# The files that hold text which is no tree.
WITH_STRAY_TEXT = {
    "newick/mrbayes.nwk",
    "newick/species.tree",
    "newick/test.new",
    "bracket/parser_labels_test_data.txt",
    "bracket/ted_test_data.txt",
}


def lines(name):
    path = PUBLIC_DATA / name
    return path.read_text(encoding="utf-8").splitlines() if path.exists() else []


def expected_by_file():
    rows = defaultdict(list)
    for row in csv.DictReader(lines("expected.tsv"), delimiter="\t"):
        rows[row["file"]].append(row)
    return rows


def satisfiable(cnf):
    with Solver(name="glucose4") as solver:
        for clause in cnf.clauses:
            solver.add_clause(list(clause))
        return solver.solve()


@pytest.mark.parametrize("name", expected_by_file())
def test_expected_shapes(name):
    rows = expected_by_file()[name]
    options = ReadOptions(root="n0" if name.endswith("g.12.66.graphml") else None)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        trees = read_trees(PUBLIC_DATA / name, options)
    assert ["skipped" in str(w.message) for w in caught] == [True] * (name in WITH_STRAY_TEXT)
    assert len(trees) == int(rows[-1]["tree_index"]) + 1
    for row in rows:
        tree = trees[int(row["tree_index"])]
        wanted = tuple(int(row[key]) for key in ("nodes", "leaves", "height"))
        assert (len(tree), tree.leaves, tree.height) == wanted


@pytest.mark.filterwarnings("ignore::treecheck.model.InputWarning")
@pytest.mark.parametrize("name", expected_by_file())
def test_content_alone_gives_the_same_trees(name, tmp_path):
    (tmp_path / "data").write_bytes((PUBLIC_DATA / name).read_bytes())
    assert read_trees(tmp_path / "data") == read_trees(PUBLIC_DATA / name)


def test_old_graphml_is_rooted_by_its_edges():
    tree = read_tree(PUBLIC_DATA / "graphml/g.12.66.graphml")
    assert (tree.names[tree.root], tree.root_assumed) == ("n10", False)


@pytest.mark.parametrize("row", list(csv.DictReader(lines("cnf_expected.tsv"), delimiter="\t")))
def test_expected_formulas(row):
    cnf = read_cnf(PUBLIC_DATA / row["file"])
    assert (cnf.variables, len(cnf.clauses)) == (int(row["variables"]), int(row["clauses"]))
    assert satisfiable(cnf) == json.loads(row["satisfiable"])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", [json.loads(line) for line in lines("typed.jsonl")])
def test_typed_input(case, tmp_path):
    path = tmp_path / case["file"]
    path.write_bytes(case["text"].encode())
    if "satisfiable" in case:
        assert satisfiable(read_cnf(path)) == case["satisfiable"]
    elif "error" in case:
        with pytest.raises(InputError) as error:
            read_tree(path)
        for part in case["error"].split(", "):
            assert part in str(error.value)
    else:
        tree = read_tree(path)
        assert len(tree) == case["nodes"]
        assert list(tree.labels) == case.get("labels", list(tree.labels))
