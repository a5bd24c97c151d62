import json
from dataclasses import replace

import pytest

from treecheck.claims.cases import decide
from treecheck.model import Instance
from treecheck.reductions import describe_witness, recover_witness, reduce_cnf, reduce_ov
from treecheck.reductions.witness import checksum

JUNK = [None, True, -1, 0, 1, 10**30, 1.5, "", "0", "x", [], [[]], [0, 0], {}, {"a": 1}]
WITNESS = {"pair": [1, 0], "a": [0, 1], "b": [1, 0], "assignment": [1, -2]}


@pytest.fixture(scope="module")
def solved():
    (instance,) = reduce_cnf(2, [[1], [-2]])
    return Instance.from_json(json.loads(json.dumps(instance.to_json()))), decide(instance).mapping


def damaged(value):
    """Copies of a JSON value with one part replaced or removed."""
    yield from JUNK
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            copy = value.copy()
            del copy[key]
            yield copy
            for part in damaged(value[key]):
                copy = value.copy()
                copy[key] = part
                yield copy


def test_the_witness_survives_json(solved):
    assert json.loads(json.dumps(recover_witness(*solved))) == WITNESS
    assert describe_witness(WITNESS) == (
        "orthogonal pair: a[1] = 01, b[0] = 10\nsatisfying assignment: 1 -2"
    )


def test_a_damaged_origin_gives_the_true_witness_or_none(solved):
    instance, mapping = solved
    origins = [origin for origin in damaged(instance.origin) if isinstance(origin, dict)]
    found = [recover_witness(replace(instance, origin=origin), mapping) for origin in origins]
    assert all(witness in (None, WITNESS) for witness in found)
    assert found.count(None) > 200


def test_a_source_is_checked_even_under_a_matching_checksum(solved):
    instance, mapping = solved
    for source in damaged(instance.origin["source"]):
        origin = instance.origin | {"source": source, "checksum": checksum(source)}
        witness = recover_witness(replace(instance, origin=origin), mapping)
        if witness and "assignment" in witness:
            assert all(set(clause) & set(witness["assignment"]) for clause in source["clauses"])
    source = instance.origin["source"] | {"clauses": [[-1], [-2]]}
    origin = instance.origin | {"source": source, "checksum": checksum(source)}
    assert recover_witness(replace(instance, origin=origin), mapping) is None


def test_a_mapping_that_shows_no_pair_gives_none(solved):
    (instance,) = reduce_ov([[1]], [[1]])
    forged = [(instance.origin["pattern_gadgets"][0][0], instance.origin["host_gadgets"][0][0])]
    assert recover_witness(instance, forged) is None
    assert recover_witness(solved[0], []) is None
    assert recover_witness(solved[0], None) is None
