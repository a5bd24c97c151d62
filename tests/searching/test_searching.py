"""The search against a brute force that is written here, from the definition."""

import csv
import random
import re
import threading
from itertools import count, islice
from math import comb, factorial, perm

import networkx
import pytest
from support import PUBLIC_DATA, needs_public_data

import treecheck as tc
from treecheck.searching import finder, scanner


def every_mapping(pattern, host, mode, rule):
    def agree(want, have):
        if rule == "ignore" or (not want and rule != "exact"):
            return True
        return bool(re.fullmatch(want, have)) if rule == "regex" else want == have

    def around(tree, node):
        return tree.neighbours(node) if mode == "unrooted" else tree.children[node]

    def fits(u, v, above):
        if u in pattern.closed and len(around(pattern, u)) != len(around(host, v)):
            return False
        if above is not None and pattern.edge_labels:
            lower = v if host.parents[v] == above else above
            if not agree(
                pattern.edge_labels[u], host.edge_labels[lower] if host.edge_labels else ""
            ):
                return False
        return agree(pattern.labels[u], host.labels[v])

    starts = [host.root] if mode == "root" else range(len(host))
    found = [{pattern.root: v} for v in starts if fits(pattern.root, v, None)]
    for u in pattern.order[1:]:
        found = [
            image | {u: v}
            for image in found
            for v in around(host, image[pattern.parents[u]])
            if v not in image.values() and fits(u, v, image[pattern.parents[u]])
        ]
    return found


def random_tree(rng, most, labels, edges, closing=0.0):
    size, reach = rng.randint(1, most), rng.choice([1, 2, 3, most])
    number = rng.sample(range(size), size)
    parents, above = [-1] * size, [""] * size
    for node in range(1, size):
        parents[number[node]] = number[rng.randrange(min(node, reach))]
        above[number[node]] = rng.choice(edges)
    return tc.Tree(
        parents,
        rng.choices(labels, k=size),
        edge_labels=above if rng.random() < 0.6 else None,
        closed=[node for node in range(size) if rng.random() < closing],
    )


@pytest.mark.filterwarnings("ignore::treecheck.InputWarning")
@pytest.mark.parametrize("rule", ["ignore", "exact", "wildcard", "regex"])
@pytest.mark.parametrize("mode", ["root", "anywhere", "unrooted"])
def test_against_the_definition(mode, rule, monkeypatch):
    monkeypatch.setattr(scanner, "BATCH_NODES", 30)
    rng, total = random.Random(f"{mode} {rule}"), 0
    tests = {"regex": ["", "", "a", "a|b", "[bc]", "[^b]*"], "exact": "aab"}.get(
        rule, ["", "", *"ab"]
    )
    for _ in range(25):
        patterns = [random_tree(rng, 6, tests, tests, rng.choice([0, 0.3])) for _ in range(8)]
        hosts = [random_tree(rng, 9, "aabc", ["a", "a", "b", ""]) for _ in range(8)]
        asked = {"mode": mode, "labels": rule}
        totals = tc.search(patterns, hosts, count=True, matches=True, **asked)
        places = list(tc.search(patterns, hosts, **asked))
        matches = list(tc.search(patterns, hosts, matches=True, **asked))
        for p, pattern in enumerate(patterns):
            truth = [
                (t, m) for t, h in enumerate(hosts) for m in every_mapping(pattern, h, mode, rule)
            ]
            roots = {(t, m[pattern.root]) for t, m in truth}
            sets = {(t, *sorted(m.values())) for t, m in truth}
            assert totals[p] == (p, len({t for t, _ in truth}), len(roots), len(truth), len(sets))
            assert [(m.tree, m.place) for m in places if m.pattern == p] == sorted(roots)
            listed = [(m.tree, dict(m.mapping)) for m in matches if m.pattern == p]
            assert sorted((t, *sorted(m.values())) for t, m in listed) == sorted(sets)
            assert all(found in truth for found in listed[:20])
            total += len(truth)
    assert total > 100


@needs_public_data
def test_the_treebank_queries():
    folder = PUBLIC_DATA / "conllu"
    with open(folder / "queries.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    queries, bank = [row.pop("query") for row in rows], folder / "en_ewt-ud-dev.conllu"
    totals = tc.search(queries, bank, count=True, matches=True)
    assert [{key: str(getattr(found, key)) for key in rows[0]} for found in totals] == rows
    for key in ("places", "matches"):
        listed = [match.pattern for match in tc.search(queries, bank, matches=key == "matches")]
        assert [str(listed.count(n)) for n in range(len(rows))] == [row[key] for row in rows]


def star(leaves, labels=None):
    return tc.Tree([-1] + [0] * leaves, labels)


def test_hubs_are_counted_and_not_listed():
    def totals(pattern, host, **more):
        return tc.search(pattern, host, count=True, matches=True, **more)[0][2:]

    assert totals(star(30), star(30)) == (1, factorial(30), 1)
    distinct = star(2000, map(str, range(2001)))
    assert totals(star(40), distinct) == (1, perm(2000, 40), comb(2000, 40))
    assert totals("(_ (7) (_) (_))", distinct) == (1, perm(1999, 2), comb(1999, 2))
    assert totals("(_ (_ (_)))", distinct, mode="unrooted") == (2000, 2000 * 1999, comb(2000, 2))
    assert totals(star(60, map(str, range(61))), distinct) == (1, 1, 1)
    assert len(list(tc.search(star(28), star(30), matches=True))) == comb(30, 2)


@pytest.mark.parametrize("mode", ["anywhere", "unrooted"])
def test_depth_is_no_limit(mode):
    path = tc.Tree(range(-1, 3000))
    places = [match.place for match in tc.search(path, path, mode=mode)]
    assert places == ([0, 3000] if mode == "unrooted" else [0])
    assert len(list(tc.search(path, path, mode=mode, matches=True))) == 1


def test_an_endless_collection_is_searched_lazily():
    found = islice(tc.search("(_ (_))", (star(50) for _ in count())), 1000)
    assert [match.tree for match in found] == list(range(1000))


@pytest.mark.parametrize("jobs", [1, 2])
def test_graphs_keep_their_keys(jobs):
    pattern = networkx.DiGraph([("p", "q", {"bond": 2})])
    host = networkx.DiGraph([((0, 0), "x", {"bond": 1}), ((0, 0), "y", {"bond": 2})])
    found = tc.search(pattern, [host, host], edge_label="bond", jobs=jobs)
    expected = [(tree, (0, 0), [("p", (0, 0)), ("q", "y")]) for tree in (0, 1)]
    assert [(match.tree, match.place, match.mapping) for match in found] == expected


def test_an_unreadable_file_is_raised_last(tmp_path):
    found = tc.search("(a)", tmp_path / "none.nwk", "(a,b);")
    assert next(found).text == "a"
    with pytest.raises(tc.InputError, match="no such file"):
        next(found)
    errors = []
    totals = tc.search("(a)", tmp_path / "none.nwk", "(a,b);", count=True, on_error=errors.append)
    assert (totals[0].places, len(errors)) == (1, 1)


def test_a_runaway_expression_is_stopped_in_any_thread():
    raised = []

    def work():
        with pytest.raises(TimeoutError) as error:
            list(tc.search("(/(a+)+b/)", "a" * 60 + ";", timeout=0.3))
        raised.append(error)

    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    assert raised


@pytest.mark.parametrize("asked", [{"certify": True}, {"engine": "sat"}, {"engine": "reference"}])
def test_second_opinions_notice_a_tree_that_was_wrongly_skipped(asked, monkeypatch):
    assert len(list(tc.search("(_ (a))", "(a,b);(c,d);", **asked))) == 1
    monkeypatch.setattr(finder.Finder, "_may_hold_any", lambda *_: False)
    with pytest.raises(RuntimeError, match="tree 0: pattern 0"):
        list(tc.search("(_ (a))", "(a,b);(c,d);", **asked))


def test_a_wrong_mapping_is_never_shown(monkeypatch):
    monkeypatch.setattr(finder.Occurrences, "mapping", lambda *_: [0, 2])
    with pytest.raises(RuntimeError, match="invalid match"):
        next(tc.search("(_ (a))", "(a,b);"))
