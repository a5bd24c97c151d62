import json

import pytest

from treecheck.cli.main import main
from treecheck.model import Instance


@pytest.fixture
def generate(capsys):
    def run(words):
        assert main(["generate", *words.split(), "--cases", "40", "--max-nodes", "20"]) == 0
        lines = capsys.readouterr().out.splitlines()
        return [Instance.from_json(json.loads(line)) for line in lines]

    return run


def test_only_basic_cases_come_unasked(generate):
    assert all(case.basic for case in generate("all") + generate("twins --mode unrooted"))


def test_options_reach_the_other_variants_and_the_keys(generate):
    cases = generate("all --problem count --labels regex --features edge-labels,closed")
    assert {(case.problem, case.labels) for case in cases} == {("count", "regex")}
    assert len({case.features for case in cases}) == 4


def test_naming_a_family_asks_for_what_it_needs(generate):
    assert {case.problem for case in generate("isomers")} == {"isomorphic"}
    assert {case.labels for case in generate("expressions")} == {"regex"}
    assert {case.features for case in generate("closed")} == {("closed",)}


def test_an_unknown_feature_is_bad_usage(capsys):
    assert main(["generate", "all", "--features", "open"]) == 2
    assert "unknown feature 'open'" in capsys.readouterr().err
