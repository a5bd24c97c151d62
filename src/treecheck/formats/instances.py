"""Instance files: one JSON object, a list of them, or one a line."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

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

_EXACTLY = partial(jsontext.decode, exact=True)


def scan_instances(
    path: FilePath, encoding: str | None = None
) -> Iterator[tuple[str, Instance | InputError]]:
    """Yield (location, instance) for each instance, with an InputError in place of a bad one.

    A location is "file" or "file:LINE", followed by "[INDEX]" for an item of a list. An error's
    message names the file and the line. InputErrors are yielded, never raised.
    """
    name = source_name(path)
    try:
        text = read_text(path, encoding)
    except InputError as error:
        yield name, error
        return
    empty = True
    for line, document in jsontext.documents(text, suffix(path), _EXACTLY, trees=False):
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
    """Read every instance of a file.

    Args:
        path: A file with one JSON object, a list of them, or one on each line.
        encoding: The file's code page, if it is not Unicode.

    Returns:
        At least one Instance, in the file's order.

    Raises:
        InputError: The file is unreadable or empty, or one of its instances is invalid.

    Example:
        >>> from pathlib import Path
        >>> text = '{"pattern": {"parents": [-1]}, "host": {"parents": [-1, 0]}}'
        >>> _ = Path("case.json").write_text(text)
        >>> read_instances("case.json")[0].host
        Tree([-1, 0])
    """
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
        return jsontext.parse(text, decoder=_EXACTLY)


def write_instance(path: FilePath, instance: Instance) -> None:
    """Write one instance as a line of JSON.

    Args:
        path: The file to create or replace. It is compressed if its name ends in ".gz".
        instance: What to write.

    Raises:
        InputError: The file cannot be written.

    Example:
        >>> from treecheck import Tree
        >>> case = Instance(Tree([-1]), Tree([-1, 0]), expect=True)
        >>> write_instance("case.json", case)
        >>> read_instances("case.json") == [case]
        True
    """
    write_instances(path, [instance])


def write_instances(path: FilePath, instances: Iterable[Instance]) -> None:
    """Write instances as JSON, one on each line.

    Args:
        path: The file to create or replace. It is compressed if its name ends in ".gz".
        instances: What to write.

    Raises:
        InputError: The file cannot be written.

    Example:
        >>> from treecheck import Tree
        >>> write_instances("cases.jsonl.gz", [Instance(Tree([-1]), Tree([-1, 0]))] * 2)
        >>> len(read_instances("cases.jsonl.gz"))
        2
    """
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
