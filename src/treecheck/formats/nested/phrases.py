"""A treebank's tree as a sentence: the leaves are the words, and each node covers some of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate

from treecheck.formats.assembly.sourced import Source, Spot
from treecheck.model import Tree

# A phrase is cut to this length, or the matches in a deep tree would hold quadratically much text.
_MOST_WORDS = 200


class Phrases(Source):
    """The words that a treebank's nodes cover. The nodes must be numbered in preorder.

    `lines()` gives the line of each node, and is called only when a line is needed.
    """

    def __init__(
        self, parents: Sequence[int], labels: Sequence[str], lines: Callable[[], list[int]]
    ) -> None:
        self._parents, self._labels, self._find_lines = parents, labels, lines

    def match(self, place: int, nodes: Sequence[int]) -> Spot:
        return Spot(self._lines[place], None, "")

    def node(self, node: int) -> Spot:
        return Spot(self._lines[node], None, self.phrase([node]))

    def sentence(self, nodes: Sequence[int]) -> tuple[Sequence[str], range]:
        span = self._spans[min(nodes)]
        return self._words, range(self._words_before[span.start], self._words_before[span.stop])

    def phrase(self, nodes: Sequence[int]) -> str:
        words, covered = self.sentence(nodes)
        text = " ".join(words[position] for position in covered[:_MOST_WORDS])
        return f"{text} ..." if len(covered) > _MOST_WORDS else text

    @cached_property
    def _lines(self) -> list[int]:
        return self._find_lines()

    @cached_property
    def _spans(self) -> Sequence[range]:
        return Tree(self._parents).spans

    @cached_property
    def _words(self) -> list[str]:
        return [self._labels[span.start] for span in self._spans if len(span) == 1]

    @cached_property
    def _words_before(self) -> list[int]:
        return list(accumulate((len(span) == 1 for span in self._spans), initial=0))
