"""The kernel confirms whatever the checker certifies."""

import csv
import json
from contextlib import closing

import pytest
from samples import ask, decorated, path, star
from support import PROJECT, PUBLIC_DATA, needs_kernel, needs_public_data

import treecheck as tc
from treecheck.kernel.process import Kernel

pytestmark = needs_kernel


def test_the_corpus():
    report = tc.check(engines="fast,reference", kernel=True, jobs=1).to_json()
    assert report["findings"] == []
    assert report["kernel"] == {"verified": report["cases"], "left_out": 0}


def test_every_variant_and_every_kind_of_step():
    kinds = set()
    with closing(Kernel()) as kernel:
        for seed in range(600):
            case = decorated(seed, 14)
            for options in ({"engine": "reference"}, {}, {"table": True}):
                result = tc.solve(case, **options)
                if result.certified:
                    assert kernel.confirms(case, result.certificate, 60), (seed, options)
                    kinds |= {step[0] for step in result.certificate["steps"] or ()}
    # The stored certificates have an `only` step.
    assert kinds >= {"hall", "bound", "distinct", "table"}


@pytest.mark.parametrize(
    "proof", sorted(PROJECT.glob("tests/stored/*/*.proof")), ids=lambda path: path.stem
)
def test_stored_certificates(proof):
    (case,) = tc.read_all(proof.with_suffix(".json"))
    verdict = tc.verify(case, json.loads(proof.read_text()), kernel=True)
    assert (verdict.valid, verdict.verified) == (True, True)


@pytest.mark.parametrize(
    "case",
    [
        tc.Instance(path(20_000), path(20_001)),
        ask(star("()", 3000), star("", 9000, *["()"] * 2999), "common", "unrooted"),
    ],
    ids=["deep", "wide"],
)
def test_extreme_shapes(case):
    assert tc.solve(case, kernel=True).verified


@needs_public_data
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("number", range(16))
def test_real_pairs(number):
    lines = (PUBLIC_DATA / "pairs.tsv").read_text().splitlines()
    row = list(csv.DictReader(lines, delimiter="\t"))[number]
    trees = [tc.read(PUBLIC_DATA / row[role], tree=0) for role in ("pattern", "host")]
    for problem, column in (("embed", "embeds"), ("common", "common")):
        result = tc.solve(*trees, problem=problem, mode=row["mode"], kernel=True)
        assert (result.answer, result.verified) == (json.loads(row[column]), True)
