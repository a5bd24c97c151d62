"""Reads from the table the pairs of tops whose upper bound exceeds a given value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from treecheck.algorithms.fast.table.columns import PerColumn
from treecheck.algorithms.fast.table.rows import Table


class Tops:
    def __init__(self, table: Table, hosts: Iterable[int]) -> None:
        self._table, self._forest = table, table.forest
        self._is_top = np.zeros(len(table.columns.shapes), table.columns.dtype)
        self._is_top[[table.columns.position[h] for h in hosts]] = 1

    def peaks(self, floor: int) -> dict[int, tuple[int, int]]:
        """Fill the table, and map each possible pattern top to (its highest entry at a host top,
        that host shape). Pattern shapes whose highest entry is at most `floor` are left out."""
        forest, peaks = self._forest, {}
        any_top = forest.instance.mode != "root"
        for p, row in self._table.rows():
            if forest.size[p] > floor and (any_top or p == forest.root):
                open_ = row if forest.instance.mode == "anywhere" else row * self._is_top
                if open_[column := int(open_.argmax())] > floor:
                    peaks[p] = int(open_[column]), self._table.columns.shapes[column]
        return peaks

    def rows_of(self, shapes: list[int]) -> Iterator[tuple[int, PerColumn]]:
        """Yield (shape, its row as a top) for each of these pattern shapes.

        If the kept rows will serve, they come in the given order. Otherwise the table is filled
        again, and they come in the order of filling.
        """
        forest, kept = self._forest, self._table.kept
        if all(
            p in kept and forest.label[p] == forest.pairing.on_top(forest.label[p]) for p in shapes
        ):
            return ((p, np.asarray(kept[p])) for p in shapes)
        wanted = set(shapes)
        return ((p, row) for p, row in self._table.rows() if p in wanted)

    def above(self, row: PerColumn, floor: int) -> list[tuple[int, int]]:
        """(entry, host shape) for each host top whose entry in `row` exceeds `floor`, highest
        first."""
        columns, shapes = np.flatnonzero(row * self._is_top > floor), self._table.columns.shapes
        return sorted(
            zip(row[columns].tolist(), map(shapes.__getitem__, columns.tolist()), strict=True),
            reverse=True,
        )
