"""Instance files: one JSON object, a list of them, or one a line."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from treecheck.formats.json import jsontext
from treecheck.formats.text import limits
from treecheck.formats.text.files import (
    FilePath,
    errors_within,
    read_text,
    source_name,
    suffix,
    write_text,
)
from treecheck.model import InputError, Instance
from treecheck.model.integers import dumps


def scan_instances(
    path: FilePath, encoding: str | None = None
) -> Iterator[tuple[str, Instance | InputError]]:
    """Each instance with its place ("file", "file:LINE"), or the error that stands in its stead.

    An error's message names the file and the line. This never raises one.
    """
    name = source_name(path)
    try:
        text = read_text(path, encoding)
    except InputError as error:
        yield name, error
        return
    empty = True
    for line, document in jsontext.documents(text, suffix(path), trees=False):
        place = name if line is None else f"{name}:{line}"
        items = document if isinstance(document, list) else []
        listed = bool(items) and isinstance(items[0], dict)
        for index, data in enumerate(items if listed else [document]):
            empty = False
            found = _instance(data)
            if isinstance(found, InputError):
                found = found.within(f"item {index}") if listed else found
                found = jsontext.at_line(found, line).within(name)
            yield f"{place}[{index}]" if listed else place, found
    if empty:
        yield name, InputError(f"{name}: it is empty; expected an instance")


def read_instances(path: FilePath, encoding: str | None = None) -> list[Instance]:
    """Every instance of a file: at least one, or an InputError."""
    instances = []
    for _, found in scan_instances(path, encoding):
        if isinstance(found, InputError):
            raise found
        instances.append(found)
    return instances


def read_json(path: FilePath, encoding: str | None = None) -> object:
    """The single JSON document of a file."""
    text = read_text(path, encoding)
    with errors_within(source_name(path)):
        return jsontext.parse(text)


def write_instance(path: FilePath, instance: Instance) -> None:
    write_instances(path, [instance])


def write_instances(path: FilePath, instances: Iterable[Instance]) -> None:
    """One instance a line; compressed if the name ends in ".gz"."""
    lines = (dumps(instance.to_json(), allow_nan=False) + "\n" for instance in instances)
    write_text(path, "".join(lines))


def _instance(data: object) -> Instance | InputError:
    if isinstance(data, InputError):
        return data
    try:
        if isinstance(data, dict) and "parents" in data:
            raise InputError("this is one tree; an instance has a pattern and a host")
        instance = Instance.from_json(data)
        limits.require_nodes(len(instance.pattern) + len(instance.host))
        with errors_within("origin"):
            jsontext.require_shallow(instance.origin)
    except InputError as error:
        return error
    except RecursionError:
        # Quoting a deep value in a message can fail where parsing it just succeeded.
        return InputError("the JSON is nested too deeply")
    return instance
