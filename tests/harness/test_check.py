import json
import shlex
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from samples import ask, path
from support import treecheck

import treecheck as tc
from treecheck.formats.instances import write_instance, write_instances
from treecheck.model import Answer, Options
from treecheck.solving import engines, sandbox
from treecheck.solving.blame import judge

PLANTED = Path(__file__).with_name("planted.py")
COMMAND = shlex.join([sys.executable, str(PLANTED)])
SMALL, LARGER = ask("()", "(,)", expect=True), ask("(,)", "((),,)", expect=True)


@pytest.fixture
def cases(tmp_path):
    write_instances(tmp_path / "cases.jsonl", [SMALL, LARGER, SMALL])
    return tmp_path / "cases.jsonl"


@pytest.mark.parametrize(
    ("function", "kind", "evidence"),
    [
        (
            "wrong",
            "wrong answer",
            "it answered no, but a checked certificate from fast proves yes",
        ),
        ("invalid_mapping", "invalid mapping", "host node 0 is used twice"),
        ("raises", "exception", "about to fail"),
        ("crashes", "crash", "SIGSEGV"),
        ("crashes", "crash", "last words"),
        ("hangs", "hang", "no reply in 1 s"),
        ("garbage", "garbage", "not 'maybe'"),
        ("flaky", "flaky", "asked again"),
    ],
)
def test_each_misbehaviour_is_named_and_the_run_goes_on(function, kind, evidence, cases, tmp_path):
    solver, junit, saved = f"{PLANTED}:{function}", tmp_path / "r.xml", tmp_path / "r.out"
    options = [
        "--timeout",
        1 if kind == "hang" else 200,
        "--junit",
        junit,
        "--report",
        saved,
        "--jobs",
        2,
    ]
    done = treecheck("check", cases, "--solver", solver, *options)
    assert done.returncode == 1
    assert f"{kind} from " in done.stdout
    assert f"{Path(solver).name} (embed" in done.stdout
    assert evidence in done.stdout
    report = json.loads(saved.read_text())
    assert (report["outcomes"]["confirmed"], report["engines"][solver]["wrong"]) == (2, 1)
    (failed,) = ElementTree.parse(junit).findall("*/testcase[failure]")
    assert failed.get("name").endswith("cases.jsonl:2")


def test_a_majority_does_not_outvote_a_certificate():
    results = [tc.Result(name, "decided", False) for name in "abc"] + [tc.solve(LARGER)]
    assert [finding.culprit for finding in judge(LARGER, results).findings] == ["a", "b", "c"]


def test_without_a_certificate_nobody_is_blamed_and_nothing_passes():
    instance, no = ask("()", "()"), tc.Result("a", "decided", False)
    (finding,) = judge(instance, [no, tc.Result("b", "decided", True)]).findings
    assert (finding.culprit, finding.kind) == ("unknown", "disagreement")
    assert not judge(instance, [no, tc.Result("b", "timeout")]).confirmed


def test_a_wrong_expectation():
    report = tc.check(ask("(,)", "()", expect=True), engines="sat", jobs=1)
    assert report.exit_status == 1
    assert [(f.culprit, f.instance.expect) for f in report.findings] == [("expect", False)]


@pytest.mark.parametrize(
    ("answer", "kind"),
    [(Answer(False, steps=[]), "bad certificate"), (Answer(True), "invalid mapping")],
)
def test_our_own_engine_is_not_trusted_either(answer, kind, monkeypatch):
    monkeypatch.setattr("treecheck.algorithms.fast.solve", lambda *_: answer)
    (finding,) = tc.check(LARGER, engines="fast", jobs=1).findings
    assert (finding.culprit, finding.kind, finding.instance.expect) == ("fast", kind, True)


def test_cpsat_is_asked_again_without_presolve(monkeypatch):
    monkeypatch.setitem(engines.ENGINES, "cpsat", engines.ENGINES["cpsat"]._replace(native=False))
    monkeypatch.setattr("treecheck.oracles.cpsat.solve", lambda _, o, __: Answer(not o.presolve))
    (finding,) = tc.check(LARGER, engines="cpsat", jobs=1).findings
    assert finding.reason.endswith("without its presolve and symmetry code: yes")


@pytest.mark.parametrize(
    ("signal", "status"), [("SEGV", "error"), ("STOP", "timeout"), ("KILL", "timeout")]
)
def test_a_native_engine_that_dies_or_freezes_is_replaced(signal, status, monkeypatch):
    box = sandbox.Sandbox(["sat"])
    script = f"read setup; echo '{{}}'; read case; kill -{signal} $$"
    with monkeypatch.context() as patch:
        patch.setattr(sandbox, "python_module", lambda _: ["sh", "-c", script])
        assert box.run("sat", SMALL, Options(timeout=0.5)).status == status
    assert box.run("sat", SMALL, Options()).answer is True
    box.close()


def test_a_malformed_file_is_named_and_the_rest_run(cases, tmp_path):
    (tmp_path / "cut.json").write_text('{"pattern": {"parents": [-1')
    cases.write_text(cases.read_text() + '{"pattern": 1}\n')
    done = treecheck("check", tmp_path, "--engines", "reference", "--json")
    assert done.returncode == 2
    assert json.loads(done.stdout)["outcomes"]["confirmed"] == 3
    assert "cut.json" in done.stderr
    assert "cases.jsonl: line 4" in done.stderr


def test_what_confirms_nothing_is_undecided(cases, tmp_path):
    (tmp_path / "empty").mkdir()
    write_instance(tmp_path / "long.json", tc.Instance(path(500), path(500), expect=True))
    for words in (
        [tmp_path / "empty"],
        [tmp_path / "long.json", cases, "--engines", "brute"],
        [cases, "--engines", "reference,sat", "--timeout", "1e-9"],
        [cases, "--solver", f"{PLANTED}:declines"],
    ):
        done = treecheck("check", *words, "--junit", tmp_path / "r.xml")
        assert (done.returncode, "UNDECIDED" in done.stdout) == (3, True)
        assert ElementTree.parse(tmp_path / "r.xml").getroot().get("errors") != "0"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--engines", "sat,z3"], "unknown engine 'z3'"),
        (["--sat-solver", "z3"], "unknown SAT solver 'z3'"),
        (["--solver", "nowhere.py:f"], "no such file"),
        (["--solver", f"{PLANTED}:absent"], "has no attribute 'absent'"),
        (["--solver-cmd", "./no-such-program"], "cannot run it"),
        (["--solver-cmd", "cat {pattern}"], "give both"),
        (["--solver-cmd", "cat {pattern} {host}", "--solver-yes", "("], "--solver-yes"),
        (["--shard", "3/2"], "--shard"),
    ],
)
def test_bad_usage(words, message, cases):
    done = treecheck("check", cases, *words)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("settings", "kind"),
    [
        ({"solver": f"{PLANTED}:chatty"}, None),
        ({"solver": lambda instance: tc.solve(instance).answer}, None),
        ({"solver": lambda instance: sys.exit(3)}, "crash"),
        ({"solver_cmd": f"{COMMAND} 1"}, None),
        ({"solver_cmd": f"{COMMAND} 2"}, "garbage"),
        ({"solver_cmd": "while read line; do echo hello; done"}, "garbage"),
        ({"solver_cmd": "exit 7"}, "crash"),
        ({"solver_cmd": "cat {pattern}.x {host}.x 2>&1"}, "crash"),
        ({"solver_cmd": "echo yes, perhaps # {pattern} {host}"}, "garbage"),
        ({"solver": lambda _: {"status": "skipped", "answer": True}}, "garbage"),
        ({"solver": lambda _: {"status": None, "answer": True}}, "garbage"),
        ({"solver_cmd": COMMAND + " {pattern} {host} {problem} {mode}"}, None),
        ({"solver_cmd": "echo yes and no # {pattern} {host}"}, "garbage"),
        ({"solver_cmd": "echo 0 found # {pattern} {host}", "solver_no": "^0"}, "wrong answer"),
        ({"solver_cmd": "echo yes; sleep 99 # {pattern} {host}", "timeout": 0.3}, "hang"),
    ],
)
def test_the_ways_to_attach_a_solver(settings, kind):
    common = ask("(,,)", "((),)", "common", "unrooted")
    report = tc.check([LARGER] if kind else [LARGER, common, ask("(,)", "()")], jobs=1, **settings)
    assert [finding.kind for finding in report.findings] == [kind] * bool(kind)
    assert report.ok == (kind is None)
