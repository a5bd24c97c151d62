"""What a family is asked for, and what it hands back."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

from treecheck.generators.draft import Draft


@dataclass(frozen=True)
class Request:
    rng: Random
    problem: str
    mode: str
    labels: str
    #: Aim for a pattern that embeds. Otherwise aim to miss narrowly, which may fail.
    fitting: bool
    #: Roughly how many nodes a tree should have.
    size: int
    #: The most that it may have.
    room: int
    #: How many earlier cases of the run came from this family.
    turn: int
    #: The optional keys that this case is to use.
    features: tuple[str, ...] = ()
    #: The run's, for what several turns of a family share.
    seed: int = 0

    @property
    def labelled(self) -> bool:
        return self.labels != "ignore"

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability


@dataclass
class Pair:
    """Two trees, and whatever their construction proves about the requested variant."""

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
        if problem == "embed":
            return self.embeds
        if problem == "isomorphic":
            return len(self.pattern) == len(self.host) and self.embeds
        if problem == "count":
            return 0 if self.embeds is False else self.count
        return len(self.pattern) if self.embeds else self.common

    def hang_from(self, above: Draft, spot: int) -> None:
        """Put the same nodes above both trees."""
        self.pattern, self.host = above.grafted(spot, self.pattern), above.grafted(spot, self.host)

    def forget(self, *, even_yes: bool = False) -> None:
        """Drop what an edit has left unproved. Most edits here keep a yes."""
        self.common = self.count = None
        if even_yes or not self.embeds:
            self.embeds = None
