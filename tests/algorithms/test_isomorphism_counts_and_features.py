"""Isomorphism, counts, edge labels, closed nodes and expressions, against networkx's VF2."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice, permutations
from math import factorial, prod
from random import Random

import networkx as nx
import pytest
from samples import ask, decorated, path, star

import treecheck as tc
from treecheck.algorithms.fast.permanent import permanent
from treecheck.model import Clock, Options, integers
from treecheck.solving.engines import run_engine


def by_networkx(instance):
    """Every mapping of the whole pattern, with the rules spelt out a second time."""
    pattern, host, rule = instance.pattern, instance.host, instance.labels
    rooted = instance.mode != "unrooted"

    def graph(tree):
        made = nx.DiGraph() if rooted else nx.Graph()
        made.add_nodes_from((node, {"n": node}) for node in tree.order)
        for node in tree.order[1:]:
            made.add_edge(tree.parents[node], node, e=(tree.edge_labels or [""] * len(tree))[node])
        return made

    def same(found, wanted):
        if rule == "ignore" or (rule != "exact" and not wanted):
            return True
        return bool(re.fullmatch(wanted, found)) if rule == "regex" else found == wanted

    def nodes(v, u):
        u, v = u["n"], v["n"]
        if instance.mode == "root" and u == pattern.root and v != host.root:
            return False
        degrees_fit = u not in pattern.closed or len(small[u]) == len(large[v])
        return degrees_fit and same(host.labels[v], pattern.labels[u])

    small, large = graph(pattern), graph(host)
    if instance.problem == "isomorphic" and len(pattern) != len(host):
        return []
    matcher = nx.isomorphism.DiGraphMatcher if rooted else nx.isomorphism.GraphMatcher
    edges = pattern.edge_labels and (lambda found, wanted: same(found["e"], wanted["e"]))
    found = matcher(large, small, nodes, edges).subgraph_monomorphisms_iter()
    return sorted(sorted((u, v) for v, u in each.items()) for each in found)


@pytest.mark.parametrize("engine", ["fast", "reference", "brute", "sat", "cpsat", "ilp"])
def test_every_engine_agrees_on_small_cases(engine):
    for seed in range(3000 if engine in ("fast", "reference") else 700):
        instance = decorated(seed, 7)
        result = run_engine(engine, instance, Options(prune=seed % 7 > 1))
        if (engine, instance.problem) == ("ilp", "count"):
            assert result.status == "unsupported"
            continue
        if instance.problem == "common":
            truth = run_engine("brute" if engine != "brute" else "fast", instance).answer
        else:
            truth = len(by_networkx(instance))
            truth = truth if instance.problem == "count" else truth > 0
        assert (result.answer, type(result.answer)) == (truth, type(truth)), (instance, result)
        if engine in ("fast", "reference"):
            assert result.certified == (instance.problem != "count" or not truth)


def test_fast_and_reference_agree_on_larger_ones():
    for seed in range(1000):
        instance = decorated(seed, 22)
        answers = [run_engine(engine, instance).answer for engine in ("fast", "reference")]
        assert answers[0] == answers[1] is not None, instance


def test_mappings_lists_each_once():
    for instance in (decorated(seed, 9) for seed in range(1500)):
        if instance.problem != "common":
            assert sorted(tc.mappings(instance)) == by_networkx(instance), instance


def test_mappings_is_lazy_and_meets_no_dead_end():
    # Any leaf that took the one tall place would leave 30! orders to try in vain.
    trap = ask(star("", 30, "()"), star("()", 1, *[""] * 30))
    assert len(list(islice(tc.mappings(trap), 100))) == 100
    assert len(next(tc.mappings(path(3000), path(3000)))) == 3000


@pytest.mark.parametrize("engine", ["fast", "reference"])
def test_equal_siblings_are_counted_together(engine):
    result = tc.solve(ask(star("", 30), star("", 30), "count"), engine=engine)
    assert (result.answer, result.certified) == (factorial(30), False)
    named = star("", 0, *(f"n{i}" for i in range(40)))
    assert tc.solve(ask(named, named, "count", "root", "exact"), engine=engine).answer == 1


def test_permanents_with_copies():
    for rng in map(Random, range(300)):
        room = {column: rng.randint(1, 2) for column in range(rng.randint(1, 4))}
        rows = [
            (rng.randint(1, 2), {c: rng.randint(1, 2) for c in room if rng.random() < 0.7})
            for _ in range(rng.randint(1, 3))
        ]
        each = [entries for copies, entries in rows for _ in range(copies)]
        places = [column for column, copies in room.items() for _ in range(copies)]
        orders = permutations(places, len(each))
        total = sum(prod(e.get(c, 0) for e, c in zip(each, order, strict=True)) for order in orders)
        assert permanent(rows, room, Clock()) == total


def test_a_hard_count_is_undecided():
    rng = Random(0)
    pattern = star("", 0, *(f"(k{i})" for i in range(40)))
    keys = ([f"k{i}" for i in range(40) if rng.random() < 0.5] for _ in range(40))
    host = star("", 0, *(f"({','.join(held)})" for held in keys))
    for engine in ("fast", "reference"):
        result = tc.solve(ask(pattern, host, "count", "root", "exact"), engine=engine, timeout=0.3)
        assert (result.status, result.answer) == ("timeout", None)


@pytest.mark.parametrize("length", [1, 599, 600, 601, 1201, 4301, 20_000])
def test_long_numbers_go_to_text_and_back(length):
    text = "".join(
        Random(length).choices("123456789", k=1) + Random(0).choices("0019", k=length - 1)
    )
    number = integers.parse(text)
    assert (
        number % 1_000_003
        == sum(int(d) * pow(10, i, 1_000_003) for i, d in enumerate(text[::-1])) % 1_000_003
    )
    assert integers.digits(-number) == f"-{text}"
    assert integers.loads(integers.dumps({"a": [number, "b"]})) == {"a": [number, "b"]}


@pytest.mark.parametrize("mode", ["root", "anywhere", "unrooted"])
def test_deep_trees_are_told_apart_in_one_step(mode):
    forked = [tc.Tree([*range(-1, 4999), at]) for at in (2000, 2001)]
    result = tc.solve(*forked, problem="isomorphic", mode=mode)
    assert (result.answer, result.certificate["steps"]) == (False, [["distinct"]])


def test_a_runaway_expression_obeys_the_time_limit():
    runaway = tc.Instance(tc.Tree([-1], ["(a+)+b"]), tc.Tree([-1], ["a" * 60]), labels="regex")
    assert tc.solve(runaway, timeout=0.2).status == "timeout"
    with ThreadPoolExecutor() as threads:
        assert threads.submit(tc.solve, runaway, timeout=0.2).result().status == "timeout"
    with pytest.raises(tc.InputError, match=r"labels\[0\].*column 2: missing \)"):
        replace(runaway, pattern=tc.Tree([-1], ["a("]))
