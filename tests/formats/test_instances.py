import json

import pytest

from treecheck.formats.instances import (
    read_instances,
    read_json,
    scan_instances,
    write_instance,
    write_instances,
)
from treecheck.model import InputError, Instance, Tree

ONE = Instance(Tree([-1, 0], ["é", "\u2028"]), Tree([1, -1]), name="one", expect=True)
TWO = Instance(Tree([-1]), Tree([-1]), "common", origin={"seed": 2**70})
LINE = json.dumps(ONE.to_json(), ensure_ascii=False)
PRETTY = json.dumps(ONE.to_json(), indent=2)


@pytest.mark.parametrize("name", ["a.json", "a.jsonl", "a.jsonl.gz"])
def test_round_trip(tmp_path, name):
    write_instance(tmp_path / name, ONE)
    assert read_instances(tmp_path / name) == [ONE]
    write_instances(tmp_path / name, iter([ONE, TWO]))
    assert read_instances(tmp_path / name) == [ONE, TWO]


@pytest.mark.parametrize("name", ["a.json", "a.jsonl"])
@pytest.mark.parametrize(
    "text", [f"\n{LINE}\r\n\r\n{LINE}", f"{PRETTY}\n{PRETTY}\n", f"[\n{PRETTY},\n{LINE}]"]
)
def test_layouts(saved, name, text):
    assert read_instances(saved(text.encode("utf-16"), name)) == [ONE, ONE]


@pytest.mark.parametrize("name", ["a.jsonl", "a"])
def test_a_bad_line_does_not_stop_the_others(saved, name):
    path = saved(f"{LINE[:30]}\n{LINE}\n\n{{}}\n{LINE}\n", name)
    places, found = zip(*scan_instances(path), strict=True)
    assert places == tuple(f"{path}:{line}" for line in (1, 2, 4, 5))
    assert (found[1], found[3]) == (ONE, ONE)
    assert str(found[0]).startswith(f"{path}: line 1, column ")
    assert str(found[2]) == f"{path}: line 4: the key 'pattern' is missing"


def test_scanning_never_raises(tmp_path):
    ((place, error),) = scan_instances(tmp_path / "absent.json")
    assert place == str(tmp_path / "absent.json")
    assert isinstance(error, InputError)


def with_origin(text):
    return f'{LINE[:-1]},\n"origin": {{"x": {text}}}}}'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        (PRETTY[:50], "truncated"),
        (LINE + " x", "not valid JSON at 'x'"),
        (with_origin('1, "x": 2'), "line 2, column 20: the key 'x' appears twice"),
        (with_origin("9" * 5000), "line 2, column 17: a number has too many digits"),
        (with_origin("1e999"), "line 2, column 17: the number '1e999' is too large"),
        (with_origin("NaN"), "line 2, column 17: NaN is not a JSON number"),
        (with_origin("[" * 200 + "]" * 200), "origin: the JSON is nested more than 100 levels"),
        (with_origin("[" * 100_000), "nested more than 100 levels"),
        ("{'pattern': 1}", "JSON needs double quotes"),
        ('{"pattern": [1,]}', "a comma before ']'"),
        (LINE.replace("treecheck/1", "treecheck/5"), "newer"),
        (LINE.replace("[1, -1]", "[-1, -1]"), "host: parents: two roots"),
        ('{"parents": [-1]}', "this is one tree"),
    ],
    ids=lambda text: text[-20:],
)
def test_refused(refusal, text, message):
    assert message in refusal(text, "a.json", read=read_instances)


def test_read_json_takes_exactly_one_document(saved, refusal):
    assert read_json(saved('\ufeff {"a": [1.5]}\n')) == {"a": [1.5]}
    assert refusal("{}\n{}", read=read_json) == "line 2, column 1: more text after the JSON value"
    assert "it is empty" in refusal("\n", read=read_json)
