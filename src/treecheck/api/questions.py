"""Solving, verifying and reading, for Python callers."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from typing import Any

from treecheck.formats.graphs import from_networkx as from_networkx
from treecheck.formats.instances import read_instances, read_json
from treecheck.formats.text.files import Loaded, read_text, warn
from treecheck.formats.trees import (
    ReadOptions,
    is_python,
    labelled_by_names,
    names_hints,
    read_pattern,
    read_tree,
    read_trees,
    with_names_as_labels,
)
from treecheck.model import InputError, Instance, Result, Tree
from treecheck.model.errors import brief
from treecheck.solving import questions
from treecheck.solving.engines import (
    ENGINES,
    checked_options,
    default_engine,
    require_memory,
)
from treecheck.solving.isolation import run_isolated, run_stoppably
from treecheck.solving.questions import Verification as Verification

Path = str | os.PathLike[str]

# On a large model a native solver can overrun its own time limit by minutes. On a small one,
# starting a process that could be killed would cost more than the solve. The DRAT checker never
# looks at the clock.
_ISOLATED_ABOVE_PAIRS = 10_000


@dataclass(repr=False)
class Solution(Result):
    """A Result that knows its question, so that it can explain and draw itself."""

    instance: Instance | None = field(default=None, repr=False)
    #: The same with node numbers, whatever keys `mapping` uses.
    _numbered: Result | None = field(default=None, repr=False)

    @property
    def explanation(self) -> str:
        """For a certified "no": which children of which node have too few places to go."""
        return "\n".join(self._picture().explanation())

    @property
    def edits(self) -> list[dict[str, Any]]:
        """For a distance: what its mapping deletes, inserts and renames, by node number."""
        return [edit._asdict() for edit in self._picture().edits]

    def svg(self) -> str:
        from treecheck.reports.svg import draw

        return draw(self._picture())

    def _repr_svg_(self) -> str:
        return self.svg()

    def _picture(self) -> Any:
        from treecheck.reports.picture import Picture

        assert self.instance
        assert self._numbered
        return Picture(self.instance, self._numbered)


def solve(
    pattern: object,
    host: object = None,
    *,
    problem: str | None = None,
    mode: str | None = None,
    labels: str | None = None,
    closed: str | None = None,
    ordered: bool | None = None,
    descendants: bool = False,
    costs: object = None,
    engine: str | None = None,
    edge_label: str | None = None,
    names_as_labels: bool = False,
    **options: Any,
) -> Solution:
    """Answer one question. Give two trees, or one Instance or instance file.

    A tree is a Tree, a networkx graph, a path or literal text. `options` are `timeout`, `seed`,
    `prune`, `table`, `sat_solver`, `drat`, `kernel` and `max_variables`. Look at `status` before
    `answer`. `edge_label` names the attribute that labels the edges of graphs, and
    `names_as_labels` labels their nodes with their keys. `costs` are those of a delete, an insert
    and a rename. With no `engine`, it is `fast`, or `ilp` for an unordered distance.
    """
    variant = {"problem": problem, "mode": mode, "labels": labels}
    instance = _instance(
        pattern, host, edge_label, names_as_labels, ordered=ordered, costs=costs, **variant
    )
    instance = questions.with_node_lists(instance, closed, descendants)
    engine = default_engine(instance) if engine is None else engine
    settings, pairs = checked_options(**options), len(instance.pattern) * len(instance.host)
    if engine == "all":
        from treecheck.solving.crosscheck import cross_check, summary

        result = summary(instance, cross_check(instance, settings))
    elif (
        settings.timeout and (pairs > _ISOLATED_ABOVE_PAIRS or settings.drat) and engine in ENGINES
    ):
        result = run_isolated(engine, instance, settings)
    else:
        result = run_stoppably(engine, instance, settings)
    if settings.kernel and engine != "all":
        from treecheck.solving.evidence import with_evidence

        result = with_evidence(instance, result, settings)
    require_memory(result)
    result = questions.with_bounds(instance, result)
    solution = Solution(**vars(result), instance=instance, _numbered=result)
    if result.mapping and (_is_graph(pattern) or _is_graph(host)):
        left, right = _keys(pattern, instance.pattern), _keys(host, instance.host)
        solution.mapping = [(left[u], right[v]) for u, v in result.mapping]
    return solution


def places(
    pattern: object,
    host: object,
    *,
    mode: str = "anywhere",
    labels: str | None = None,
    ordered: bool = False,
    descendants: bool = False,
    edge_label: str | None = None,
    names_as_labels: bool = False,
    timeout: float | None = None,
) -> list[Any]:
    """Every host node that the pattern's root can go to, checked. Raises TimeoutError."""
    from treecheck.solving.places import list_places

    instance = _instance(
        pattern, host, edge_label, names_as_labels, mode=mode, labels=labels, ordered=ordered
    )
    instance = questions.with_node_lists(instance, None, descendants)
    result, found = list_places(instance, checked_options(timeout=timeout))
    if found is None:
        raise (TimeoutError if result.status == "timeout" else RuntimeError)(result.detail)
    keys = _keys(host, instance.host)
    return [keys[v] for v in found]


def verify(
    *given: object,
    problem: str | None = None,
    mode: str | None = None,
    labels: str | None = None,
    ordered: bool | None = None,
    descendants: bool = False,
    edge_label: str | None = None,
    names_as_labels: bool = False,
    kernel: bool = False,
) -> Verification:
    """`verify(instance, certificate)` or `verify(pattern, host, certificate)`.

    The certificate is a dict, a path or a Result. The value is true if it proves its answer.
    """
    if len(given) not in (2, 3):
        raise TypeError("verify() takes an instance or two trees, and then a certificate")
    certificate = given[-1]
    if isinstance(certificate, Result):
        certificate = certificate.certificate
    elif isinstance(certificate, str | os.PathLike):
        certificate = read_json(certificate)
    asked = {"problem": problem, "mode": mode, "labels": labels, "ordered": ordered}
    variant = {key: value for key, value in asked.items() if value is not None}
    if len(given) == 2:
        instance = _instance(given[0], None, None, names_as_labels, **variant)
    else:
        stated = questions.stated_variant(certificate) | variant
        instance = _instance(given[0], given[1], edge_label, names_as_labels, **stated)
    instance = questions.with_node_lists(instance, None, descendants)
    return questions.verify(instance, certificate, kernel)


def read(source: Path, *, tree: int | str | None = None, **options: Any) -> Tree | Instance:
    """The tree in a file or in literal text, or the instance in an instance file.

    `tree` picks one of several. `options` are those of `treecheck info`, such as `format`.
    """
    source = _loaded(source, options)
    if _holds_instances(source):
        return questions.pick_instance(source, options.get("encoding"), tree)
    return read_tree(source, ReadOptions(**options), tree)


def read_all(source: Path, **options: Any) -> list[Tree] | list[Instance]:
    """Every tree, or every instance, of a file."""
    source = _loaded(source, options)
    if _holds_instances(source):
        return read_instances(source, options.get("encoding"))
    return read_trees(source, ReadOptions(**options))


def _loaded(source: Path, options: dict[str, Any]) -> Path:
    """With its text, if it is a file that may hold instances."""
    if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
        return source
    if is_python(source, ReadOptions(format=options.get("format"))):
        return source
    return Loaded(os.fspath(source), read_text(source, options.get("encoding")))


def _holds_instances(source: Path) -> bool:
    text = source.text if isinstance(source, Loaded) else ""
    return bool(re.match(r'[\s\[]*\{\s*"', text) and re.search(r'"pattern"\s*:\s*\{\s*"', text))


def _instance(
    pattern: object,
    host: object,
    edge_label: str | None = None,
    names_as_labels: object = False,
    **variant: object,
) -> Instance:
    given = {key: name for key, name in variant.items() if name is not None}
    if host is not None:
        if isinstance(pattern, str | os.PathLike):
            pattern = read_pattern(pattern, ReadOptions(edge_label=edge_label))
        left, right = (_given_tree(tree, edge_label, names_as_labels) for tree in (pattern, host))
        instance = questions.about_trees(left, right, given)
    elif isinstance(pattern, Instance):
        instance = pattern
    elif isinstance(pattern, dict):
        instance = Instance.from_json(pattern)
    elif isinstance(pattern, str | os.PathLike):
        instance = questions.pick_instance(pattern)
    else:
        raise InputError(f"expected an instance, or a pattern and a host; found {brief(pattern)}")
    if names_as_labels:
        instance = with_names_as_labels(instance)
    instance = instance.asking(**given) if given else instance
    for hint in names_hints(instance):
        warn(hint)
    return instance


def _given_tree(given: object, edge_label: str | None, names_as_labels: object) -> Tree:
    tree = _tree(given, edge_label)
    return labelled_by_names(tree) if names_as_labels else tree


def _tree(given: object, edge_label: str | None = None) -> Tree:
    if isinstance(given, Tree):
        return given
    if isinstance(given, str | os.PathLike):
        return read_tree(given, ReadOptions(edge_label=edge_label))
    if isinstance(given, dict):
        return Tree.from_json(given)
    if _is_graph(given):
        return from_networkx(given, edge_label=edge_label)
    raise InputError(f"expected a Tree, a networkx graph, a path or text; found {brief(given)}")


def _is_graph(given: object) -> bool:
    return hasattr(given, "is_directed") and hasattr(given, "adj")


def _keys(given: object, tree: Tree) -> Any:
    return tree.names if _is_graph(given) else range(len(tree))
