"""From a mapping back to the orthogonal pair, and from the pair to a satisfying assignment."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any
from zlib import crc32

from treecheck.model import Instance
from treecheck.reductions.vectors import as_text, halves, literals, orthogonal


def checksum(source: object) -> str:
    """Tells an edited source from the one that the trees were built of."""
    return f"{crc32(json.dumps(source, sort_keys=True).encode()):08x}"


def recover_witness(
    instance: Instance, mapping: Iterable[Sequence[int]] | None
) -> dict[str, Any] | None:
    """The orthogonal pair that a mapping shows, verified against the source in `origin`.

    The keys are `pair` (an index into each list, from 0), `a` and `b` (the two vectors) and, for
    a formula, `assignment` (DIMACS literals). None if the instance is not a reduced one, its
    `origin` is damaged, or the mapping lays no gadget on an orthogonal one.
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


def describe_witness(witness: dict[str, Any]) -> str:
    i, j = witness["pair"]
    alpha, beta = (as_text(witness[side]) or "()" for side in "ab")
    lines = [f"orthogonal pair: a[{i}] = {alpha}, b[{j}] = {beta}"]
    if "assignment" in witness:
        values = " ".join(map(str, witness["assignment"])) or "(no variables)"
        lines.append(f"satisfying assignment: {values}")
    return "\n".join(lines)


def _verified(source: dict[str, Any], i: int, j: int) -> dict[str, Any] | None:
    if not all(type(index) is int and index >= 0 for index in (i, j)):
        return None
    alpha, beta = ([int(digit, 2) for digit in text] for text in (source["a"][i], source["b"][j]))
    if not orthogonal(alpha, beta):
        return None
    witness = {"pair": [i, j], "a": alpha, "b": beta}
    if "clauses" in source:
        if source["variables"] != (len(source["a"]) * len(source["b"])).bit_length() - 1:
            return None
        first, second = halves(source["variables"])
        witness["assignment"] = literals(first, i) + literals(second, j)
        if any(map(set(witness["assignment"]).isdisjoint, source["clauses"])):
            return None
    return witness
