"""Campaigns on a Dask cluster of our own, on the loopback address."""

import json
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from support import treecheck, wait_until

import treecheck as tc
from treecheck.cli.main import main

PLANTED = Path(__file__).with_name("planted.py")
BUGGY = {"solver": f"{PLANTED}:sometimes_wrong", "engines": "fast", "max_nodes": 12, "mode": "root"}
BUGGY |= {"problem": "embed", "shrink_budget": 25}


class Cluster:
    def __init__(self, folder):
        self.folder, contact = folder, folder / "scheduler.json"
        self.common = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", contact]
        self.common += ["--dashboard-address", "127.0.0.1:0"]
        self.processes = []
        self.start("scheduler", "--port", "0")
        text = wait_until(lambda: contact.exists() and contact.read_text())
        self.address = json.loads(text)["address"]

    def start(self, *words):
        command = [sys.executable, "-m", "dask", *words, *self.common]
        self.processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=self.folder))
        return self.processes[-1]

    def workers(self, number, *words):
        from distributed import Client

        started = [
            self.start("worker", "--nthreads", "1", "--no-nanny", *words) for _ in range(number)
        ]
        with Client(self.address) as client:
            client.wait_for_workers(number, timeout=60)
        return [psutil.Process(worker.pid) for worker in started]


@pytest.fixture
def cluster(tmp_path):
    started = Cluster(tmp_path)
    yield started
    for process in started.processes:
        process.kill()
        process.wait()


@pytest.mark.slow
def test_losing_a_worker_changes_nothing_and_no_process_is_kept(cluster):
    local = tc.fuzz(cases=800, **BUGGY)
    doomed, survivor = cluster.workers(2)
    killed_at = []

    def kill_one(report, _):
        if not killed_at and report.cases and doomed.children():
            killed_at.append(report.cases)
            doomed.kill()

    spread = tc.fuzz(cases=800, scheduler=cluster.address, progress=kill_one, **BUGGY)
    assert 0 < killed_at[0] < 800
    assert (spread.columns, spread.mix) == (local.columns, local.mix)
    assert [f.instance for f in spread.findings] == [f.instance for f in local.findings] != []
    assert survivor.children(recursive=True) == []


@pytest.mark.slow
def test_no_workers_is_said_and_another_version_is_refused(cluster, tmp_path, monkeypatch, capsys):
    words = ["fuzz", "--scheduler", cluster.address, "--engines", "fast"]
    # With --time, the end of the run would race with the end of the wait.
    monkeypatch.setattr("treecheck.harness.campaign.cluster.EMPTY_SECONDS", 0.5)
    monkeypatch.chdir(tmp_path)
    assert main([*words, "--cases", "5"]) == 2
    assert "had no workers" in "".join(capsys.readouterr())
    (tmp_path / "other.py").write_text("import treecheck\ntreecheck.__version__ = '9.9'\n")
    cluster.workers(1, "--preload", "other.py")
    done = treecheck(*words, "--cases", 5, cwd=tmp_path)
    assert (done.returncode, "has treecheck 9.9" in done.stderr) == (2, True)
