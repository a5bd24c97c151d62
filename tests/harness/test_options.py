"""An option is declared once, and its flag, keyword, replay line and checkpoint key follow."""

import json
import shlex
import sys
from dataclasses import dataclass, replace

import pytest
from samples import ask
from support import needs_kernel, treecheck

import treecheck as tc
from treecheck.cli.main import build_parser, main
from treecheck.cli.options import given_options
from treecheck.harness import options, plan, support
from treecheck.harness.campaign.replay import replay_line
from treecheck.model.declared import at_least, declared, flag, option
from treecheck.solving.blame import UNKNOWN, Finding

OPTIONS = {k: row for group in options.GROUPS.values() for k, row in declared(group).items()}
ON_FILES = "echo yes # {pattern} {host} {problem} {mode} {labels}"
BASE = {"cases": 0, "jobs": 1, "solver_cmd": ON_FILES}
# A value other than the default for each option that takes one.
VALUES = {
    "families": "star,path",
    "engines": "sat,fast",
    "min_nodes": 2,
    "max_nodes": 9,
    "max_degree": 3,
    "alphabet": "-a,b",
    "numbering": "any",
    "problem": "embed",
    "mode": "root",
    "labels": "exact",
    "features": "closed",
    "one_sided": "no",
    "solver": "treecheck:solve",
    "solver_cmd": f"true; {ON_FILES}",
    "solver_format": "json",
    "solver_yes": "-y",
    "solver_no": "n o",
    "solver_size": "(x)",
    "solver_input": "{pattern.edges} {host.edges}",
    "solver_base": 1,
    "closed": "inner",
    "costs": "2,1,3",
    "on_timeout": "decline",
    "solver_name": "mine",
    "solver_python": sys.executable,
    "timeout": 2.5,
    "seed": -4,
    "sat_solver": "minisat22",
    "max_variables": 99,
}


def changed(key):
    default = OPTIONS[key].default
    more = {"solver_cmd": "echo {problem} {mode}"} if key == "solver_input" else {}
    more |= {"solver": "treecheck:solve"} if key == "solver_python" else {}
    return {key: not default if isinstance(default, bool) else VALUES[key], **more}


# Each shard has a checkpoint file of its own.
BOUND = [key for key, row in OPTIONS.items() if row.affects != "nothing" and key != "shard"]


def runnable(keys):
    return [pytest.param(key, marks=[needs_kernel] * (key == "kernel")) for key in keys]


@pytest.mark.parametrize("key", runnable(BOUND))
def test_a_checkpoint_is_bound_to_it(key, tmp_path):
    tc.fuzz(**BASE, out=tmp_path)
    tc.fuzz(**BASE, out=tmp_path, resume=True)
    with pytest.raises(tc.InputError, match="other settings"):
        tc.fuzz(**BASE | changed(key), out=tmp_path, resume=True)


@pytest.mark.parametrize("key", runnable(k for k in BOUND if OPTIONS[k].affects == "answers"))
def test_a_replay_line_gives_it_back(key):
    first, _ = options.make_plan("fuzz", BASE | changed(key))
    used = first.options
    case = first.support.enforced_on(ask("a", "a", *first.space.variants[0]))
    finding = Finding(UNKNOWN, "", "", case, "", used.seed, used.prune, used.table)
    words = shlex.split(replay_line(first, finding, "case.json"))[1:]
    args = build_parser(["check"]).parse_args(words)
    again, _ = options.make_plan("check", given_options(args, OPTIONS))
    ((before, after),) = [
        (getattr(one, key), getattr(other, key))
        for one, other in zip(first.groups, again.groups, strict=True)
        if key in declared(one)
    ]
    assert before == after != OPTIONS[key].default


def test_a_new_field_is_a_flag_a_keyword_a_key_and_part_of_the_replay(
    monkeypatch, tmp_path, capsys
):
    @dataclass(frozen=True)
    class Wider(support.Support):
        made_up: int = option(0, "?", "N", at_least(0), int)

    for module in (options, plan, support):
        monkeypatch.setattr(module, "Support", Wider)
    monkeypatch.setitem(options.GROUPS, "made up", Wider)
    monkeypatch.delitem(options.GROUPS, next(k for k in options.GROUPS if "cases" in k))
    words = ["fuzz", "--cases", "9", "--jobs", "1", "--out", str(tmp_path), "--shrink-budget", "0"]
    words += ["--solver-cmd", ON_FILES]
    assert main([*words, flag("made_up"), "3"]) == 1
    assert "--made-up 3" in capsys.readouterr().out
    assert main([*words, "--resume"]) == 2
    assert "other settings (made_up)" in capsys.readouterr().err
    solver = lambda case: tc.solve(case)  # noqa: E731
    solver.supports = {"made_up": -1}
    with pytest.raises(tc.InputError, match="supports: made_up: must be"):
        tc.fuzz(solver=solver, made_up=2)


def test_a_keyword_of_another_command_is_refused():
    for run, keyword in ((tc.check, "cases"), (tc.exhaust, "families"), (tc.fuzz, "max_node")):
        with pytest.raises(TypeError, match=keyword):
            run(**{keyword: 1})


def test_generate_takes_the_lists_that_fuzz_takes():
    lists = {"problem": "embed,count", "mode": "root,unrooted", "labels": "exact,regex"}
    lists |= {"features": "all", "max_nodes": 9}
    flags = [f"{flag(key)}={value}" for key, value in lists.items()]
    printed = treecheck("generate", "star,path", "--cases", 40, *flags).stdout
    sent = []
    tc.fuzz(
        solver=lambda case: sent.append(case) or tc.solve(case),
        cases=40,
        families="star,path",
        **lists,
    )
    cases = [tc.Instance.from_json(json.loads(line)) for line in printed.splitlines()]
    assert [replace(case, expect=None, origin={}) for case in cases] == sent
    assert len({case.variant for case in cases}) == 8
