"""A cross-check of a search never rests on code that the search uses."""

import pytest

from treecheck.algorithms.fast import counting, permanent
from treecheck.cli.main import main
from treecheck.searching import fits


def doubled(monkeypatch):
    for user in (fits, counting):
        monkeypatch.setattr(user, "permanent", lambda *given: 2 * permanent.permanent(*given))


def search(leaves, engine):
    return main(["search", "(,);", f"({',' * (leaves - 1)});", "--count", "--engine", engine])


@pytest.mark.parametrize(
    ("leaves", "engine"), [(5, "fast"), (5, "brute"), (5, "sat"), (5, "all"), (40, "fast")]
)
def test_a_doubled_permanent_is_caught(leaves, engine, monkeypatch, capsys):
    assert search(leaves, engine) == 0
    said = capsys.readouterr().err
    assert ("cross-checked with" in said, "with fast" in said) == (True, False)
    doubled(monkeypatch)
    assert search(leaves, engine) == 1
    assert f"the search counts {2 * leaves * (leaves - 1)}" in capsys.readouterr().err


@pytest.mark.parametrize(("leaves", "engine"), [(5, "ilp"), (40, "sat")])
def test_a_count_that_was_not_compared_is_said_to_be_so(leaves, engine, capsys):
    assert search(leaves, engine) == 0
    assert f"{engine} checks that there is a mapping, but not how many" in capsys.readouterr().err
