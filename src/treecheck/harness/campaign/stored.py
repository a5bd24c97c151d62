"""Finding the instances of a `check` run."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from treecheck.formats.instances import scan_instances
from treecheck.harness.solvers.history import history_of
from treecheck.harness.support import saved_against
from treecheck.model import InputError, Instance
from treecheck.solving.blame import OUR_NAMES

SUFFIXES = (".json", ".jsonl", ".json.gz", ".jsonl.gz")


Source = str | os.PathLike[str] | Instance


class Stored(NamedTuple):
    #: How reports refer to it, such as its file and line.
    place: str
    #: Empty for an instance that was passed in.
    file: str
    instance: Instance


def shipped_corpus() -> str:
    """The folder of bundled instances: inside the package, or at the top of a checkout."""
    package = Path(__file__).resolve().parents[2]
    installed = package / "instances"
    return str(installed if installed.is_dir() else package.parent.parent / "instances")


def gather(sources: Sequence[Source], encoding: str | None) -> tuple[list[Stored], list[str]]:
    """Read the instances in these files, folders and objects, and give each a unique `place`.

    Also returns an error message for each file, line or folder that could not be read.
    """
    found = [
        Stored(source.name or f"instance {number}", "", source)
        for number, source in enumerate(sources)
        if isinstance(source, Instance)
    ]
    errors, seen = [], set()
    for path in (os.fspath(source) for source in sources if not isinstance(source, Instance)):
        unlisted: list[OSError] = []
        for file in _walk(path, unlisted) if os.path.isdir(path) else [path]:
            if os.path.realpath(file) in seen:
                continue
            seen.add(os.path.realpath(file))
            for place, instance in scan_instances(file, encoding):
                if isinstance(instance, InputError):
                    errors.append(str(instance))
                    continue
                try:
                    history_of(instance)  # Raises if the history is malformed.
                    found.append(Stored(place, file, instance))
                except InputError as error:
                    errors.append(f"{place}: {error}")
        errors += [f"{error.filename}: {error.strerror}" for error in unlisted]
    places = distinct([case.place for case in found])
    return [case._replace(place=p) for case, p in zip(found, places, strict=True)], errors


def distinct(names: Sequence[str]) -> list[str]:
    """The names, made unique by adding " #2", " #3" and so on to repeats."""
    taken, uses, result = set(names), Counter[str](), []
    for name in names:
        uses[name] += 1
        while uses[name] > 1 and f"{name} #{uses[name]}" in taken:
            uses[name] += 1
        result.append(name if uses[name] == 1 else f"{name} #{uses[name]}")
    return result


def culprits_of(cases: Sequence[Stored]) -> list[str]:
    """The solvers under test that are named as the culprit in any saved finding among `cases`."""
    culprits = {saved_against(case.instance) for case in cases} - {""}
    return sorted(culprits.difference(OUR_NAMES))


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
