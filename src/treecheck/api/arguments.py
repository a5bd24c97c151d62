"""The types of the public functions' arguments, for type checkers and editors.

Nothing here is enforced at run time. Each keyword is described and validated where it is declared:
in `Question`, `ReadOptions`, `Options`, or the dataclasses of a run. tests/test_docstrings.py fails
if an option is declared there and missing here.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, TypeAlias, TypedDict

from treecheck.model import InputError, Instance, Result, Tree
from treecheck.model.costs import CostsLike


class NetworkxGraph(Protocol):
    """Any networkx graph.

    networkx ships no types. Naming its class would put `Any` in `TreeLike`, which would then
    accept every value.
    """

    def is_directed(self) -> bool: ...

    def adjacency(self) -> object: ...


#: A Tree, a file's path, literal text such as "(a,b);", a networkx graph, or `Tree.to_json()`.
TreeLike: TypeAlias = Tree | str | os.PathLike[str] | NetworkxGraph | dict[str, Any]
#: An Instance, an instance file's path, or `Instance.to_json()`.
InstanceLike: TypeAlias = Instance | str | os.PathLike[str] | dict[str, Any]
#: A certificate, its file's path, or the Result that holds it. None, which is the `certificate` of
#: a Result that has none, passes the type check and raises InputError.
CertificateLike: TypeAlias = dict[str, Any] | str | os.PathLike[str] | Result | None
#: A node's number or, if its tree was given as a networkx graph, its key in that graph.
NodeKey: TypeAlias = Any
#: Several names, or one string with commas between them. None means the default.
NameList: TypeAlias = str | Iterable[str] | None


class ReadKeywords(TypedDict, total=False):
    """The fields of `ReadOptions`."""

    format: str | None
    encoding: str | None
    root: str | int | None
    label_column: str | None
    edge_label: str | None
    id_column: str | None
    parent_column: str | None
    path_columns: str | Sequence[str] | None
    children_columns: str | Sequence[str] | None
    level_column: str | None
    names_as_labels: bool
    underscores: bool
    header: bool | None
    direction: str | None


class EngineKeywords(TypedDict, total=False):
    """The fields of `Options`."""

    timeout: float | None
    seed: int
    prune: bool
    sat_solver: str
    drat: bool
    table: bool
    kernel: bool
    max_variables: int


class MatchingKeywords(TypedDict, total=False):
    """The QUESTION_OPTIONS that say what counts as a mapping of the whole pattern."""

    mode: str | None
    labels: str | None
    ordered: bool | None
    closed: str | None
    descendants: bool


class QuestionKeywords(MatchingKeywords, total=False):
    """All the QUESTION_OPTIONS."""

    problem: str | None
    costs: CostsLike | None


class SolveKeywords(QuestionKeywords, EngineKeywords, total=False):
    pass


class VerifyKeywords(QuestionKeywords, total=False):
    edge_label: str | None
    names_as_labels: bool
    kernel: bool


class PatternKeywords(MatchingKeywords, ReadKeywords, total=False):
    pass


class SearchKeywords(PatternKeywords, total=False):
    """The keywords of `search` except `count`, which selects its return type."""

    matches: bool
    certify: bool
    engine: str | None
    jobs: int
    timeout: float | None
    on_error: Callable[[InputError], object] | None
    tree: int | str | None


class RunKeywords(EngineKeywords, total=False):
    """The options that `check`, `fuzz` and `exhaust` share."""

    # The run: `Plan`.
    engines: NameList
    jobs: int | None
    scheduler: str | None
    shard: str
    require_all: bool
    fail_fast: bool
    out: str | os.PathLike[str] | None
    shrink_budget: int
    resume: bool
    # The cases: `Support`.
    problem: NameList
    mode: NameList
    labels: NameList
    features: NameList
    min_nodes: int
    max_nodes: int | None
    max_degree: int | None
    alphabet: NameList
    numbering: str | None
    equal_sizes: bool
    closed: str | None
    ordered: bool
    descendants: bool
    costs: CostsLike | None
    one_sided: str | None
    on_timeout: str
    # The solver under test: `Attachment`.
    solver: Callable[[Instance], object] | str | Sequence[str] | None
    solver_cmd: str | Sequence[str] | None
    solver_name: str | Sequence[str] | None
    solver_python: str | os.PathLike[str] | None
    solver_format: str
    solver_yes: str
    solver_no: str
    solver_size: str
    solver_input: str
    solver_base: int


class ExhaustKeywords(RunKeywords, total=False):
    time: float | None


class FuzzKeywords(ExhaustKeywords, total=False):
    cases: int | None
    families: NameList
