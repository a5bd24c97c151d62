"""Files as each version of the formats wrote them. They must always open: never rewrite them."""

import json
from pathlib import Path

import pytest

import treecheck as tc
from treecheck.reductions import recover_witness

STORED = Path(__file__).parent / "stored"
FILES = sorted(STORED.glob("*/*.json"))


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_it_opens_whole_and_its_certificate_holds(file):
    instance = tc.read(file)
    assert instance.to_json() == json.loads(file.read_text())
    proof = file.with_suffix(".proof")
    found = tc.verify(instance, proof) if proof.exists() else tc.solve(instance)
    assert found.answer == instance.expect is not None


def test_every_kind_of_step_is_stored():
    proofs = [json.loads(file.read_text()) for file in STORED.glob("*/*.proof")]
    assert {step[0] for proof in proofs for step in proof["steps"]} == {
        *("hall", "only", "bound", "distinct", "table", "order"),
        *("room", "sweep"),
        *("forests", "strings", "corridor"),
        *("tariff", "cancel", "split", "prices"),
    }


def test_a_stored_reduction_still_gives_its_witness():
    instance = tc.read(STORED / "1" / "reduced.json")
    assert recover_witness(instance, tc.solve(instance).mapping)["pair"] == [0, 1]
