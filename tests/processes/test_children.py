"""Children end with us, and time in which we did not run is not theirs."""

import gc
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from samples import ask, star
from support import marked_processes, treecheck, wait_until

import treecheck as tc
from treecheck.formats.instances import write_instance
from treecheck.model.collector import collector_paused
from treecheck.processes import allowance

CASE = ask("()", "()")


@pytest.mark.parametrize(
    "command",
    [
        "true; timeout 45 sleep 300; true",
        "true; timeout 45 sleep 300; true # {pattern} {host}",
        "(setsid sleep 300 &); sleep 300",
    ],
)
@pytest.mark.slow
def test_a_child_that_leaves_its_group_is_still_ended(command, tmp_path):
    write_instance(tmp_path / "c.json", CASE)
    environment = os.environ | {"TEST_MARK": str(tmp_path)}
    done = treecheck("check", tmp_path, "--solver-cmd", command, "--timeout", 0.2, env=environment)
    assert (done.returncode, marked_processes(tmp_path)) == (1, [])


def test_a_gap_in_which_we_did_not_run_is_not_counted(monkeypatch):
    moments = iter([0, 3600, 3600.2, 3600.4, 3600.6, 3600.8])
    monkeypatch.setattr(allowance, "monotonic", lambda: next(moments))
    limit = allowance.Allowance(1)
    assert [limit.spent() for _ in range(5)] == [False] * 4 + [True]


@pytest.mark.slow
def test_being_suspended_is_no_hang(tmp_path):
    code = (
        "import os, signal, time, treecheck as tc\n"
        "def solve(case):\n"
        "    os.kill(os.getpid(), signal.SIGSTOP)\n"
        "    time.sleep(0.1)\n"
        "    return True\n"
        "case = tc.Instance(tc.Tree([-1]), tc.Tree([-1]))\n"
        "raise SystemExit(tc.check(case, solver=solve, timeout=2).exit_status)"
    )
    with subprocess.Popen([sys.executable, "-c", code]) as process:
        os.waitid(os.P_PID, process.pid, os.WSTOPPED)
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(2.5)
        process.send_signal(signal.SIGCONT)
        assert process.wait() == 0


def test_an_oracle_that_is_killed_from_outside_is_asked_again(tmp_path, monkeypatch):
    monkeypatch.setenv("TEST_MARK", str(tmp_path))
    killed = []

    def kill_it(*_):
        for process in [] if killed else marked_processes(tmp_path):
            if "treecheck.solving.sandbox" in process.info["cmdline"]:
                killed.append(process.kill())
                wait_until(lambda process=process: not process.is_running())

    report = tc.check([CASE] * 3, engines="sat", jobs=1, progress=kill_it)
    assert (len(killed), report.columns["sat"]["right"]) == (1, 3)


def test_a_solver_that_is_called_from_a_thread_has_a_time_limit():
    def spins(_):
        while True:
            pass

    with ThreadPoolExecutor() as threads:
        report = threads.submit(tc.check, CASE, solver=spins, timeout=0.1).result(200)
    assert [finding.kind for finding in report.findings] == ["hang"]


def test_the_last_thread_turns_the_collector_back_on():
    first, second = collector_paused(), collector_paused()
    first.__enter__()
    thread = threading.Thread(target=second.__enter__)
    thread.start()
    thread.join()
    first.__exit__(None, None, None)
    assert not gc.isenabled()
    second.__exit__(None, None, None)
    assert gc.isenabled()


def test_checking_a_drat_proof_can_be_ended(monkeypatch):
    monkeypatch.setattr("treecheck.oracles.sat.solve", None)  # So it must run in another process.
    pigeons = ask(star("", 12), star("", 11))
    assert tc.solve(pigeons, engine="sat", prune=False, drat=True, timeout=0.5).status == "timeout"
