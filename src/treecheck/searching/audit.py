"""Cross-checks a search with proofs and engines, on every tree, even those that it skipped."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from treecheck.model import Instance, Options, Result
from treecheck.model.integers import digits
from treecheck.model.result import UNPROVED
from treecheck.searching.records import Note, SearchSettings
from treecheck.solving.engines import ENGINES
from treecheck.solving.places import list_places
from treecheck.solving.sandbox import Sandbox

#: An oracle counts by finding each mapping. Above this many, it is only asked whether there is one.
MAX_RECOUNTED = 200
#: Counting can take exponential time. After this long, any engine is likewise asked only yes or no.
RECOUNT_SECONDS = 10.0


class Audit:
    def __init__(self, settings: SearchSettings) -> None:
        self._settings, self._sandbox = settings, Sandbox(settings.engines)

    def objections(self, instance: Instance, places: list[int], mappings: int) -> Iterator[Note]:
        """Compare the search's places and number of mappings with a proof and with the engines, as
        the settings ask. Yields a note for each disagreement, and for each check that fell
        short."""
        if self._settings.certify:
            listing, proved = list_places(instance, Options())
            if proved is None:
                yield _failure(listing)
            elif UNPROVED in listing.stats:
                yield Note("undecided", f"not certified: {listing.stats[UNPROVED]}")
            elif proved != places:
                odd = min(set(proved) ^ set(places))
                verdict = "is a place" if odd in proved else "is no place"
                yield Note("finding", f"the search is wrong: node {odd} {verdict}, by a proof")
        for engine in self._settings.engines:
            result: Result | None = None
            ours = mappings
            if mappings and not (ENGINES[engine].lists and mappings > MAX_RECOUNTED):
                question = replace(instance, problem="count")
                result = self._sandbox.run(engine, question, Options(timeout=RECOUNT_SECONDS))
            if result is None or result.status in ("unsupported", "timeout"):
                if mappings and self._settings.counting:
                    yield Note(
                        "warning", f"{engine} checks that there is a mapping, but not how many"
                    )
                result, ours = self._sandbox.run(engine, instance, Options()), bool(places)
            if result.status != "decided":
                yield _failure(result)
            elif result.answer != ours:
                theirs = "some" if result.answer else "none"
                theirs = digits(result.answer) if type(result.answer) is int else theirs
                both = f"the search counts {digits(mappings)}, and {engine} {theirs}"
                yield Note("finding", f"disagreement on the mappings: {both}")

    def close(self) -> None:
        self._sandbox.close()


def _failure(result: Result) -> Note:
    return Note("finding" if result.fault else "undecided", f"{result.engine}: {result.detail}")
