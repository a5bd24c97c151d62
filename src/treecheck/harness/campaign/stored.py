"""Finding the instances of a `check` run."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from treecheck.formats.instances import scan_instances
from treecheck.model import InputError, Instance

SUFFIXES = (".json", ".jsonl", ".json.gz", ".jsonl.gz")


def shipped_corpus() -> str:
    """In a wheel it lies inside the package; in a checkout, at the top."""
    package = Path(__file__).resolve().parents[2]
    installed = package / "instances"
    return str(installed if installed.is_dir() else package.parent.parent / "instances")


def scan(paths: Iterable[str], encoding: str | None) -> Iterator[tuple[str, Instance | InputError]]:
    """Each instance with its place, or the error that stands where one should be."""
    seen = set()
    for path in paths:
        unlisted: list[OSError] = []
        for file in _walk(path, unlisted) if os.path.isdir(path) else [path]:
            if os.path.realpath(file) not in seen:
                seen.add(os.path.realpath(file))
                yield from scan_instances(file, encoding)
        for error in unlisted:
            yield error.filename, InputError(f"{error.filename}: {error.strerror}")


def _walk(top: str, unlisted: list[OSError]) -> Iterator[str]:
    visited = set()
    for folder, folders, files in os.walk(top, onerror=unlisted.append, followlinks=True):
        visited.add(os.path.realpath(folder))
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".") and os.path.realpath(f"{folder}/{name}") not in visited
        )
        for name in sorted(files):
            if name.lower().endswith(SUFFIXES) and not name.startswith("."):
                yield os.path.join(folder, name)
