"""Order, descendants and edit distance: every engine, against each other and against networkx."""

import json
from itertools import combinations, permutations

import networkx as nx
import pytest
from samples import ask, path, star, with_order_or_skips
from support import PUBLIC_DATA, needs_public_data

import treecheck as tc
from treecheck.algorithms.fast.distance.bounds import by_labels
from treecheck.checker import value_of, why_unprovable
from treecheck.model import Options
from treecheck.solving.engines import ENGINES, run_engine


def by_definition(case):
    """Every mapping, from networkx's ancestors and preorder. Edges are kept but for `distance`."""
    pattern, host, suits = case.pattern, case.host, case.pairing

    def relation(tree):
        graph = nx.DiGraph((p, n) for n, p in enumerate(tree.parents))
        rank = {n: i for i, n in enumerate(nx.dfs_preorder_nodes(graph, -1, sort_neighbors=sorted))}
        below = {n: nx.descendants(graph, n) for n in graph}
        return lambda a, b: (b in below[a], a in below[b], case.ordered and rank[a] < rank[b])

    ours, theirs = relation(pattern), relation(host)

    def hangs(image):
        tops = [u for u in image if pattern.parents[u] not in image]
        rooted = case.mode != "root" or image.get(pattern.root) == host.root
        return (
            len(tops) == 1
            and rooted
            and all(
                suits.nodes(u, v)
                and (
                    u in tops
                    or (
                        (u in pattern.descendants or host.parents[v] == image[pattern.parents[u]])
                        and suits.edges(u, host.parents[v], v)
                    )
                )
                for u, v in image.items()
            )
        )

    for size in [len(pattern)] if case.asks.whole_pattern else range(len(pattern) + 1):
        for part in combinations(range(len(pattern)), size):
            for places in permutations(range(len(host)), size):
                image = dict(zip(part, places, strict=True))
                kept = all(
                    ours(a, b) == theirs(image[a], image[b]) for a, b in combinations(part, 2)
                )
                if kept and not case.sizes_rule_out and (case.asks.minimises or hangs(image)):
                    yield image


def right_answer(case):
    images = list(by_definition(case))
    if case.problem == "distance":
        delete, insert, rename = case.costs
        return min(
            (len(case.pattern) - len(image)) * delete
            + (len(case.host) - len(image)) * insert
            + rename * sum(not case.pairing.nodes(*pair) for pair in image.items())
            for image in images
        )
    sizes = {"count": len(images), "common": max(map(len, images), default=0)}
    return sizes.get(case.problem, bool(images))


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_every_engine_meets_the_definition(first):
    answers = set()
    for seed in range(first, first + 100):
        case = with_order_or_skips(seed, 5)
        right = right_answer(case)
        answers.add((case.problem, bool(right)))
        for name, engine in ENGINES.items():
            if engine.method(case):
                result = run_engine(name, case, Options(prune=seed % 3 > 0))
                assert (result.answer, result.fault) == (right, ""), (name, seed)
                if engine.certifies(case):
                    assert result.certified != bool(why_unprovable(case, right))
    assert len(answers) >= 9


@pytest.mark.filterwarnings("ignore:edges are tested")
def test_lists_and_places_meet_the_definition():
    for case in (with_order_or_skips(seed, 6) for seed in range(400) if seed % 5 in (0, 3)):
        right = sorted(sorted(image.items()) for image in by_definition(case))
        assert sorted(tc.mappings(case)) == right
        asked = {"mode": case.mode, "labels": case.labels, "ordered": case.ordered}
        tops = sorted({dict(image)[case.pattern.root] for image in right})
        assert tc.places(case.pattern, case.host, **asked) == tops
        (totals,) = tc.search(case.pattern, case.host, count=True, matches=True, **asked)
        sets = {frozenset(v for _, v in image) for image in right}
        assert totals[2:] == (len(tops), len(right), len(sets))


def test_the_tuned_engines_agree_with_the_reference_on_larger_trees():
    for seed in range(500):
        case = with_order_or_skips(seed, 24 if seed % 5 < 4 else 11)
        if len(case.pattern.descendants) and case.pattern.degree > 7:
            continue
        ours, theirs = tc.solve(case), tc.solve(case, engine="reference")
        assert ours.status == "decided"
        assert ours.answer == theirs.answer, seed
        if case.asks.minimises:
            guess = by_labels(case.in_units, Options())
            assert guess.lower_bound <= ours.answer <= guess.cost == value_of(case, guess.mapping)


def test_a_descendant_is_never_inside_a_siblings_match():
    host = "((b)a)r;"
    assert tc.solve("(r ... (b))", host).certified
    (nested,) = tc.search("(r ... (a ... (b)))", host, count=True)
    (apart,) = tc.search("(r ... (a) ... (b))", host, count=True)
    assert (nested.mappings, apart.mappings) == (1, 0)


def test_depth_and_width_are_no_obstacle():
    deep, wide = path(20_000), tc.Tree([-1] + [0] * 20_000)
    cherry = tc.Tree([-1, 0, 0])
    for tree in (deep, wide):
        assert tc.solve(tree, tree, problem="isomorphic", ordered=True).certified
        for ordered in (True, False):
            assert tc.solve(tree, tree, problem="distance", ordered=ordered).answer == 0
    assert tc.solve(path(5_000), deep, descendants=True).certified
    assert tc.solve(cherry, deep, mode="anywhere", descendants=True).answer is False
    assert (
        tc.solve(path(2), deep, problem="count", mode="anywhere", descendants=True).answer
        == 20_000 * 19_999 // 2
    )
    assert tc.solve(cherry, wide, problem="count", ordered=True).answer == 20_000 * 19_999 // 2
    for ordered in (True, False):
        assert tc.solve(cherry, path(2_000), problem="distance", ordered=ordered).answer == 1_999


@pytest.mark.parametrize("engine", ["fast", "ilp", "sat", "reference"])
def test_a_distance_that_times_out_has_a_mapping_and_a_lower_bound(engine):
    case = ask(star("(a,b)c", 9), star("(b,c)d", 12), "distance", ordered=engine != "ilp")
    right = tc.solve(case).answer
    result = tc.solve(case, engine=engine, timeout=1e-9)
    assert (result.status, result.answer, result.certified) == ("timeout", None, False)
    assert 0 < result.lower_bound <= right <= result.upper_bound == value_of(case, result.mapping)
    assert result.to_json()["lower_bound"] == result.lower_bound


def test_the_default_engine_is_one_that_can_answer():
    assert tc.solve("(a,b);", "(b,a);", problem="distance").engine == "ilp"
    assert tc.solve("(a,b);", "(b,a);", problem="distance", ordered=True).engine == "fast"
    declined = tc.solve("(a,b);", "(b,a);", problem="distance", engine="fast")
    assert "does not take --problem distance without --ordered; try" in declined.detail


@needs_public_data
def test_the_published_ordered_distances():
    lines = (PUBLIC_DATA / "bracket" / "ted_test_data.txt").read_text().splitlines()
    cases = [lines[i + 1 : i + 4] for i, line in enumerate(lines) if line.startswith("#")]
    assert len(cases) == 81
    for *texts, distance in cases:
        trees = [tc.read(text, format="bracket") for text in texts]
        for engine in ["fast"] + ["reference"] * (len(trees[0]) < 50):
            result = tc.solve(*trees, problem="distance", ordered=True, engine=engine)
            assert result.answer == float(distance)


@needs_public_data
def test_the_stored_distances():
    for line in (PUBLIC_DATA / "questions" / "distances.jsonl").read_text().splitlines():
        case = tc.Instance.from_json(json.loads(line))
        assert tc.solve(case).answer == case.expect, case.name


@needs_public_data
@pytest.mark.parametrize("kind", ["ordered", "descendants"])
def test_the_treebank_totals(kind):
    _, *rows = (PUBLIC_DATA / "questions" / f"{kind}.tsv").read_text().splitlines()
    queries, *totals = zip(*(row.split("\t") for row in rows), strict=True)
    bank = PUBLIC_DATA / "conllu" / "en_ewt-ud-dev.conllu"
    found = tc.search(queries, bank, count=True, ordered=kind == "ordered")
    assert [row[1:4] for row in found] == [
        tuple(map(int, row)) for row in zip(*totals, strict=True)
    ]
