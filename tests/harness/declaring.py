"""Solvers with a `supports` dict and a planted bug, which keep a journal of what they are sent."""

import json
import shlex

import treecheck as tc
from treecheck.cli.main import main

SOURCE = """
import json
import treecheck as tc

def solve(case):
    with open({journal!r}, "a") as journal:
        journal.write(json.dumps(case.to_json()) + "\\n")
    answer = tc.solve(case, engine="reference").answer
    if {bug}:
        return not answer if isinstance(answer, bool) else answer + 1
    return answer

solve.supports = {supports!r}
"""
SUPPORTS = [
    {"problem": ["embed", "distance"], "mode": "root", "costs": "1,1,2"},
    {"problem": ["embed", "distance"], "mode": "root", "features": ["closed"]},
    {"problem": ["embed", "distance"], "mode": "root", "alphabet": "a,b", "ordered": False},
    {"problem": ["embed", "distance"], "mode": "root", "features": ["ordered", "costs"]},
]
OPTIONS = [
    {"problem": "embed,distance", "costs": "any"},
    {"problem": "embed,distance", "features": "ordered,costs", "alphabet": "a,c"},
    {"problem": "all", "features": "all"},
]


def write_solver(path, bug="False", supports=None):
    """Write the solver, and return its address. `bug` is an expression that says when it errs."""
    journal = path.with_suffix(".journal")
    journal.touch()
    path.write_text(SOURCE.format(journal=str(journal), bug=bug, supports=supports or {}))
    return f"{path}:solve"


def sent_to(path):
    lines = path.with_suffix(".journal").read_text().splitlines()
    return [tc.Instance.from_json(json.loads(line)) for line in lines]


def is_declared(case, supports):
    """Whether a case suits one of SUPPORTS, worked out without the harness."""
    labels = {*case.pattern.labels, *case.host.labels}
    return (
        case.problem in supports["problem"]
        and case.mode == supports["mode"]
        and set(case.features) <= set(supports.get("features", case.features))
        and case.ordered == supports.get("ordered", case.ordered)
        and (
            case.problem != "distance" or str(case.costs) == supports.get("costs", str(case.costs))
        )
        and ("alphabet" not in supports or labels <= set(supports["alphabet"].split(",")))
    )


def replay_status(finding):
    return main([*shlex.split(finding.replay)[1:], "--jobs", "1"])
