"""Runs the examples in the README and the docs.

A `python` block is executed. In a `console` block each `$ ` line is run by bash, must exit 0 (or
as its `# exit N` says), and must print the lines under it in order; `...` matches anything. A
block whose info string has `title=NAME` is saved under that name first. If it is a `diff` block, it
edits that file instead: CONTRIBUTING.md changes a copy of the source so.
"""

import os
import re
import shutil
import subprocess
import sys

import pytest
from support import PROJECT, needs_kernel

PAGES = [PROJECT / name for name in ("README.md", "CONTRIBUTING.md", "examples/README.md")]
PAGES += sorted(PROJECT.glob("docs/*.md"))
BLOCK = re.compile(r"^```(\w*)(?: title=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def name(page):
    return str(page.relative_to(PROJECT))


def apply_diff(file, diff):
    lines = diff.splitlines(keepends=True)
    old, new = ("".join(line[1:] for line in lines if line[0] != mark) for mark in "+-")
    text = file.read_text(encoding="utf-8")
    assert text.count(old) == 1, f"{file.name} does not hold this exactly once:\n{old}"
    file.write_text(text.replace(old, new), encoding="utf-8")


def run_page(text, folder):
    bin_folder = os.path.dirname(sys.executable)
    environment = os.environ | {"PATH": f"{bin_folder}{os.pathsep}{os.environ['PATH']}"}
    environment.pop("COLUMNS", None)
    if "title=src/" in text:
        shutil.copytree(PROJECT / "src", folder / "src")
        environment["PYTHONPATH"] = str(folder / "src")
    options = {"cwd": folder, "env": environment, "encoding": "utf-8", "timeout": 200}
    options |= {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    script = []
    for language, title, body in BLOCK.findall(text):
        if title and language == "diff":
            apply_diff(folder / title, body)
        elif title:
            (folder / title).parent.mkdir(parents=True, exist_ok=True)
            (folder / title).write_text(body, encoding="utf-8")
        elif language == "python":
            script.append(body)
        elif language == "console":
            for session in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                command, *expected = session.splitlines()
                done = subprocess.run(["bash", "-c", command], **options)
                status = re.search(r"# exit (\d+)$", command)
                assert done.returncode == (int(status[1]) if status else 0), done.stdout
                position = 0
                for piece in (piece.strip() for line in expected for piece in line.split("...")):
                    position = done.stdout.find(piece, position)
                    assert position >= 0, f"{command}\ndoes not print {piece!r}:\n{done.stdout}"
    done = subprocess.run([sys.executable, "-c", "\n".join(script)], **options)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    "page", [pytest.param(p, marks=[needs_kernel] * (p.stem == "kernel")) for p in PAGES], ids=name
)
def test_examples(page, tmp_path):
    for folder in ("examples", "instances"):
        shutil.copytree(PROJECT / folder, tmp_path / folder)
    run_page(page.read_text(encoding="utf-8"), tmp_path)


@pytest.mark.parametrize(
    "block", ["console\n$ echo yes\nno", "console\n$ false", "python\nassert False"]
)
def test_a_wrong_example_fails(block, tmp_path):
    with pytest.raises(AssertionError):
        run_page(f"```{block}\n```", tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
