"""The verdicts, and that a broken construction or algorithm changes them."""

from fractions import Fraction

import pytest
from support import PROJECT

from treecheck.claims import cases, gadgets, queries, recurrences
from treecheck.claims.claim import FAILS, HOLDS, REPAIRED, UNCHECKABLE, Claim, Effort, Outcome
from treecheck.claims.table import CLAIMS
from treecheck.model import Result
from treecheck.reductions import constructions, ov
from treecheck.reductions.gadgets import Builder

COUNTEREXAMPLES = {
    "path-gadget": "A = {0}, B = {0}",
    "vector-gadget-size": "14 at D = 4",
    "bounded-reduction": "A = {0}, B = {0}: the trees say no",
    "bounded-size": "nodes / ND is 14, 21, 29, 35",
    "common-reduction": "d = 3, A = {1, 1, 1}, B = {0, 1, 1}",
    "binary-diagonalization": "the product is",
    "binary-closed-form": "T_no(1) = 3",
    "binary-exponent": "2.84218",
    "ternary-diagonalization": "Q M and J Q",
    "no-case-inequality": "d = 4: 106/7 > 15",
    "general-subquadratic": "d = 3",
    "binary-calls": "T(1, 1) = 5",
    "llcs": "it returns 1, not 0",
}
# Fits need their full samples. test_families.py and the command's tests run the first two.
SLOW = ("binary-growth", "ternary-growth")


class Glance(Effort):
    """Small ranges and few samples."""

    def up_to(self, usual, thorough):
        return min(usual, 3 if usual < 100 else 30)


def verdict(name):
    return CLAIMS[name].run(Glance())["verdict"]


@pytest.mark.parametrize("name", [name for name in CLAIMS if name not in SLOW])
@pytest.mark.slow
def test_verdict(name):
    row = CLAIMS[name].run(Glance())
    if name in COUNTEREXAMPLES:
        assert row["verdict"] == REPAIRED
        assert COUNTEREXAMPLES[name] in row["counterexample"]
    else:
        unchecked = name in ("seth", "ternary-counts", "running-times")
        assert row["verdict"] == (UNCHECKABLE if unchecked else HOLDS)


def test_the_manual_names_every_claim():
    page = (PROJECT / "docs" / "paper.md").read_text(encoding="utf-8")
    assert [name for name in CLAIMS if f"`{name}`" not in page] == []


@pytest.mark.parametrize(
    ("literal", "repaired", "repair", "expected"),
    [
        (None, None, "mend", HOLDS),
        ("x", None, "mend", REPAIRED),
        ("x", None, "", FAILS),
        ("x", "y", "mend", FAILS),
        (None, "y", "mend", FAILS),
    ],
)
def test_the_verdict_follows_from_the_outcome(literal, repaired, repair, expected):
    claim = Claim("", "", "", "", lambda _: Outcome("", literal, repaired), repair)
    assert claim.run(Effort())["verdict"] == expected


def test_gadgets_without_index_bits_fail(monkeypatch):
    monkeypatch.setattr(Builder, "index_gadget", lambda self, parent, bits: self.node(parent))
    assert {verdict(name) for name in ("index-gadget", "vector-gadget", "common-gadget")} == {FAILS}


def test_a_reduction_without_the_repair_fails(monkeypatch):
    monkeypatch.setattr(constructions.bounded, "__defaults__", (0,))
    assert verdict("bounded-reduction") == FAILS


def test_a_reduction_of_unbounded_degree_fails(monkeypatch):
    monkeypatch.setattr(ov.constructions, "bounded", lambda a, b, _: constructions.simple(a, b))
    assert verdict("bounded-shape") == FAILS


def test_path_gadgets_are_too_tall(monkeypatch):
    monkeypatch.setattr(gadgets.gadgets, "shallow_gadget", gadgets.gadgets.path_gadget)
    assert verdict("vector-gadget-height") == FAILS


def test_a_binary_algorithm_without_coins_fails(monkeypatch):
    real = recurrences.binary
    monkeypatch.setattr(recurrences, "binary", lambda *_: real(0, 0))
    assert verdict("binary-recurrence") == FAILS


def test_a_bound_that_is_too_low_fails(monkeypatch):
    monkeypatch.setattr(queries, "general_bound", lambda d: d * d - Fraction(d, 3))
    monkeypatch.setattr(recurrences, "TERNARY_BASE", Fraction("6.1069"))
    assert verdict("general-queries") == verdict("ternary-eigenvalues") == FAILS


@pytest.mark.parametrize("result", [Result("sat", "timeout"), Result("sat", "decided", False)])
def test_an_oracle_that_does_not_confirm_is_no_agreement(monkeypatch, result):
    real = cases.run_engine
    monkeypatch.setattr(cases, "run_engine", lambda e, *a: result if e == "sat" else real(e, *a))
    assert verdict("edmonds-matula") == FAILS


@pytest.mark.slow
def test_padding_with_zero_vectors_fails(monkeypatch):
    real = constructions.bounded

    def padded_with_zeros(a, b, degree):
        return real(a, [*b, (0,) * len(b[0])] if len(b) < len(a) else b, degree)

    monkeypatch.setattr(constructions, "bounded", padded_with_zeros)
    assert verdict("padding") == FAILS
