from collections import Counter

from samples import space_of

from treecheck.generators.bounds import Bounds
from treecheck.generators.cases import generate_case
from treecheck.generators.table import FAMILIES
from treecheck.solving.engines import run_engine

SHARED = {
    "again": lambda case: (case.pattern, case.host, case.variant),
    "same trees": lambda case: (case.pattern, case.host),
    "same pattern": lambda case: (case.pattern, len(case.host), case.variant),
    "same host": lambda case: (len(case.pattern), case.host, case.variant),
    "same sizes": lambda case: (len(case.pattern), len(case.host), case.variant),
    "same parents": lambda case: (case.pattern.parents, case.host.parents, case.variant),
    "prefix": lambda case: case.variant,
}


def test_a_sequel_shares_what_its_kind_says_and_often_has_another_answer():
    space, kinds, changed = space_of(max_nodes=20, bounds=Bounds(numbering="any")), Counter(), 0
    for index in range(7, 1600, 8):
        before, case = (generate_case(0, i, space) for i in (index - 1, index))
        kind = case.origin["kind"]
        kinds[kind] += 1
        assert SHARED[kind](before) == SHARED[kind](case)
        changed += run_engine("fast", before).answer != run_engine("fast", case).answer
    assert set(kinds) == set(SHARED)
    assert changed > kinds.total() / 2


def test_sequels_and_small_pairs_take_no_turn_from_the_families():
    mixed, named = space_of(max_nodes=12), space_of(max_nodes=12, families=tuple(FAMILIES))
    run = [generate_case(0, index, mixed).origin["family"] for index in range(160)]
    turns = [generate_case(0, index, named).origin["family"] for index in range(100)]
    assert [family for family in run if family not in ("sequel", "small")] == turns
