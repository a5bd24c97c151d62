"""The public API's docstring examples run, and its types hold."""

import doctest
import inspect
import re
import subprocess
import sys
from dataclasses import fields
from importlib import import_module
from typing import get_type_hints

import pytest
from support import PROJECT

import treecheck as tc
from treecheck import testing
from treecheck.api import arguments
from treecheck.formats import graphs, instances, trees
from treecheck.harness.options import GROUPS
from treecheck.model import Options
from treecheck.model.declared import declared
from treecheck.model.questions import QUESTION_OPTIONS
from treecheck.searching.stream import SEARCH_OPTIONS

SOURCE = PROJECT / "src"
WITH_EXAMPLES = [
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(SOURCE.glob("treecheck/**/*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]
PUBLIC = [
    *(getattr(module, name) for module in (tc, testing, trees) for name in module.__all__),
    graphs.to_networkx,
    instances.read_instances,
    instances.write_instance,
    instances.write_instances,
]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_examples(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(import_module(module), verbose=False)
    assert attempted
    assert not failed


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_public_function_has_an_example_and_describes_its_arguments(function):
    prose, _, example = inspect.getdoc(function).partition("\nExample:\n")
    assert f"{function.__name__}(" in example
    assert doctest.DocTestParser().get_examples(example)
    assert "return" in get_type_hints(function)
    described = set(re.findall(r"\w+", " ".join(re.findall(r"(?m)^    ([\w*, ]+):", prose))))
    assert set(inspect.signature(function).parameters) <= described


def keywords(function):
    parameters = inspect.signature(function).parameters.values()
    return {each.name for each in parameters if each.kind is each.KEYWORD_ONLY}


def run_options(command):
    return {key for group in GROUPS.values() for key in declared(group, command)}


def test_the_typed_keywords_are_the_declared_options():
    reading = {field.name for field in fields(trees.ReadOptions)} - {"compared"}
    expected = {
        arguments.ReadKeywords: reading,
        arguments.EngineKeywords: set(declared(Options)),
        arguments.VerifyKeywords: keywords(tc.verify) | set(QUESTION_OPTIONS),
        arguments.QuestionKeywords: set(QUESTION_OPTIONS),
        arguments.MatchingKeywords: set(SEARCH_OPTIONS),
        arguments.SearchKeywords: reading | set(SEARCH_OPTIONS) | keywords(tc.search) - {"count"},
        arguments.RunKeywords: run_options("check") | {"resume"},
        arguments.ExhaustKeywords: run_options("exhaust"),
        arguments.FuzzKeywords: run_options("fuzz"),
    }
    for typed, keys in expected.items():
        assert set(typed.__annotations__) == keys, typed.__name__


# Strict mypy reports an unused `type: ignore`, so each wrong call must be rejected as it says.
USES = """
from collections.abc import Iterator
from pathlib import Path
from typing import Any, assert_type

import treecheck as tc
from treecheck.formats.graphs import to_networkx

tree = tc.Tree([-1, 0])
case = tc.Instance(tree, tree, "distance", costs=(2, 2, 3))
result = tc.solve("(,);", Path("host.nwk"), mode="anywhere", timeout=1)
assert_type(result, tc.Solution)
assert_type(tc.solve(case).answer, bool | int | float | None)
assert_type(tc.places(tree, to_networkx(tree)), list[Any])
assert_type(tc.mappings(tree, tree), Iterator[list[tuple[Any, Any]]])
assert_type(tc.verify(case, result), tc.Verification)
assert_type(tc.verify(tree, "(,);", result.certificate, kernel=True), tc.Verification)
assert_type(tc.search("(a)", "trees", [tree], format="newick"), Iterator[tc.Match])
assert_type(tc.search([tree], "trees", count=True), list[tc.Totals])
assert_type(tc.search(tree, tree, count=bool(tree)), Iterator[tc.Match] | list[tc.Totals])
assert_type(tc.read("tree.csv", header=True), tc.Tree | tc.Instance)
assert_type(tc.check(case, "cases", solver=tc.solve, out=Path("out")), tc.Report)
assert_type(tc.fuzz(solver=lambda case: len(case.host) > 2, cases=9).ok, bool)

tc.solve(1, tree)  # type: ignore[arg-type]
tc.solve(tree, tree, timeout="1")  # type: ignore[arg-type]
tc.solve(tree, tree, time_limit=1)  # type: ignore[call-arg]
tc.verify(case)  # type: ignore[call-overload]
tc.search(tree, tree)[0]  # type: ignore[index]
tc.read("tree.csv", header="yes")  # type: ignore[arg-type]
tc.exhaust(max_nodes=3, cases=9)  # type: ignore[call-arg]
tc.slove  # type: ignore[attr-defined]
"""


@pytest.mark.slow
def test_mypy_accepts_right_uses_and_rejects_wrong_ones(tmp_path):
    (tmp_path / "uses.py").write_text(USES)
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "uses.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
