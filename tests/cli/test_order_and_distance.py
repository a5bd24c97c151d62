"""Order, descendants and distance at the command line."""

import json
from xml.etree import ElementTree

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver
from pyscipopt import Model
from samples import with_order_or_skips

import treecheck as tc
from treecheck.cli.main import main
from treecheck.model import Options
from treecheck.oracles.export import export

TREES = "{r{a}{x{b}{c}}}", "{r{z}{b}{c}{d}}"


def test_a_distance_is_printed_as_its_edits_and_drawn(capsys, tmp_path):
    picture = tmp_path / "edits.svg"
    assert (
        main(["solve", *TREES, "--problem", "distance", "--ordered", "--draw", str(picture)]) == 0
    )
    out = capsys.readouterr().out
    assert out.startswith("3: the edit distance from the pattern to the host, in order")
    assert "rename a#1 to z#1\ndelete x#2\ninsert d#4\n" in out
    assert "Engine fast" in out
    assert "certified by the checker" in out
    words = {node.text for node in ElementTree.parse(picture).iter()}
    assert {"deleted", "inserted", "renamed"} <= words


def test_json_has_the_question_and_the_edits(capsys):
    assert main(["solve", *TREES, "--problem", "distance", "--costs", "2,3,9", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["engine"], result["answer"], result["labels"]) == ("ilp", 10, "exact")
    assert sum(edit["cost"] for edit in result["edits"]) == 10


def test_a_time_out_shows_what_is_known(capsys):
    assert main(["solve", *TREES, "--problem", "distance", "--ordered", "--timeout", "1e-9"]) == 3
    assert "timeout: the distance is from " in capsys.readouterr().out


def test_uncompared_edge_labels_are_announced(capsys):
    assert main(["solve", "(r x: (a))", "(a)r;", "--problem", "distance", "--ordered"]) == 0
    out = capsys.readouterr().out
    assert out.startswith("0:")
    assert "Edge labels were not compared" in out


def test_an_ordered_no_is_explained(capsys):
    assert main(["solve", "(a,b);", "(b,a);", "--labels", "exact", "--ordered"]) == 0
    assert "1 child (b#2) has no place to go right of a#2" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("key", "complaint"),
    [
        ({"ordered": 1}, "ordered: must be True or False"),
        ({"problem": "distance", "costs": {"delete": -1}}, "costs: delete: must be at least 0"),
        (
            {"problem": "distance", "costs": {"rename": 0.1234567}},
            "costs: rename: 0.1234567 has more than 6",
        ),
        ({"problem": "distance", "costs": {"remove": 1}}, "costs: unknown key"),
        ({"costs": {"delete": 1}}, "--costs is not defined with --problem embed"),
        ({"pattern": {"parents": [-1, 0], "descendants": [0]}}, "node 0 is the root"),
        ({"pattern": {"parents": [-1, 0], "descendants": [2]}}, r"descendants\[0\]: 2 is not"),
    ],
)
def test_a_bad_key_is_named(key, complaint):
    with pytest.raises(tc.InputError, match=complaint):
        tc.Instance.from_json({"pattern": {"parents": [-1]}, "host": {"parents": [-1]}} | key)


def test_the_third_format_is_written_only_when_needed():
    plain = tc.Instance(tc.Tree([-1], descendants=[]), tc.Tree([-1]), ordered=False).to_json()
    assert (plain["format"], "ordered" in plain, "costs" in plain) == ("treecheck/1", False, False)
    for case in (with_order_or_skips(seed, 5) for seed in range(30)):
        assert (case.format, tc.Instance.from_json(case.to_json())) == ("treecheck/3", case)


@pytest.mark.parametrize(
    ("text", "descendants", "edges"),
    [
        ("(a ... (b) (c) ...(d))", (1, 3), None),
        ("(a ... x: (b) ...y: (c))", (1, 2), ("", "x", "y")),
        ("(... ...: (b) ...|x: (...))", (), ("", r"\.\.\.", r"\.\.\.|x")),
    ],
)
def test_three_dots_in_a_query(text, descendants, edges):
    query = tc.read(text, format="query")
    assert (query.descendants, query.edge_labels) == (descendants, edges)


def test_search_certifies_order_and_descendants(capsys):
    host = "((b,a)r,(a,b)r)r;"
    assert main(["search", "(r (a) (b))", host, "--ordered", "--certify", "--engine", "all"]) == 0
    assert capsys.readouterr().out.count("\n") == 1
    assert main(["search", "(r ... (a))", host, "--certify"]) == 0
    assert main(["search", "(r ... )", host]) == 2
    assert "expected a child after '...'" in capsys.readouterr().err


def test_outside_solvers_get_the_answer_from_an_export(tmp_path):
    for case in (with_order_or_skips(seed, 5) for seed in range(60) if seed % 5 in (0, 1, 4)):
        right = tc.solve(case, engine="brute").answer
        if max(case.costs) > 100:
            continue
        (tmp_path / "model.lp").write_text(text := export(case, "lp", Options()).text)
        model = Model()
        model.hideOutput()
        model.readProblem(str(tmp_path / "model.lp"))
        model.optimize()
        if case.problem == "embed":
            formula = CNF(from_string=export(case, "cnf", Options()).text)
            assert (
                Solver(bootstrap_with=formula).solve() == right == (model.getStatus() == "optimal")
            )
        elif case.problem == "common":
            assert round(model.getObjVal()) == right
        else:
            assert f"The answer is {right + round(model.getObjVal())} minus" in text
            for limit in (right, right - 1):
                formula = CNF(from_string=export(case, "cnf", Options(), at_most=limit).text)
                assert Solver(bootstrap_with=formula).solve() == (limit == right)
            with RC2(WCNF(from_string=(text := export(case, "wcnf", Options()).text))) as maxsat:
                maxsat.compute()
                assert f"The answer is {right - maxsat.cost} plus" in text


def test_verify_can_refuse_a_certificate_about_ordered_trees(tmp_path, capsys):
    trees, proof = ["(a,b);", "(b,a);"], str(tmp_path / "proof.json")
    assert main(["solve", *trees, "--labels=exact", "--ordered", "--certificate", proof]) == 0
    assert main(["verify", *trees, proof]) == 0
    assert "valid: the answer is no (embed root exact ordered)" in capsys.readouterr().out
    assert main(["verify", *trees, proof, "--no-ordered"]) == 1
    assert "about embed root exact ordered, not embed root exact" in capsys.readouterr().out
    assert tc.verify(*trees, proof).question["ordered"] is True
    refused = tc.verify(*trees, proof, ordered=False)
    assert (refused.valid, refused.question["ordered"]) == (False, False)
