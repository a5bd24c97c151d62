"""Certificates for a "no" with descendants: the engines give them, and false ones are rejected."""

from copy import deepcopy
from dataclasses import replace
from random import Random
from runpy import run_path

import pytest
from samples import ask, path, random_tree, space_of, star, with_order_or_skips
from support import PROJECT

import treecheck as tc
from treecheck.algorithms.fast.inclusion import refutation
from treecheck.algorithms.reference import inclusion_proof
from treecheck.checker import FORMATS
from treecheck.checker.inclusion import InclusionProof, openings
from treecheck.cli.main import main
from treecheck.generators.cases import generate_case
from treecheck.model import INCLUSION, Answer, Clock, Options
from treecheck.model.result import UNPROVED
from treecheck.solving.places import list_places

PLANTED = run_path(str(PROJECT / "tests/kernel/planted_inclusion.py"))["PLANTED"]
#: Each a stands above all the places of b or of c. Only a case split shows that one is lost.
SPLIT = "(a,b,c)r", "((b,b)a,(c,c)a)r"


def skipping(pattern, host, mode="root", problem="embed", **fields):
    case = ask(pattern, host, problem, mode, "exact", **fields)
    return replace(case, pattern=case.pattern.but(descendants=case.pattern.order[1:]))


def says_no(case, steps):
    answer = 0 if case.problem == "count" else False
    return tc.verify(
        case, {"format": FORMATS[4], **case.stated(), "answer": answer, "steps": steps}
    )


def crowded(seed):
    """A bushy pattern in a host with few labels, so that children compete for their places."""
    rng, children = Random(seed), 2 + seed % 4
    parents = [-1] + [0] * children + rng.choices(range(1, children + 1), k=rng.randrange(3))
    pattern = tc.Tree(parents, ["a", *rng.choices("abc", k=len(parents) - 1)])
    far = [u for u in pattern.order[1:] if u == 1 or rng.random() < 0.85]
    host = random_tree(rng, rng.randint(6, 18), "aabc")
    mode, ordered = rng.choice(["root", "anywhere", "anywhere"]), seed % 3 == 0
    return tc.Instance(pattern.but(descendants=far), host, "embed", mode, "exact", ordered=ordered)


def small_cases():
    space = space_of(INCLUSION.but(mode=("root", "anywhere")).variants(), 12, ("included",))
    space = replace(space, features=INCLUSION.features)
    yield from filter(INCLUSION.takes, (generate_case(0, index, space) for index in range(200)))
    yield from filter(INCLUSION.takes, (with_order_or_skips(seed, 10) for seed in range(500)))
    yield from map(crowded, range(300))


def test_both_engines_certify_every_no():
    kinds = set()
    for number, case in enumerate(small_cases()):
        right = tc.solve(case, engine="brute").answer
        for engine in () if right else ("fast", "reference"):
            result = tc.solve(case, engine=engine, table=number % 2 == 1)
            assert (result.answer, result.certified) == (right, True), (number, engine)
            kinds.update((engine, step[0]) for step in result.certificate["steps"])
    assert len(kinds) == 4


def random_step(rng, case):
    pattern, nodes = case.pattern, range(len(case.host))
    u = rng.choice([u for u in pattern.order if pattern.children[u]])
    cases, missing = [], 1
    while missing:
        if len(cases) < 6 and rng.random() < 0.35:
            cases.append(rng.choice([x for x in nodes if x not in cases]))
            missing += 1
        else:
            cases.append([[c, rng.choice([0, 1, 1, 2, 3])] for c in pattern.children[u]])
            missing -= 1
    return (
        ["sweep", u] if case.ordered else ["room", u, rng.choice([case.host.root, *nodes]), cases]
    )


def test_no_steps_close_a_place_where_the_pattern_fits():
    """The steps are random, or the proof for a host with one label changed."""
    tried = closing = 0
    for seed in range(600):
        rng, case = Random(seed), crowded(seed)
        if not tc.solve(case).answer:
            continue
        root = case.pattern.root
        fitting = {dict(mapping)[root] for mapping in tc.mappings(case)}
        attempts = [[random_step(rng, case) for _ in range(3)] for _ in range(8)]
        for v in rng.sample(case.host.order, 4):
            labels = [label if w != v else "z" for w, label in enumerate(case.host.labels)]
            twin = tc.solve(replace(case, host=case.host.but(labels=labels)))
            attempts.append(twin.certificate["steps"])
        for steps in attempts:
            tops = InclusionProof(case, steps).tops
            assert fitting <= set(tops), (seed, steps)
            tried += 1
            closing += len(tops) < len(InclusionProof(case, []).tops)
    assert tried > 500 and closing > 50


@pytest.mark.parametrize("engine", ["fast", "reference"])
@pytest.mark.parametrize("problem", ["embed", "count"])
def test_a_split_is_given_where_it_is_needed(engine, problem):
    case = skipping(*SPLIT, problem=problem)
    ((_, u, v, cases),) = tc.solve(case, engine=engine).certificate["steps"]
    assert type(cases[0]) is int and says_no(case, [["room", u, v, cases]])
    for weights in (item for item in cases if isinstance(item, list)):
        assert "nothing refutes" in says_no(case, [["room", u, v, [weights]]]).reason
    for index in range(len(cases)):
        damaged = deepcopy(cases)
        damaged[index] = []
        assert not says_no(case, [["room", u, v, damaged]])


def rivals(seed):
    """Each branch of the host holds one child at its top, or several equal ones below that."""
    rng = Random(seed)
    branches = [star(rng.choice("cdef"), 4) + rng.choice("ab") for _ in range(rng.randint(3, 7))]
    host = f"({','.join(branches)})r"
    tops = [branch[-1] for branch in branches][1:]
    pattern = f"({','.join(tops + [branch[1] for branch in rng.sample(branches, 2)])})r"
    return skipping(pattern, host, rng.choice(["root", "anywhere"]))


def test_nested_splits_are_certified():
    results = [tc.solve(rivals(seed), table=seed % 2 == 0) for seed in range(60)]
    assert all(result.certified for result in results)
    assert sum(len(s[3]) > 3 for r in results for s in r.certificate["steps"]) > 5


def test_unequal_weights_need_no_split():
    case = skipping(star("a", 20, *"b" * 41) + "r", star("(b,b)a", 40) + "r")
    assert tc.solve(case).certificate["steps"] == [["room", 0, 0, [[[20, 2], [61, 1]]]]]


def test_children_that_compete_with_none_are_not_weighed():
    names = [f"x{n}" for n in range(200)]
    case = skipping(star("a", 1, "b", *names) + "r", star("(a)b", 1, *names, *names) + "r")
    assert tc.solve(case).certificate["steps"] == [["room", 0, 0, [[[1, 1], [2, 1]]]]]


def test_proofs_stay_small_on_deep_and_repetitive_hosts():
    fork = tc.Tree([-1, 0, 0]).but(descendants=[1])
    deep = tc.Instance(fork, path(20_000), "embed", "anywhere")
    repetitive = skipping(SPLIT[0], star(SPLIT[1], 1_000), "anywhere")
    for case in (deep, repetitive):
        result = tc.solve(case)
        assert (result.answer, len(result.certificate["steps"])) == (False, 1)


@pytest.mark.parametrize(
    "step",
    [
        None,
        [],
        ["sweep", 0],
        ["hall", 0, 0, -1, [1], []],
        ["room", 0, 0],
        ["room", -1, 0, [[]]],
        ["room", 0, True, [[]]],
        ["room", 0, 0, None],
        ["room", 0, 0, []],
        ["room", 0, 0, [[], []]],
        ["room", 0, 0, [1, []]],
        ["room", 0, 0, [1, 1, [], [], []]],
        ["room", 0, 0, [99, [], []]],
        ["room", 0, 0, [[1]]],
        ["room", 0, 0, [[[0, 1]]]],
        ["room", 0, 0, [[[1, -1]]]],
        ["room", 0, 0, [[[1, 0.5]]]],
        ["room", 0, 0, [[[1, 10**31]]]],
    ],
)
def test_a_malformed_step_is_rejected(step):
    case = skipping(*SPLIT)
    assert "step 0" in says_no(case, [step, *tc.solve(case).certificate["steps"]]).reason


def test_a_sweep_is_needed_and_holds_only_with_order():
    case = skipping("(a,b)r", "(b,a)r", ordered=True)
    assert says_no(case, [["sweep", 0]]) and not says_no(case, [])
    assert not says_no(replace(case, ordered=False), [["sweep", 0]])
    assert not says_no(skipping("(a,b)r", "(a,b)r", ordered=True), [["sweep", 0]])


@pytest.mark.parametrize(("name", "plant", "case", "claim"), PLANTED, ids=[p[0] for p in PLANTED])
def test_a_false_claim_passes_only_with_its_planted_bug(name, plant, case, claim, monkeypatch):
    assert tc.solve(case, engine="brute").answer and not tc.verify(case, claim)
    plant(monkeypatch)
    assert tc.verify(case, claim)


@pytest.fixture
def no_room_for_proofs(monkeypatch):
    monkeypatch.setattr(refutation, "FREE_WORK", 0)
    monkeypatch.setattr(refutation, "WORK_PER_VISIT", 0)
    monkeypatch.setattr(inclusion_proof, "MOST_WORK", 0)


@pytest.mark.parametrize("engine", ["fast", "reference"])
def test_the_answer_comes_without_a_proof_that_is_too_large(engine, no_room_for_proofs):
    result = tc.solve(skipping(*SPLIT), engine=engine)
    assert (result.answer, result.certified) == (False, False)
    assert "too large" in result.stats[UNPROVED]


def test_the_checker_gives_up_on_too_much_work(monkeypatch):
    monkeypatch.setattr(openings, "MOST_WORK", 5)
    result = tc.solve(skipping(*SPLIT))
    assert (result.answer, result.certified) == (False, False)
    assert "operations" in result.stats[UNPROVED]


def test_the_answer_stays_when_time_runs_out_in_its_proof():
    placements = refutation.Placements(skipping(*SPLIT), Clock())
    placements.clock = Clock(0)
    answer = refutation.with_refutation(Answer(False), placements, 0)
    assert answer.steps is None and "time limit" in answer.stats[UNPROVED]


def test_places_are_proved_complete():
    for case in map(crowded, range(150)):
        result, found = list_places(case, Options())
        assert result.certified and UNPROVED not in result.stats
        assert found == sorted({dict(mapping)[0] for mapping in tc.mappings(case)})


def test_a_missed_place_is_caught(monkeypatch):
    def forgetful(self, *arguments, right=refutation.Placements.__init__):
        right(self, *arguments)
        self.tops.pop(max(self.tops))

    monkeypatch.setattr(refutation.Placements, "__init__", forgetful)
    result, found = list_places(skipping("(a)r", "((a)r)r", "anywhere"), Options())
    assert found is None and "nothing refutes the pattern at host node 1" in result.detail


@pytest.mark.parametrize("host", [SPLIT[1], f"({SPLIT[1]},a)r"])
def test_a_search_is_not_certified_without_its_proof(host, request, capsys):
    command = ["search", "(r ... (a) ... (b) ... (c))", f"{host};", "--certify"]
    assert main(command) == 0
    proved = capsys.readouterr()
    assert "certified: no place was missed" in proved.err
    request.getfixturevalue("no_room_for_proofs")
    assert main(command) == 3
    unproved = capsys.readouterr()
    assert "too large" in unproved.err and "no place was missed" not in unproved.err
    assert unproved.out == proved.out


@pytest.mark.parametrize(
    ("pattern", "host", "sentence"),
    [
        ("((a,b)x)r;", "(((a)b)x,c)r;", "Pattern node x#1 has no place to go with room below it"),
        ("(a,z)r;", "(a,b)r;", "Pattern node z#2 has no place to go."),
        ("(a,b)r;", "(a)r;", "The pattern has 3 nodes and the host 2."),
    ],
)
def test_a_no_is_explained(pattern, host, sentence, capsys):
    main(["solve", pattern, host, "--descendants", "--labels=exact"])
    assert sentence in " ".join(capsys.readouterr().out.split())
