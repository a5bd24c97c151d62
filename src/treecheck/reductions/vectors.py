"""Lists of 0/1 vectors, and the direct search that the reductions are checked against."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from treecheck.model import InputError
from treecheck.model.errors import brief

Vector = tuple[int, ...]
Rows = Iterable[Iterable[int]]


def as_vectors(a: Rows, b: Rows) -> tuple[list[Vector], list[Vector]]:
    """Both lists as tuples of 0 and 1, all of one length. Raises InputError if they are not."""
    first, second = _as_list("a", a), _as_list("b", b)
    for name, vectors in (("a", first), ("b", second)):
        for index, vector in enumerate(vectors):
            wanted = len((first or second)[0])
            if len(vector) != wanted:
                raise InputError(
                    f"{name}[{index}]: length {len(vector)}, "
                    f"but {'a' if first else 'b'}[0] has length {wanted}"
                )
    return first, second


def orthogonal(alpha: Sequence[int], beta: Sequence[int]) -> bool:
    return not any(x and y for x, y in zip(alpha, beta, strict=True))


def find_orthogonal_pair(a: Rows, b: Rows) -> tuple[int, int] | None:
    """Find an orthogonal pair directly, by trying all len(a) * len(b) pairs.

    Args:
        a: Vectors of 0 and 1.
        b: Vectors of the same length.

    Returns:
        The least (i, j) such that a[i] and b[j] have no 1 in the same coordinate, or None.

    Raises:
        InputError: If an entry is not 0 or 1, or the vectors differ in length.

    Example:
        >>> from treecheck.reductions import find_orthogonal_pair
        >>> find_orthogonal_pair([[1, 1, 0], [1, 0, 1]], [[1, 1, 1], [0, 1, 0]])
        (1, 1)
    """
    first, second = ([int("0" + as_text(v), 2) for v in side] for side in as_vectors(a, b))
    for i, alpha in enumerate(first):
        for j, beta in enumerate(second):
            if not alpha & beta:
                return i, j
    return None


def halves(variables: int) -> tuple[range, range]:
    """A formula's variables in two halves, whose assignments make the lists `a` and `b`."""
    return range(1, variables // 2 + 1), range(variables // 2 + 1, variables + 1)


def literals(half: range, index: int) -> list[int]:
    """The assignment with this index, as DIMACS literals. Bit k is the half's k-th variable."""
    return [variable if index >> bit & 1 else -variable for bit, variable in enumerate(half)]


def as_text(vector: Iterable[int]) -> str:
    return "".join(map(str, vector))


def _as_list(name: str, rows: Rows) -> list[Vector]:
    if not isinstance(rows, Iterable):
        raise InputError(f"{name}: expected a list of vectors, found {brief(rows)}")
    vectors = []
    for index, row in enumerate(rows):
        if not isinstance(row, Iterable):
            raise InputError(f"{name}[{index}]: expected a list of 0 and 1, found {brief(row)}")
        entries = tuple(row)
        for place, entry in enumerate(entries):
            if hasattr(entry, "__len__") or entry not in (0, 1):
                raise InputError(f"{name}[{index}][{place}]: expected 0 or 1, found {brief(entry)}")
        vectors.append(tuple(map(int, entries)))
    return vectors
