"""Solvers that misbehave on purpose, each on hosts of four nodes or more."""

import json
import os
import signal
import subprocess
import sys
import time

import treecheck as tc


def right(instance):
    return tc.solve(instance)


def planted(misbehave):
    def solver(instance):
        return misbehave(instance) if len(instance.host) >= 4 else right(instance)

    return solver


@planted
def wrong(instance):
    answer = right(instance).answer
    return not answer if instance.problem == "embed" else answer + 1


@planted
def invalid_mapping(instance):
    return {"answer": True, "mapping": [[u, 0] for u in range(len(instance.pattern) + 1)]}


@planted
def raises(instance):
    print("about to fail", file=sys.stderr)
    raise KeyError("<script>")


@planted
def crashes(instance):
    print("last words", file=sys.stderr, flush=True)
    os.kill(os.getpid(), signal.SIGSEGV)


@planted
def hangs(instance):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    subprocess.Popen(["sleep", "1000"])
    if "HANGING" in os.environ:
        open(os.environ["HANGING"], "w").close()
    time.sleep(1000)


@planted
def garbage(instance):
    return "maybe"


calls = []


@planted
def flaky(instance):
    calls.append(None)
    return wrong(instance) if len(calls) % 2 else right(instance)


def sometimes_wrong(instance):
    return wrong(instance) if instance.pattern.degree == 3 else right(instance)


def chatty(instance):
    print("this is not a reply")
    assert sys.getrecursionlimit() == 1000
    assert instance.expect is None
    assert not instance.origin
    return right(instance)


def declines(instance):
    return {"status": "unsupported"}


def small_and_rooted(instance):
    assert instance.mode == "root"
    assert len(instance.host) <= 6
    return right(instance)


small_and_rooted.supports = {"mode": ["root"], "max_nodes": 6}

if __name__ == "__main__":
    if len(sys.argv) > 2:
        print(tc.solve(sys.argv[1], sys.argv[2], problem=sys.argv[3], mode=sys.argv[4]).answer)
        sys.exit()
    for line in sys.stdin:
        data = json.loads(line)
        assert set(data) == {"format", "name", "problem", "mode", "labels", "pattern", "host"}
        assert len(data["host"]["labels"]) == len(data["host"]["parents"])
        reply = json.dumps(right(tc.Instance.from_json(data)).to_json()) + "\n"
        sys.stdout.write(reply * int(sys.argv[1]))
        sys.stdout.flush()
