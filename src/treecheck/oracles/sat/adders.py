"""A sum of numbers of any size as clauses: binary adders, and a comparison with a constant.

A number is a list of literals, the lowest bit first, in which 0 stands for false.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from itertools import combinations, product


class BinarySum:
    """The sum of some choices. A choice lists (amount, literal), and counts for at least the amount
    of each literal that is true; for exactly that, if only one is.
    """

    def __init__(
        self,
        choices: Sequence[Sequence[tuple[int, int]]],
        fresh: Callable[[], int],
        clauses: list[list[int]],
    ) -> None:
        self._fresh, self._clauses = fresh, clauses
        numbers = deque(map(self._number, choices))
        while len(numbers) > 1:
            numbers.append(self._add(numbers.popleft(), numbers.popleft()))
        self._bits = numbers[0]
        self._choices = choices

    def limit(self, demand: int, most: int) -> None:
        """Add clauses by which `demand` implies that the sum is at most `most`."""
        if most < 0:
            self._clauses.append([-demand])
            return
        # Redundant, but adders propagate poorly.
        for choice in self._choices:
            self._clauses += [[-demand, -x] for amount, x in choice if amount > most]
        # From the top bit down, `tied` holds while the sum has had each 1 that `most` has.
        tied = demand
        for place in reversed(range(max(len(self._bits), most.bit_length()))):
            bit = self._bits[place] if place < len(self._bits) else 0
            if most >> place & 1:
                if not bit:
                    return
                before, tied = tied, self._fresh()
                self._clauses.append([-before, -bit, tied])
            elif bit:
                self._clauses.append([-tied, -bit])

    def _number(self, choice: Sequence[tuple[int, int]]) -> list[int]:
        bits = []
        known: dict[tuple[int, ...], int] = {(): 0}
        for place in range(max(amount for amount, _ in choice).bit_length()):
            literals = tuple(x for amount, x in choice if amount >> place & 1)
            if literals not in known:
                bit = known[literals] = self._fresh()
                self._clauses += [[-bit, *literals], *([-x, bit] for x in literals)]
            bits.append(known[literals])
        return bits

    def _add(self, one: list[int], other: list[int]) -> list[int]:
        total, carry = [], 0
        for place in range(max(len(one), len(other))):
            inputs = [x for x in (*one[place : place + 1], *other[place : place + 1], carry) if x]
            bit, carry = self._adder(inputs) if len(inputs) > 1 else (sum(inputs), 0)
            total.append(bit)
        return [*total, carry]

    def _adder(self, inputs: list[int]) -> tuple[int, int]:
        """(the low bit, the carry) of the sum of two or three bits."""
        bit, carry = self._fresh(), self._fresh()
        for values in product((False, True), repeat=len(inputs)):
            unless = [-x if value else x for x, value in zip(inputs, values, strict=True)]
            self._clauses.append([*unless, bit if sum(values) % 2 else -bit])
        self._clauses += [[-a, -b, carry] for a, b in combinations(inputs, 2)]
        self._clauses += [[-carry, *rest] for rest in combinations(inputs, len(inputs) - 1)]
        return bit, carry
