import json

import networkx as nx
import pytest
from samples import ask, path

import treecheck as tc
from treecheck.formats.instances import write_instance


def test_every_public_name_loads():
    assert all(getattr(tc, name).__name__ == name for name in tc.__all__)
    assert not hasattr(tc, "no_such_thing")


def test_graphs_keep_their_keys():
    pattern = nx.DiGraph([("top", ("leaf", 1))])
    host = nx.DiGraph([(10, 20), (20, 30)])
    nx.set_node_attributes(pattern, {"top": "x"}, "label")
    nx.set_node_attributes(host, {20: "x"}, "label")
    result = tc.solve(pattern, host, mode="anywhere", labels="exact", engine="sat")
    assert dict(result.mapping) == {"top": 20, ("leaf", 1): 30}
    assert result.certified
    assert tc.verify(pattern, host, result)
    assert tc.places(pattern, host) == [10, 20]
    assert "(&#x27;leaf&#x27;, 1)" in result._repr_svg_()


def test_files_text_and_instances(tmp_path):
    instance = ask("(,)", "((,))", "embed", "anywhere", expect=True)
    write_instance(tmp_path / "i.json", instance)
    (tmp_path / "t.nwk").write_text("(,);")
    assert tc.read(tmp_path / "i.json") == instance
    assert tc.read_all(tmp_path / "t.nwk") == [instance.pattern]
    assert tc.solve(tmp_path / "i.json").answer is True
    assert tc.solve(instance, mode="root", engine="all").answer is False
    result = tc.solve(tmp_path / "t.nwk", "((,));", problem="common")
    (tmp_path / "c.json").write_text(json.dumps(result.certificate))
    assert tc.verify("(,);", "((,));", tmp_path / "c.json").answer == 2
    assert not tc.verify("(,);", "(,);", tmp_path / "c.json")


@pytest.mark.parametrize(
    "bad", [{"engine": "z3"}, {"mode": "free"}, {"timeout": 0}, {"sat_solver": "z3"}]
)
def test_bad_arguments_raise(bad):
    with pytest.raises(tc.InputError):
        tc.solve("(,);", "(,);", **bad)


def test_an_oracle_with_a_time_limit_on_a_large_model_runs_elsewhere(monkeypatch):
    monkeypatch.setattr("treecheck.oracles.sat.solve", None)
    assert tc.solve(path(200), path(200), engine="sat").status == "error"
    result = tc.solve(path(200), path(200), engine="sat", timeout=60)
    assert (result.certified, result.mapping[1]) == (True, (1, 1))


def test_a_report_is_true_only_if_all_is_well():
    assert tc.check(ask("()", "()"), engines="fast", jobs=1)
    assert not tc.check([], jobs=1)
