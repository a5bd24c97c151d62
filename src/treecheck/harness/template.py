"""The templates of --solver-input: both trees in one text, as contest programs read them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from treecheck.model import InputError, Instance, Tree, Unsupported
from treecheck.model.errors import require_choice
from treecheck.model.questions import VARIANT_KEYS

_FIELD = re.compile(r"\{([\w.-]+)\}|\\([nt])")


def _words(values: Iterable[object]) -> str:
    """The values joined by spaces. Raises Unsupported if one is empty or contains white space."""
    words = list(map(str, values))
    if any(word.split() != [word] for word in words):
        raise Unsupported
    return " ".join(words)


def _later_parents(tree: Tree, base: int) -> str:
    """The parents of all nodes but the first, which must be the root."""
    if tree.root != 0:
        raise Unsupported
    return _words(parent + base for parent in tree.parents[1:])


def _edges(tree: Tree, base: int) -> str:
    pairs = (
        (parent + base, node + base) for node, parent in enumerate(tree.parents) if parent >= 0
    )
    return "\n".join(map(_words, pairs))


_PARTS: dict[str, Callable[[Tree, int], object]] = {
    "nodes": lambda tree, _: len(tree),
    "edge-count": lambda tree, _: len(tree) - 1,
    "root": lambda tree, base: tree.root + base,
    "edges": _edges,
    "parents": lambda tree, base: _words(parent + base for parent in tree.parents),
    "later-parents": _later_parents,
    "labels": lambda tree, _: _words(tree.labels),
}
_NAMES = [*(f"{role}.{part}" for role in ("pattern", "host") for part in _PARTS), *VARIANT_KEYS]


def require_template(template: str) -> str:
    names = [name for name, _ in _FIELD.findall(template) if name]
    for name in names:
        require_choice("field", name, _NAMES)
    for role in ("pattern", "host"):
        if not {f"{role}.{part}" for part in ("edges", "parents", "later-parents")} & set(names):
            raise InputError(
                f"it needs {{{role}.edges}}, {{{role}.parents}} or {{{role}.later-parents}}"
            )
    return template


def has_labels(template: str) -> bool:
    return "{pattern.labels}" in template and "{host.labels}" in template


def gives_one_size(template: str) -> bool:
    """Whether the template gives only one tree's size, which the program must use for both."""
    given = [
        f"{{{role}.nodes}}" in template or f"{{{role}.edge-count}}" in template
        for role in ("pattern", "host")
    ]
    return given.count(True) == 1


def fill(template: str, instance: Instance, base: int) -> str:
    """The template filled in for `instance`, with nodes numbered from `base`.

    Raises Unsupported if the template cannot express the instance.
    """
    if instance.features or not (has_labels(template) or not instance.rule.compares):
        raise Unsupported

    def value(found: re.Match[str]) -> str:
        if found[2]:
            return "\n" if found[2] == "n" else "\t"
        role, _, part = found[1].partition(".")
        whole = getattr(instance, role)
        return str(_PARTS[part](whole, base) if part else whole)

    # A tree of one node has no edges, and so no line for them.
    for role in ("pattern", "host"):
        if len(getattr(instance, role)) == 1:
            template = re.sub(rf"\{{{role}\.edges\}}(\n|\\n)", "", template)
    return _FIELD.sub(value, template).removesuffix("\n") + "\n"
