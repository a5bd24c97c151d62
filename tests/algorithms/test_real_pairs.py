import csv
from functools import cache

import pytest
from support import PUBLIC_DATA, needs_public_data

import treecheck as tc

pytestmark = [needs_public_data, pytest.mark.filterwarnings("ignore::treecheck.InputWarning")]
ROWS = 16


@cache
def tree(name):
    return tc.read(PUBLIC_DATA / name, tree=0)


def pair(number):
    rows = list(
        csv.DictReader((PUBLIC_DATA / "pairs.tsv").read_text().splitlines(), delimiter="\t")
    )
    assert len(rows) == ROWS
    row = rows[number]
    return row, tc.Instance(tree(row["pattern"]), tree(row["host"]), mode=row["mode"])


@pytest.mark.parametrize("number", range(ROWS))
def test_expected_values_with_certificates(number):
    row, instance = pair(number)
    for engine in ("reference", "fast"):
        result = tc.solve(instance, engine=engine)
        assert (result.answer, result.certified) == (row["embeds"] == "true", True)
    result = tc.solve(instance, problem="common")
    assert (result.answer, result.certified) == (int(row["common"]), True)


@pytest.mark.parametrize("engine", ["sat", "cpsat", "ilp"])
@pytest.mark.parametrize("number", range(6))
def test_the_oracles_confirm_the_small_patterns(number, engine):
    row, instance = pair(number)
    assert row["pattern"] in ("newick/genetree.nhx", "newick/horses.tree")
    assert tc.solve(instance, engine=engine).answer is (row["embeds"] == "true")


@pytest.mark.parametrize("number", range(6))
def test_an_oracle_confirms_common_on_the_small_patterns(number):
    row, instance = pair(number)
    assert tc.solve(instance, problem="common", engine="ilp").answer == int(row["common"])
