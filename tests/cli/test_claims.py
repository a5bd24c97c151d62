import json
import sys
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from treecheck.algorithms.randomized.strategy import ternary_record
from treecheck.claims import growth
from treecheck.claims.claim import Claim, Outcome
from treecheck.claims.game.exact import upper_bound
from treecheck.claims.table import CLAIMS
from treecheck.cli.main import main


@pytest.fixture
def claims(capsys):
    def run(*words, status=0):
        assert main(["claims", *map(str, words)]) == status
        printed = capsys.readouterr()
        return printed.err if status == 2 else printed.out

    return run


def test_text_shows_the_counterexample_and_the_repair(claims):
    text = claims("binary-closed-form", "seth")
    assert "binary-closed-form (Theorem 10, proof): holds after repair" in text
    assert "counterexample: T_no(1) = 3" in text
    assert "repair: 1.109 was rounded down" in text
    assert text.endswith("holds: 0, holds after repair: 1, fails: 0, not checkable: 1\n")


def test_json_and_thorough(claims):
    (row,) = json.loads(claims("general-subquadratic", "--json", "--thorough"))["claims"]
    assert (row["verdict"], row["range"]) == ("holds after repair", "d <= 1000")


def test_a_failed_claim_is_a_finding(claims, monkeypatch):
    monkeypatch.setitem(CLAIMS, "false", Claim("false", "", "", "", lambda _: Outcome("", "1 > 2")))
    assert "counterexample: 1 > 2" in claims("false", status=1)


def test_list(claims):
    assert [line.split()[0] for line in claims("--list").splitlines()] == list(CLAIMS)


def test_the_strategy_is_the_engines(claims):
    assert json.loads(claims("--strategy", 3)) == {"degree": 3, "mix": ternary_record()["mix"]}


def test_derive_saves_what_it_verified(claims, tmp_path):
    assert "base at most 2.8431" in claims("--derive", 2, "--out", tmp_path / "s.json")
    upper = Fraction(json.loads(claims("--derive", 2, "--json"))["upper"])
    assert upper_bound(json.loads((tmp_path / "s.json").read_text())) == upper


def test_the_plot_shows_measurements_and_bounds(claims, tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    real = growth.measure
    monkeypatch.setattr(growth, "measure", lambda *a: real(*a[:3], a[3][:3], 30, a[5]))
    monkeypatch.setattr(growth, "TOLERANCE", 0.1)
    rows = json.loads(claims("seth", "--plot", tmp_path / "q.svg", "--json"))["claims"][1:]
    text = (tmp_path / "q.svg").read_text(encoding="utf-8")
    assert ElementTree.fromstring(text).tag.endswith("svg")
    assert [row["name"] for row in rows] == ["binary-growth", "ternary-growth"]
    assert all(f"fit {row['data']['fitted']:.3f}" in text for row in rows)
    assert "ours" in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["lemma-99"], "unknown claim 'lemma-99'"),
        (["--plot", "q.txt"], "must end in .svg"),
        (["--plot", "q.svg"], "needs matplotlib"),
        (["--out", "x"], "--out goes with --derive"),
        (["seth", "--strategy", 3], "take no claims"),
    ],
)
def test_bad_usage_is_refused_before_any_work(claims, monkeypatch, words, message):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert message in claims(*words, status=2)
