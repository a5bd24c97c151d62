from collections import defaultdict

from samples import FEATURES, MODES, VARIANTS
from support import PROJECT

import treecheck as tc

STORED = [case for file in (PROJECT / "instances").glob("*.jsonl") for case in tc.read_all(file)]


def test_the_corpus_passes():
    report = tc.check()
    assert report.ok, report.verdict
    assert report.outcomes["confirmed"] == report.cases >= len(STORED) >= 150
    assert all(row["decided"] for row in report.engines.values())


def test_every_variant_and_feature_has_both_answers():
    answers = defaultdict(set)
    for case in STORED:
        fits = case.mapping_size(case.expect) == len(case.pattern)
        fits = not case.expect if case.asks.minimises else fits
        for key in [(feature, case.mode) for feature in case.features] or [case.variant]:
            answers[key].add(fits)
    rooted = [(feature, "root") for feature in ("ordered", "descendants", "costs")]
    for key in [*VARIANTS, *rooted, *((feature, mode) for feature in FEATURES for mode in MODES)]:
        assert answers[key] == {True, False}, key
    assert max(case.expect for case in STORED) > 2**64


def test_the_corpus_is_what_its_script_writes(monkeypatch):
    monkeypatch.syspath_prepend(PROJECT / "tools")
    from make_corpus import CASES, SPELT_OUT, instances_of

    for topic in (*CASES, *SPELT_OUT):
        assert tc.read_all(PROJECT / "instances" / f"{topic}.jsonl") == instances_of(topic)
