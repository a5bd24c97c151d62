"""From a mapping back to the orthogonal pair, and from the pair to a satisfying assignment."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any
from zlib import crc32

from treecheck.model import Instance
from treecheck.reductions.vectors import as_text, halves, literals, orthogonal

#: The keys are "pair", "a", "b" and, for a formula, "assignment"; see `recover_witness`.
Witness = dict[str, list[int]]


def checksum(source: object) -> str:
    """A CRC-32 of the source vectors or formula, to detect an edit made after the reduction."""
    return f"{crc32(json.dumps(source, sort_keys=True).encode()):08x}"


def recover_witness(instance: Instance, mapping: Iterable[Sequence[int]] | None) -> Witness | None:
    """Read the orthogonal pair, and any satisfying assignment, from a reduced instance's mapping.

    The witness is checked against the vectors or the formula that `instance.origin` records, so a
    wrong mapping or a damaged `origin` gives None, not an error or a false witness.

    Args:
        instance: An instance from `reduce_ov` or `reduce_cnf`, or read from a file of one.
        mapping: Pairs (pattern node, host node), such as `Solution.mapping`, or None.

    Returns:
        A dict with "pair" ([i, j], indexes from 0 into the two lists), "a" and "b" (those two
        vectors) and, for a formula, "assignment" (DIMACS literals). None if the instance is not
        from a reduction, its `origin` is damaged, or the mapping sends no vector's gadget to the
        gadget of an orthogonal vector.

    Example:
        >>> import treecheck as tc
        >>> from treecheck.reductions import recover_witness, reduce_ov
        >>> (instance,) = reduce_ov([[1, 1], [1, 0]], [[0, 1]])
        >>> recover_witness(instance, tc.solve(instance).mapping)
        {'pair': [1, 0], 'a': [1, 0], 'b': [0, 1]}
    """
    origin = instance.origin
    try:
        if "reduction" not in origin or origin["checksum"] != checksum(origin["source"]):
            return None
        alphas, betas = dict(origin["pattern_gadgets"]), dict(origin["host_gadgets"])
        for u, v in mapping or ():
            if u in alphas and v in betas:
                witness = _verified(origin["source"], alphas[u], betas[v])
                if witness:
                    return witness
    except (LookupError, TypeError, ValueError, RecursionError):
        pass  # `origin` is free-form, so it can hold anything.
    return None


def describe_witness(witness: Witness) -> str:
    """Write a witness as the text that `treecheck solve` prints.

    Args:
        witness: A dict that `recover_witness` returned.

    Returns:
        A line for the pair and, for a formula, a line for the assignment, with no final newline.

    Raises:
        KeyError: If the dict lacks "pair", "a" or "b".

    Example:
        >>> from treecheck.reductions import describe_witness
        >>> describe_witness({"pair": [1, 0], "a": [1, 0], "b": [0, 1]})
        'orthogonal pair: a[1] = 10, b[0] = 01'
    """
    i, j = witness["pair"]
    alpha, beta = (as_text(witness[key]) or "()" for key in ("a", "b"))
    lines = [f"orthogonal pair: a[{i}] = {alpha}, b[{j}] = {beta}"]
    if "assignment" in witness:
        values = " ".join(map(str, witness["assignment"])) or "(no variables)"
        lines.append(f"satisfying assignment: {values}")
    return "\n".join(lines)


def _verified(source: dict[str, Any], i: int, j: int) -> Witness | None:
    """The witness for a[i] and b[j]. None unless they are orthogonal and, for a formula, their
    assignment satisfies it.
    """
    if not all(type(index) is int and index >= 0 for index in (i, j)):
        return None
    alpha, beta = ([int(digit, 2) for digit in text] for text in (source["a"][i], source["b"][j]))
    if not orthogonal(alpha, beta):
        return None
    witness = {"pair": [i, j], "a": alpha, "b": beta}
    if "clauses" in source:
        # There is one pair of vectors for each of the 2^variables assignments.
        if source["variables"] != (len(source["a"]) * len(source["b"])).bit_length() - 1:
            return None
        first, second = halves(source["variables"])
        witness["assignment"] = literals(first, i) + literals(second, j)
        if any(map(set(witness["assignment"]).isdisjoint, source["clauses"])):
            return None
    return witness
