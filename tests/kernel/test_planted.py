"""With a bug in one rule of the checker, the kernel still rejects the false answer."""

import json

import pytest
from kernel import planted_inclusion, planted_ordered, planted_unordered
from support import needs_kernel

from treecheck.cli.main import main

PLANTED = [*planted_ordered.PLANTED, *planted_unordered.PLANTED, *planted_inclusion.PLANTED]


@needs_kernel
@pytest.mark.parametrize("planted", PLANTED, ids=lambda planted: planted[0])
def test_the_kernel_catches_it(planted, tmp_path, monkeypatch, capsys):
    _, plant, instance, certificate = planted
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.json").write_text(json.dumps(instance.to_json()))
    (tmp_path / "false.json").write_text(json.dumps(certificate))
    verify = ["verify", "case.json", "false.json"]
    assert main(verify) == 1
    plant(monkeypatch)
    assert main(verify) == 0
    capsys.readouterr()
    assert main([*verify, "--kernel"]) == 1
    assert "kernel" in capsys.readouterr().out
