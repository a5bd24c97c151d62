"""A pattern with a query's own marks is a query, to every command that takes a pattern."""

import json

import pytest
from support import PROJECT

import treecheck as tc
from treecheck.cli.main import main

BANK = str(PROJECT / "examples/sentences.conllu")
pytestmark = pytest.mark.filterwarnings("ignore::treecheck.InputWarning")


@pytest.mark.parametrize(
    ("query", "answer", "announced"),
    [
        ("(VREB obj: (NOSUCH))", False, False),
        ("(VERB obj: (NOUN))", True, False),
        ("(_ (/NOSUCH.*/))", False, False),
        ("(VREB|NOSUCH (NOUN))", False, True),
        ("(VERB (NOSUCH !))", False, True),
    ],
)
@pytest.mark.parametrize("in_a_file", [False, True])
def test_solve(query, answer, announced, in_a_file, tmp_path, capsys):
    if in_a_file:
        (tmp_path / "pattern").write_text(query)
        query = str(tmp_path / "pattern")
    proof = str(tmp_path / "proof")
    assert main(["solve", query, BANK, "--json", "--certificate", proof]) == 0
    printed = capsys.readouterr()
    result = json.loads(printed.out)
    assert (result["answer"], result["labels"]) == (answer, "regex")
    assert ("read as a query" in printed.err) == announced
    assert main(["verify", query, BANK, proof]) == 0
    assert tc.solve(query, BANK).answer is answer
    assert bool(tc.places(query, BANK)) == bool(list(tc.mappings(query, BANK))) == answer


def test_other_patterns_and_every_host_are_read_as_before(capsys):
    assert tc.solve("(a (b) c)", "(x y (. !))").instance.labels == "ignore"
    assert tc.solve("(a|b,_c);", "(,);").instance.pattern.labels == ("", "a|b", "_c")
    assert main(["solve", "(a !)", "(a !)", "--pattern-format", "sexpr", "--labels", "exact"]) == 0
    assert capsys.readouterr().out.startswith("yes")


def test_a_mistyped_query_is_refused_and_not_read_as_something_else():
    with pytest.raises(tc.InputError, match="expected"):
        tc.solve("(VERB obj: (NOUN) ADJ)", BANK)
