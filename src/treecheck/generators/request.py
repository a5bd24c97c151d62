"""What a family is asked for, and what it hands back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from random import Random

from treecheck.generators import editing
from treecheck.generators.draft import Draft


@dataclass(frozen=True)
class Request:
    """The variant, size and intended answer of the pair that a family is to build."""

    rng: Random
    problem: str
    mode: str
    labels: str
    #: True: aim for a pattern that embeds. False: aim for a near miss, which may embed anyway.
    fitting: bool
    #: Roughly how many nodes a tree should have.
    size: int
    #: The most nodes that a tree may have.
    room: int
    #: How many earlier cases of the run came from this family.
    turn: int
    #: The features that this case is to use, such as edge labels or closed nodes.
    features: tuple[str, ...] = ()
    #: The run's seed, for anything that several cases of one family must share.
    seed: int = 0

    @property
    def labelled(self) -> bool:
        return self.labels != "ignore"

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability


@dataclass
class Pair:
    """Two trees, and the answers that their construction proves. None means unknown."""

    pattern: Draft
    host: Draft
    embeds: bool | None = None
    common: int | None = None
    #: The labels were chosen for their text, so they must not be replaced.
    literal: bool = False
    #: The nodes were numbered with a purpose, so they must not be shuffled.
    numbered: bool = False
    count: int | None = None
    #: The pattern's labels are regular expressions already.
    expressions: bool = False

    def answer(self, problem: str) -> bool | int | None:
        """The proved answer to `problem`, or None if it is unknown."""
        if problem == "embed":
            return self.embeds
        if problem == "isomorphic":
            return len(self.pattern) == len(self.host) and self.embeds
        if problem == "count":
            return 0 if self.embeds is False else self.count
        return len(self.pattern) if self.embeds else self.common

    def texts(self) -> list[str]:
        """The different labels of both trees."""
        return list(dict.fromkeys(editing.texts(self.pattern) + editing.texts(self.host)))

    def rename(self, names: Mapping[str, str]) -> None:
        self.pattern, self.host = (editing.renamed(t, names) for t in (self.pattern, self.host))

    def hang_from(self, above: Draft, spot: int) -> None:
        """Replace each tree by a copy of `above` with that tree attached below node `spot`."""
        self.pattern, self.host = above.grafted(spot, self.pattern), above.grafted(spot, self.host)

    def forget_answers(self, *, even_yes: bool = False) -> None:
        """Mark the answers as unknown after an edit. `embeds=True` is kept unless `even_yes`.

        Most edits here leave a pattern that embedded still embedding.
        """
        self.common = self.count = None
        if even_yes or not self.embeds:
            self.embeds = None
