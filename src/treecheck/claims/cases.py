"""Inputs for the checks, smallest first, and `decide`, which runs engines on them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement, product
from random import Random

from treecheck.claims.claim import WrongAnswer
from treecheck.model import Instance, Options, Result, Tree
from treecheck.reductions import find_orthogonal_pair
from treecheck.reductions.vectors import Vector, as_text
from treecheck.solving.engines import run_engine

Lists = tuple[list[Vector], list[Vector]]
ORACLES = ("sat", "cpsat", "ilp")


def decide(
    instance: Instance, others: Iterable[str] = (), seed: int = 0, engine: str = "reference"
) -> Result:
    """The result of `engine`. Raises WrongAnswer unless it and all `others` decide and agree."""
    results = [run_engine(name, instance, Options(seed=seed)) for name in (engine, *others)]
    for result in results:
        if result.status != "decided" or result.answer != results[0].answer:
            said = result.detail or f"{result.answer}, against {engine}'s {results[0].answer}"
            raise WrongAnswer(f"{result.engine} on {instance.pattern}, {instance.host}: {said}")
    return results[0]


def vectors(dimension: int) -> list[Vector]:
    return list(product((0, 1), repeat=dimension))


def vector_pairs(most_dimension: int) -> Iterator[tuple[Vector, Vector]]:
    for dimension in range(1, most_dimension + 1):
        yield from product(vectors(dimension), vectors(dimension))


def all_lists(most_dimension: int, rows: Iterable[int]) -> Iterator[Lists]:
    """Every pair of vector lists whose common length is in `rows`, up to order within a list."""
    for count, dimension in product(rows, range(1, most_dimension + 1)):
        lists = list(map(list, combinations_with_replacement(vectors(dimension), count)))
        yield from product(lists, lists)


def balanced_lists(random: Random, count: int, most: int) -> Iterator[Lists]:
    """`count` random pairs of lists, alternately with and without an orthogonal pair.

    `most` bounds the lists' lengths and the dimension.
    """
    while count:
        dimension = random.randint(2, most)
        a, b = (
            [tuple(int(random.random() < 0.6) for _ in range(dimension)) for _ in range(rows)]
            for rows in (random.randint(1, most), random.randint(1, most))
        )
        if has_pair(a, b) == (count % 2 == 0):
            count -= 1
            yield a, b


def has_pair(a: list[Vector], b: list[Vector]) -> bool:
    return find_orthogonal_pair(a, b) is not None


def spell_lists(a: Iterable[Vector], b: Iterable[Vector]) -> str:
    return f"A = {{{', '.join(map(as_text, a))}}}, B = {{{', '.join(map(as_text, b))}}}"


def small_trees(most_nodes: int, degree: int) -> list[Tree]:
    """Every tree of up to `most_nodes` nodes and `degree` children a node, smallest first.

    These are all the breadth-first numberings, so an unordered shape can occur more than once.
    """
    lists = [[-1]]
    for parents in lists:
        if len(parents) < most_nodes:
            lists += [
                [*parents, parent]
                for parent in range(max(parents[-1], 0), len(parents))
                if parents.count(parent) < degree
            ]
    return list(map(Tree, lists))
