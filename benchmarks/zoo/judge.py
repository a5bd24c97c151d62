"""Runs a solver of the zoo in this process, for the tests and for the Hypothesis baseline."""

from dataclasses import replace

from treecheck.checker import Rejected, check_mapping
from treecheck.generators.space import asked_space
from treecheck.harness.support import declared_support
from treecheck.solving.engines import run_engine

#: These would take this process with them.
FATAL = ("crash", "hang")


def space_of(solve, max_nodes=None):
    return asked_space(replace(declared_support(solve), max_nodes=max_nodes))


def verdict(solve, instance):
    """What is wrong with the solver's reply, or None."""
    try:
        reply = solve(instance)
    except Exception:
        return "exception"
    answer = reply["answer"] if isinstance(reply, dict) else reply
    if not instance.is_answer(answer):
        return "garbage"
    truth = run_engine("reference", instance).answer if instance.expect is None else instance.expect
    if truth is not None and answer != truth:
        return "wrong answer"
    try:
        if isinstance(reply, dict):
            check_mapping(instance, reply["mapping"], len(instance.pattern))
    except Rejected:
        return "invalid mapping"
    return None
