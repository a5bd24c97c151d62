"""A case and its sequel reach one process in a row, however the run is divided."""

import json
from itertools import pairwise

import pytest
from samples import space_of

import treecheck as tc
from treecheck.formats.instances import write_instances
from treecheck.generators.cases import generate_case
from treecheck.harness.campaign import worker
from treecheck.harness.campaign.cases import Generated
from treecheck.harness.plan import Plan

ONE = {"problem": "embed", "mode": "root", "labels": "ignore", "max_nodes": 9, "engines": "fast"}
SPY = """
import os, treecheck as tc
def solve(case):
    with open(f"{os.getpid()}.calls", "a") as calls:
        print(case.name.rpartition("-")[2], file=calls)
    return tc.solve(case)
"""


def calls_in(folder):
    return [list(map(int, file.read_text().split())) for file in folder.glob("*.calls")]


def assert_sequels_follow(processes, cases):
    followed = {b for calls in processes for a, b in pairwise(calls) if a + 1 == b}
    assert set(range(7, cases, 8)) <= followed


@pytest.mark.parametrize("shards", [1, 2, 4, 7, 8, 30])
@pytest.mark.parametrize("families", [None, ("tiny",)])
def test_shards_partition_the_cases_and_keep_groups(shards, families):
    seen = []
    for shard in range(shards):
        cases = Generated(Plan("fuzz", space_of(families=families), shard=f"{shard}/{shards}"), 203)
        indexes = [cases.index(position) for position in range(cases.total)]
        assert indexes
        seen += indexes
        for position, index in enumerate(indexes):
            paired = families is None and index % 8 >= 6
            wanted = [index // 8 * 8 + 6, index // 8 * 8 + 7] if paired else [index]
            assert list(map(cases.index, cases.group(position))) == wanted
    assert sorted(seen) == list(range(203))


@pytest.mark.parametrize("command", ["fuzz", "check"])
def test_shards_and_workers(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "spy.py").write_text(SPY)
    space = space_of([("embed", "root", "ignore")], 9)
    write_instances("c.jsonl", [generate_case(0, index, space) for index in range(96)])
    for shard in ("1/2", "2/2"):
        settings = ONE | {"solver": "spy.py:solve", "jobs": 2, "shard": shard}
        assert tc.fuzz(cases=96, **settings) if command == "fuzz" else tc.check(".", **settings)
    assert sorted(sum(calls_in(tmp_path), [])) == list(range(96))  # noqa: RUF017
    assert_sequels_follow(calls_in(tmp_path), 96)


def test_a_worker_that_is_out_of_time_still_sends_the_sequel(monkeypatch):
    monkeypatch.setattr(worker, "SLICE_SECONDS", 0)
    perform = worker.Worker(Plan("fuzz", space_of(max_nodes=9), engines=("fast",))).perform
    stops = [perform({"start": start, "stop": 99, "seconds": -1})["stop"] for start in (5, 6, 8)]
    assert stops == [6, 8, 9]


def test_a_run_that_ended_between_the_two_sends_both_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "spy.py").write_text(SPY)
    for cases in (7, 9):
        assert tc.fuzz(cases=cases, solver="spy.py:solve", out="d", resume=True, jobs=2, **ONE)
    assert_sequels_follow(calls_in(tmp_path), 9)
    assert json.loads((tmp_path / "d/fuzz.state").read_text())["done"] == [[0, 9]]
