"""The mutation benchmark's own parts. `make bench-mutation` runs it whole."""

import sys

import pytest
from support import PROJECT

sys.path.insert(0, str(PROJECT))
from benchmarks.mutation.__main__ import PROBLEMS, cases, equivalents, fate, source_of
from benchmarks.mutation.mutator import mutants


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_subject_is_right_and_its_listed_mutants_exist(problem):
    source = source_of(problem)
    assert fate(source, cases(problem, 0, 40)) is None
    assert set(equivalents(problem)) < {name for name, _ in mutants(source)}


@pytest.mark.parametrize(
    ("body", "failure"),
    [("return True", "wrong answer"), ("return 1 / 0", "exception"), ("while 1: pass", "endless")],
)
def test_each_way_to_fail_is_told_apart(body, failure):
    assert fate(f"def solve(case):\n    {body}", cases("embed", 0, 40)) == failure
