"""A new row in the table of questions is declined by all that has not been taught it."""

from dataclasses import replace
from random import Random

import pytest
from samples import ask, space_of

import treecheck as tc
from treecheck.checker import Proof, Rejected, check_certificate, check_mapping
from treecheck.checker.forms import DISTINCT
from treecheck.checker.proofs import STEPS
from treecheck.cli.main import main
from treecheck.formats.instances import write_instance
from treecheck.generators.bounds import NO_BOUNDS
from treecheck.generators.cases import generate_case
from treecheck.generators.metamorphic import related_cases
from treecheck.generators.numbering import scrambled
from treecheck.generators.sequels import sequel
from treecheck.generators.table import FAMILIES
from treecheck.harness.shrink import shrink
from treecheck.kernel.statement import Statement
from treecheck.model import EXTENDED, UNORDERED, Options, problems, questions, scopes
from treecheck.model.keys import COLUMNS, NodeList
from treecheck.oracles.export import FORMATS, export
from treecheck.solving.engines import ENGINES
from treecheck.solving.isolation import run_isolated

ROWS = {
    "problem": problems.Problem("?", bool, "true or false", ("{where}",), default_labels="exact"),
    "mode": problems.Mode("?", "somewhere"),
    "labels": problems.LabelRule("?"),
    "features": NodeList("?"),
}
YES, NO = ask("((,),)", "((,,),,)"), ask("((),())", "((),,,)")


@pytest.fixture(params=ROWS)
def axis(request, monkeypatch):
    monkeypatch.setitem(questions.AXES[request.param], "made-up", ROWS[request.param])
    if request.param == "features":
        monkeypatch.setitem(COLUMNS, "made_up", ROWS["features"])
    return request.param


@pytest.fixture(autouse=True)
def no_row_is_remembered():
    questions._defined_features.cache_clear()


def made_up(case, axis):
    if axis == "features":
        return replace(case, host=case.host.but(made_up=[0]))
    return replace(case, **{axis: "made-up"})


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_declines(engine, axis):
    case = made_up(ask("()", "(,)"), axis)
    for result in (tc.solve(case, engine=engine), run_isolated(engine, case, Options())):
        assert (result.status, result.answer) == ("unsupported", None)
        assert result.detail == f"{engine} does not take --{axis} made-up"


@pytest.mark.parametrize("known", [YES, NO, replace(NO, mode="anywhere")])
def test_the_checker_rejects_what_proves_a_known_question(known, axis):
    case, certificate = made_up(known, axis), tc.solve(known).certificate
    check_certificate(known, certificate)
    for check in (
        lambda: check_certificate(case, certificate | case.named_variant),
        lambda: check_mapping(case, [], 0),
        lambda: Proof(case, certificate["steps"]),
    ):
        with pytest.raises(Rejected, match=f"not valid for --{axis} made-up"):
            check()
    assert not any(scope.takes(case) for scope in (*STEPS.values(), DISTINCT))


def test_a_step_is_rejected_outside_its_own_scope(monkeypatch):
    certificate = tc.solve(NO, engine="reference").certificate
    monkeypatch.setitem(STEPS, "hall", UNORDERED.but(mode=("anywhere",)))
    assert "this step is not valid for --mode root" in tc.verify(NO, certificate).reason


def test_no_family_builds_it(axis):
    case = made_up(YES, axis)
    for name, family in FAMILIES.items():
        if axis == "features":
            space = space_of(
                EXTENDED.variants(), families=(name,), features=(*family.needs, "made-up")
            )
            assert "made-up" not in generate_case(0, 0, space).features
            assert not family.scope.takes(case)
            continue
        with pytest.raises(tc.InputError, match="nothing to generate"):
            generate_case(0, 0, space_of((case.variant,), families=(name,)))


def test_nothing_is_derived_from_it_or_turned_into_it(axis):
    case, variants = made_up(YES, axis), scopes.every_question().variants()
    assert related_cases(case, True, Random(0)) == []
    assert shrink(case, lambda _: pytest.fail("a pass edited it")) == case
    for seed in range(40):
        assert scrambled(case, str(seed)) == case
        assert sequel(Random(seed), case, variants, NO_BOUNDS) == ("again", case)
        assert UNORDERED.takes(sequel(Random(seed), YES, variants, NO_BOUNDS)[1])
    assert all(UNORDERED.takes(other.instance) for other in related_cases(YES, True, Random(0)))


@pytest.mark.parametrize("to", FORMATS)
def test_no_exporter_writes_it(to, axis):
    with pytest.raises(tc.Unsupported, match="made-up"):
        export(made_up(YES, axis), to, Options())


def test_the_kernel_is_not_asked(axis):
    with pytest.raises(tc.Unsupported, match=f"the kernel does not take --{axis} made-up"):
        Statement(made_up(YES, axis), True)


def test_no_command_ends_well_on_it(axis, tmp_path, capsys):
    case = replace(made_up(YES, axis), expect=True)
    write_instance(file := str(tmp_path / "case.json"), case)
    assert main(["solve", file]) == main(["solve", file, "--engine", "all"]) == 3
    assert main(["solve", file, "--places", "--mode", case.mode]) == 2
    assert main(["export", file, "--to", "lp"]) == 2
    assert tc.check(case, jobs=1).exit_status == 3
    with pytest.raises(tc.InputError, match="made-up"):
        tc.mappings(case)
    if axis in ("mode", "labels"):
        for call in (tc.search, tc.places):
            with pytest.raises(tc.InputError, match="made-up"):
                call("(a);", "(a);", **{axis: "made-up"})


def test_a_row_says_what_it_combines_with_and_its_default(monkeypatch):
    row = replace(ROWS["problem"], only_with={"mode": ("root",), "features": ()})
    monkeypatch.setitem(questions.PROBLEMS, "made-up", row)
    assert ask("a", "a", "made-up").labels == "exact"
    assert tc.solve("a;", "a;", problem="made-up").instance.labels == "exact"
    assert {mode for name, mode, _ in scopes.every_question().variants() if name == "made-up"} == {
        "root"
    }
    with pytest.raises(tc.InputError, match="made-up is not defined with --mode unrooted"):
        ask("a", "a", "made-up", "unrooted")
    with pytest.raises(tc.InputError, match="not defined with --features closed"):
        tc.Instance(YES.pattern.but(closed=[0]), YES.host, "made-up")
