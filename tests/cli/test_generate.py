import json

import pytest

from treecheck.cli.main import main
from treecheck.formats.instances import read_instances
from treecheck.generators.cases import generate_case
from treecheck.generators.table import FAMILIES


def test_the_mix_is_the_fuzzers(capsys):
    assert main(["generate", "all", "--seed", "7", "--start", "40", "--cases", "3"]) == 0
    printed = list(map(json.loads, capsys.readouterr().out.splitlines()))
    assert printed == [generate_case(7, index).to_json() for index in (40, 41, 42)]


@pytest.mark.parametrize("out", ["cases.jsonl", "cases.jsonl.gz", "folder"])
def test_restricted_cases_are_written_and_read_back(tmp_path, out):
    words = ["--cases", "5", "--mode", "unrooted", "--max-nodes", "9", "--out", str(tmp_path / out)]
    assert main(["generate", "twins", *words]) == 0
    cases = [case for file in tmp_path.rglob("*.json*") for case in read_instances(file)]
    assert len(cases) == 5
    assert {(case.origin["family"], case.mode) for case in cases} == {("twins", "unrooted")}
    assert max(len(case.host) for case in cases) <= 9


def test_the_list_names_every_family(capsys):
    assert main(["generate", "--list"]) == 0
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert names == ["small", *FAMILIES]
    assert main(["generate", "--list", "--json"]) == 0
    assert list(json.loads(capsys.readouterr().out)) == names


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "name a family"),
        (["oak"], "unknown family 'oak'"),
        (["look-alike", "--labels", "ignore"], "labels exact or wildcard"),
        (["star", "--cases", "2", "--out", "two.json"], "holds one instance"),
    ],
)
def test_bad_usage(capsys, monkeypatch, tmp_path, words, message):
    monkeypatch.chdir(tmp_path)
    assert main(["generate", *words]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
