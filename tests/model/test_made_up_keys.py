"""A key on nodes and a key on the question, each added by one declaration, travel everywhere.

The declarations go into a copy of the source, since workers and solvers import it afresh.
"""

import json
import os
import shutil
import subprocess
import sys

import pytest
from support import PROJECT

DECLARATIONS = {
    "keys.py": (
        "COLUMNS: dict[str, Column] = {\n",
        '    "weights": Column("nodes have weights", blank=0, samples=(0, 1, 2)),\n',
    ),
    "questions.py": (
        "    costs: Costs = key_field(COSTS)\n",
        '    slack: int = key_field(Key("?", option=Option(0, "?", "N", int), samples=(1, 2)))\n',
    ),
}
# It declines what it can, so that no engine is needed to show its one bug.
SOLVER = """
import treecheck as tc

def solve(case):
    if case.slack == 2 and 2 in (case.pattern.weights or ()) and len(case.pattern) > 1:
        raise ValueError("heavy and slack")
    raise tc.Unsupported

solve.supports = {"features": ["weights", "slack"]}

def yes(case):
    return True
"""
LINE_SOLVER = """
import sys

for line in sys.stdin:
    with open("requests.jsonl", "a") as log:
        log.write(line)
    print('{"status": "unsupported"}', flush=True)
"""
TREE, HEAVY = {"parents": [-1, 0]}, {"parents": [-1, 0], "weights": [1, 2]}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("made-up") / "src"
    shutil.copytree(PROJECT / "src", folder)
    for name, (place, declaration) in DECLARATIONS.items():
        file = folder / "treecheck" / "model" / name
        assert file.read_text().count(place) == 1
        file.write_text(file.read_text().replace(place, place + declaration))
    return folder


@pytest.fixture
def shell(source, tmp_path):
    (tmp_path / "solver.py").write_text(SOLVER)
    path = f"{os.path.dirname(sys.executable)}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PYTHONPATH": str(source), "PATH": path}

    def run(command, status=0):
        done = subprocess.run(
            command, shell=True, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done.stdout + done.stderr * bool(status > 1)

    return run


def has_both(case):
    return case.get("slack") and any(case["pattern"].get("weights", ()))


def test_they_are_generated_saved_and_sent_only_on_request(shell, tmp_path):
    unasked = shell("treecheck generate all --cases 40 --features all")
    assert "slack" not in unasked
    assert '"weights":' not in unasked
    shell("treecheck generate all --cases 40 --max-nodes 9 --features weights,slack --out a.jsonl")
    saved = list(map(json.loads, (tmp_path / "a.jsonl").read_text().splitlines()))
    assert any(map(has_both, saved))
    assert not any("expect" in case for case in filter(has_both, saved))

    (tmp_path / "lines.py").write_text(LINE_SOLVER)
    check = f"treecheck check a.jsonl --jobs 1 --solver-cmd '{sys.executable} lines.py'"
    shell(f"{check} --features weights,slack", 3)
    sent = list(map(json.loads, (tmp_path / "requests.jsonl").read_text().splitlines()))

    def keys(case):
        return case["name"], case.get("slack", 0), case["pattern"].get("weights")

    assert list(map(keys, sent)) == list(map(keys, saved))
    (tmp_path / "requests.jsonl").write_text("")
    shell(check, 3)
    assert '"weights":' not in (tmp_path / "requests.jsonl").read_text()


def test_they_survive_shrinking_and_the_replay(shell, tmp_path):
    fuzz = "treecheck fuzz --solver solver.py:solve --cases 300 --fail-fast --jobs 1 --json"
    finding, *_ = json.loads(shell(fuzz, 1))["findings"]
    saved = json.loads((tmp_path / finding["path"]).read_text())
    assert saved["slack"] == 2
    assert sorted(saved["pattern"]["weights"]) == [0, 2]
    assert saved["host"] == {"parents": [-1]}
    assert "heavy and slack" in shell(finding["replay"], 1)


def test_the_key_has_a_flag_and_a_keyword(shell):
    shown = json.JSONDecoder().raw_decode(shell("treecheck solve 'a;' 'a;' --slack 2 --json", 3))[0]
    assert (shown["slack"], shown["detail"]) == (2, "fast does not take --slack")
    call = "import treecheck as tc; print(tc.solve('a;', 'a;', slack=1).instance.title)"
    assert shell(f'{sys.executable} -c "{call}"') == "embed root ignore slack 1\n"


@pytest.mark.parametrize(
    ("feature", "keys"),
    [("slack", {"slack": 1}), ("weights", {"pattern": HEAVY}), ("weights", {"host": HEAVY})],
)
def test_nothing_answers_or_confirms_them(shell, tmp_path, feature, keys):
    case = {"pattern": TREE, "host": TREE, "expect": {"answer": True}} | keys
    (tmp_path / "case.json").write_text(json.dumps(case))
    shell("treecheck check case.json --jobs 1", 3)
    shell(f"treecheck check case.json --jobs 1 --solver solver.py:yes --features {feature}", 3)


@pytest.mark.parametrize("feature", ["slack", "weights"])
def test_a_run_that_asks_for_them_does_not_end_well(shell, feature):
    shell(
        f"treecheck fuzz --cases 30 --max-nodes 6 --engines fast --jobs 1 --features {feature}", 3
    )


def test_a_search_refuses_them_on_either_tree(shell, tmp_path):
    (tmp_path / "heavy.json").write_text(json.dumps(HEAVY))
    for trees in ("heavy.json '(a);'", "'(a);' heavy.json"):
        assert "does not take --features weights" in shell(f"treecheck search {trees} --count", 2)
    assert "does not take --slack" in shell("treecheck search '(a);' '(a);' --slack 1", 2)
