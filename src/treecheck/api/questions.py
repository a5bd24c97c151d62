"""Solving, verifying and reading, for Python callers."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Unpack, overload

from treecheck.api.arguments import (
    CertificateLike,
    InstanceLike,
    MatchingKeywords,
    NodeKey,
    QuestionKeywords,
    ReadKeywords,
    SolveKeywords,
    TreeLike,
    VerifyKeywords,
)
from treecheck.formats.graphs import from_networkx as from_networkx
from treecheck.formats.instances import read_instances, read_json
from treecheck.formats.text.files import FilePath, Loaded, read_text, warn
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
from treecheck.model.questions import QUESTION_OPTIONS, question_options
from treecheck.solving import questions
from treecheck.solving.engines import (
    ENGINES,
    checked_options,
    default_engine,
    raise_if_out_of_memory,
)
from treecheck.solving.isolation import run_isolated, run_stoppably
from treecheck.solving.questions import Verification as Verification

if TYPE_CHECKING:
    from treecheck.reports.picture import Picture

# With a time limit and more pairs of nodes than this, a native solver runs in a process that can be
# killed, because on a large model it can overrun its own limit by minutes. On a small model,
# starting the process would cost more than the solve. With `drat` the process is used at any size,
# because the DRAT checker never looks at the clock.
_ISOLATED_ABOVE_PAIRS = 10_000


@dataclass(repr=False)
class Solution(Result):
    """The `Result` that `solve` returns. It keeps its instance, so it can explain and draw itself.

    Attributes:
        instance: The question that was answered.
        explanation: Why the answer is no.
        edits: The edit script of a distance.

    Example:
        >>> import treecheck as tc
        >>> tc.solve("(,);", "();").explanation
        'With pattern node #0 at host node #0, 2 children (#1, #2) have only 1 place to go (#1).'
    """

    instance: Instance | None = field(default=None, repr=False)
    #: This result with node numbers in its mapping, where `mapping` may hold a graph's keys.
    _numbered: Result | None = field(default=None, repr=False)

    @property
    def explanation(self) -> str:
        """For a certified "no": which children of which node have too few host nodes to go to."""
        return "\n".join(self._picture().explanation())

    @property
    def edits(self) -> list[dict[str, Any]]:
        """For a distance: what its mapping deletes, inserts and renames, by node number."""
        return [edit._asdict() for edit in self._picture().edits]

    def svg(self) -> str:
        """A picture of both trees and the answer, as SVG text."""
        from treecheck.reports.svg import draw

        return draw(self._picture())

    def _repr_svg_(self) -> str:
        return self.svg()

    def _picture(self) -> Picture:
        from treecheck.reports.picture import Picture

        assert self.instance
        assert self._numbered
        return Picture(self.instance, self._numbered)


def solve(
    pattern: TreeLike | InstanceLike,
    host: TreeLike | None = None,
    *,
    engine: str | None = None,
    edge_label: str | None = None,
    names_as_labels: bool = False,
    **options: Unpack[SolveKeywords],
) -> Solution:
    """Answer one question about two trees, and check the evidence for the answer.

    A keyword that is given overrides the instance's own question.

    Args:
        pattern: A Tree, a networkx graph, a path or literal text. With no `host`, an Instance or
            the path of an instance file.
        host: The other tree, in any of the same forms.
        problem: "embed" (the default), "common", "isomorphic", "count" or "distance".
        mode: "root" (the default), "anywhere" or "unrooted".
        labels: "ignore", "exact", "wildcard" or "regex". The default is "ignore", but "exact" for
            a distance and "regex" for a pattern that is written as a query.
        closed: "all" or "inner": those pattern nodes match only host nodes of the same degree.
        ordered: Keep the left-to-right order of siblings.
        descendants: Let each pattern node go anywhere below its parent's image.
        costs: For a distance, the costs of a delete, an insert and a rename: three numbers or
            functions of labels, a dict that may have `by_label`, or the path of a JSON file.
        engine: An engine's name, or "all" to cross-check them. The default is "fast", but "ilp"
            for an unordered distance.
        edge_label: The edge attribute, or the column, that holds the edges' labels.
        names_as_labels: Label each node with its name, such as its key in a graph.
        **options: The keywords from `problem` to `costs` above. Also `timeout` in seconds, `seed`,
            `prune`, `table`, `sat_solver`, `drat`, `kernel` and `max_variables`, as in
            `treecheck solve --help`.

    Returns:
        A Solution. Test its `status` first: a time-out is not raised, and leaves `answer` None.

    Raises:
        InputError: A tree cannot be read, an option is bad, or the question is not defined.
        MemoryError: The engine ran out of memory.

    Example:
        >>> import treecheck as tc
        >>> result = tc.solve("(a,b)r;", "(b,c,a)r;", labels="exact")
        >>> result.status, result.answer, result.certified
        ('decided', True, True)
        >>> sorted(result.mapping)
        [(0, 0), (1, 3), (2, 1)]
    """
    question = {k: v for k, v in options.items() if k in QUESTION_OPTIONS}
    instance = as_instance(pattern, host, question, edge_label, names_as_labels)
    engine = default_engine(instance) if engine is None else engine
    settings = checked_options(**{k: v for k, v in options.items() if k not in QUESTION_OPTIONS})
    pairs = len(instance.pattern) * len(instance.host)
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
    raise_if_out_of_memory(result)
    result = questions.with_bounds(instance, result)
    solution = Solution(**vars(result), instance=instance, _numbered=result)
    if result.mapping and (is_graph(pattern) or is_graph(host)):
        left, right = node_keys(pattern, instance.pattern), node_keys(host, instance.host)
        solution.mapping = [(left[u], right[v]) for u, v in result.mapping]
    return solution


def places(
    pattern: TreeLike,
    host: TreeLike,
    *,
    edge_label: str | None = None,
    names_as_labels: bool = False,
    timeout: float | None = None,
    **question: Unpack[MatchingKeywords],
) -> list[NodeKey]:
    """List every host node that the pattern's root can be mapped to. The list is checked.

    Args:
        pattern, host: Each a Tree, a networkx graph, a path or literal text.
        edge_label, names_as_labels: As for `solve`.
        timeout: The time limit in seconds.
        **question: `mode`, `labels`, `ordered`, `closed` and `descendants`, as for `solve`. The
            mode is "anywhere" by default.

    Returns:
        Node numbers, or keys if the host is a networkx graph.

    Raises:
        InputError: A tree cannot be read, or the question is not defined.
        TimeoutError: The time limit was reached.
        RuntimeError: The engine declined the instance, or the checker rejected its evidence.

    Example:
        >>> import treecheck as tc
        >>> tc.places("(,);", "((b,c)d,e)f;")
        [0, 1]
    """
    from treecheck.model.result import UNPROVED
    from treecheck.solving.places import list_places

    asked = {"mode": "anywhere"} | _only_question(question)
    instance = as_instance(pattern, host, asked, edge_label, names_as_labels)
    result, found = list_places(instance, checked_options(timeout=timeout))
    if found is None:
        error = TimeoutError if result.status == "timeout" else RuntimeError
        raise error(result.detail)
    if UNPROVED in result.stats:
        warn(f"the list of places is not certified: {result.stats[UNPROVED]}")
    keys = node_keys(host, instance.host)
    return [keys[v] for v in found]


@overload
def verify(
    instance: InstanceLike, certificate: CertificateLike, /, **question: Unpack[VerifyKeywords]
) -> Verification: ...
@overload
def verify(
    pattern: TreeLike,
    host: TreeLike,
    certificate: CertificateLike,
    /,
    **question: Unpack[VerifyKeywords],
) -> Verification: ...
def verify(
    *given: object,
    edge_label: str | None = None,
    names_as_labels: bool = False,
    kernel: bool = False,
    **question: Unpack[QuestionKeywords],
) -> Verification:
    """Check a certificate against its trees, without solving anything.

    Args:
        *given: `instance, certificate` or `pattern, host, certificate`. The certificate is a
            dict, a path or a Result. Two trees are asked the question that the certificate
            states, unless the keywords say otherwise.
        edge_label, names_as_labels, **question: As for `solve`. For example, `ordered=False`
            rejects a certificate that is about ordered trees.
        kernel: Also have the kernel, which is proved in Coq, confirm the certificate.

    Returns:
        A Verification, which is true if the certificate proves its `answer` to its `question`.
        Otherwise its `reason` says why the certificate was rejected.

    Raises:
        InputError: An input cannot be read, or the last one is not a certificate.
        TypeError: There are not two or three positional arguments.

    Example:
        >>> import treecheck as tc
        >>> proof = tc.solve("(,,);", "(,);").certificate
        >>> outcome = tc.verify("(,,);", "(,);", proof)
        >>> outcome.valid, outcome.answer
        (True, False)
        >>> tc.verify("(,,);", "(,,);", proof).valid
        False
    """
    if len(given) not in (2, 3):
        raise TypeError("verify() takes an instance or two trees, and then a certificate")
    certificate = given[-1]
    if isinstance(certificate, Result):
        certificate = certificate.certificate
    elif isinstance(certificate, str | os.PathLike):
        certificate = read_json(certificate)
    if len(given) == 2:
        instance = as_instance(given[0], None, question, None, names_as_labels)
    else:
        asked = questions.question_in(certificate) | _only_question(question)
        instance = as_instance(given[0], given[1], asked, edge_label, names_as_labels)
    return questions.verify(instance, certificate, kernel)


def read(
    source: FilePath, *, tree: int | str | None = None, **options: Unpack[ReadKeywords]
) -> Tree | Instance:
    """Read one tree, or one instance from an instance file.

    Args:
        source: A path, "-" for standard input, or a tree as literal text.
        tree: Which of several to take, by index (from 0) or name. Without it the first is taken,
            with an InputWarning if there are more.
        **options: The fields of `ReadOptions`, such as `format` and `root`; see docs/formats.md.

    Returns:
        An Instance if `source` is an instance file, and otherwise a Tree.

    Raises:
        InputError: The source cannot be read, or has no such tree.

    Example:
        >>> import treecheck as tc
        >>> tc.read("(a,b)r;")
        Tree([-1, 0, 0], ['r', 'a', 'b'])
    """
    source = _loaded(source, options)
    if _holds_instances(source):
        return questions.pick_instance(source, options.get("encoding"), tree)
    return read_tree(source, ReadOptions(**options), tree)


def read_all(source: FilePath, **options: Unpack[ReadKeywords]) -> list[Tree] | list[Instance]:
    """Read every tree of a source, or every instance of an instance file.

    Args:
        source, **options: As for `read`.

    Returns:
        At least one Tree, or at least one Instance, in the order of the source.

    Raises:
        InputError: The source cannot be read, or is empty.

    Example:
        >>> import treecheck as tc
        >>> [len(tree) for tree in tc.read_all("(a,b); (c);")]
        [3, 2]
    """
    source = _loaded(source, options)
    if _holds_instances(source):
        return read_instances(source, options.get("encoding"))
    return read_trees(source, ReadOptions(**options))


def _loaded(source: FilePath, options: ReadKeywords) -> FilePath:
    """`source` with its text attached if it could be an instance file, so that it is read once."""
    if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
        return source
    if is_python(source, ReadOptions(format=options.get("format"))):
        return source
    return Loaded(os.fspath(source), read_text(source, options.get("encoding")))


def _holds_instances(source: FilePath) -> bool:
    text = source.text if isinstance(source, Loaded) else ""
    return bool(re.match(r'[\s\[]*\{\s*"', text) and re.search(r'"pattern"\s*:\s*\{\s*"', text))


def _only_question(keywords: Mapping[str, object]) -> dict[str, Any]:
    """The keywords that are not None. Raises TypeError if one is not among QUESTION_OPTIONS."""
    for key in keywords.keys() - QUESTION_OPTIONS.keys():
        raise TypeError(f"got an unexpected keyword argument {key!r}")
    return question_options(keywords)


def as_instance(
    pattern: object,
    host: object,
    question: Mapping[str, object],
    edge_label: str | None,
    names_as_labels: object,
) -> Instance:
    """Build the Instance for a call: from two trees or, if `host` is None, from an instance.

    The values in `question` that are not None override the instance's own.
    """
    given = _only_question(question)
    if host is not None:
        if isinstance(pattern, str | os.PathLike):
            pattern = read_pattern(pattern, ReadOptions(edge_label=edge_label))
        left, right = (as_tree(tree, edge_label, names_as_labels) for tree in (pattern, host))
        instance = questions.instance_from_trees(left, right, given)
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
    if host is None:
        instance = questions.asking(instance, given)
    for hint in names_hints(instance):
        warn(hint)
    return instance


def as_tree(given: object, edge_label: str | None, names_as_labels: object) -> Tree:
    tree = _converted(given, edge_label)
    return labelled_by_names(tree) if names_as_labels else tree


def _converted(given: object, edge_label: str | None = None) -> Tree:
    if isinstance(given, Tree):
        return given
    if isinstance(given, str | os.PathLike):
        return read_tree(given, ReadOptions(edge_label=edge_label))
    if isinstance(given, dict):
        return Tree.from_json(given)
    if is_graph(given):
        return from_networkx(given, edge_label=edge_label)
    raise InputError(f"expected a Tree, a networkx graph, a path or text; found {brief(given)}")


def is_graph(given: object) -> bool:
    return hasattr(given, "is_directed") and hasattr(given, "adj")


def node_keys(given: object, tree: Tree) -> Any:
    """What the caller calls each node of `tree`: its key if `given` is a graph, else its number."""
    return tree.names if is_graph(given) else range(len(tree))
