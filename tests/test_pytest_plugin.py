import subprocess
import sys
from pathlib import Path

from samples import ask

from treecheck.formats.instances import write_instances

PLANTED = Path(__file__).parent / "harness" / "planted.py"


def test_instance_files_become_tests(tmp_path):
    cases = [ask("()", "()"), ask("()", "(,,)", name="big"), ask("()", "()", "embed", "anywhere")]
    write_instances(tmp_path / "cases.jsonl", cases)

    def run(*words):
        command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    assert "no tests ran" in run()
    output = run(f"--treecheck-solver={PLANTED}:wrong")
    assert "1 failed, 2 passed" in output
    assert "cases.jsonl::big" in output
    assert "The right answer is yes" in output
    assert "2 passed, 1 skipped" in run("-o", f"treecheck_solver={PLANTED}:small_and_rooted")
