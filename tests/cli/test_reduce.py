import json

import pytest
from support import treecheck

from treecheck.claims.cases import decide
from treecheck.formats.instances import read_instances

VECTORS = "110\n101\n\n111\n010\n"


def test_a_formula_goes_to_trees_and_back(tmp_path):
    (tmp_path / "f.cnf").write_text("p cnf 3 3\n1 0\n-2 0\n2 3 0\n")
    assert treecheck("reduce", "cnf", "f.cnf", "--out", "trees", cwd=tmp_path).returncode == 0
    solved = treecheck("solve", tmp_path / "trees" / "f-bounded.json")
    assert "satisfying assignment: 1 -2 3" in solved.stdout


def test_common_writes_a_file_and_a_threshold_for_each_part(tmp_path):
    (tmp_path / "v.json").write_text('{"a": [[1, 0], [1, 1]], "b": [[0, 1]]}')
    words = ["--construction", "common", "--degree", 3, "--json"]
    done = treecheck("reduce", "ov", "v.json", *words, cwd=tmp_path)
    rows = list(map(json.loads, done.stdout.splitlines()))
    assert [row["file"] for row in rows] == ["v-common-1.json", "v-common-2.json"]
    instances = [read_instances(tmp_path / row["file"])[0] for row in rows]
    assert [i.origin["threshold"] for i in instances] == [row["threshold"] for row in rows]
    assert [decide(i).answer > i.origin["threshold"] for i in instances] == [True, False]
    assert instances[0].host.degree == 3


def test_parts_of_an_earlier_run_are_pointed_out_and_kept(tmp_path):
    (tmp_path / "stdin-common-2.json").write_text("old")
    done = treecheck("reduce", "ov", "-", "--construction", "common", input=VECTORS, cwd=tmp_path)
    assert "stdin-common-2.json: left by an earlier run" in done.stderr
    assert (tmp_path / "stdin-common-2.json").read_text() == "old"


@pytest.mark.parametrize(
    ("source", "text", "options", "message"),
    [
        ("ov", "10\n1\n\n11\n", [], "length"),
        ("ov", "12\n\n11\n", [], "input: line 1"),
        ("ov", VECTORS, ["--max-nodes", 10], "input: the bounded reduction would have up to"),
        ("ov", VECTORS, ["--degree", 1], "must be at least 2"),
        ("ov", VECTORS, ["--out", "input"], "cannot write"),
        ("cnf", "p cnf 60 1\n1 0\n", [], "--max-nodes"),
    ],
)
def test_bad_input_gets_a_message_and_no_file(tmp_path, source, text, options, message):
    (tmp_path / "input").write_text(text)
    done = treecheck("reduce", source, "input", *options, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["input"]
