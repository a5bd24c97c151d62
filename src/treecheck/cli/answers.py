"""What `solve` prints and saves."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from treecheck.checker import why_unprovable
from treecheck.cli.options import FINDING, OK, UNDECIDED
from treecheck.formats.trees import names_hints
from treecheck.model import Instance, Result
from treecheck.model.integers import dumps
from treecheck.model.keys import COLUMNS, NodeList
from treecheck.model.result import UNPROVED
from treecheck.model.words import count, printable, spell
from treecheck.reports.edits import describe_edits
from treecheck.reports.picture import Picture
from treecheck.reports.terminal import GREEN, RED, YELLOW, Style, draw_trees
from treecheck.reports.words import node_name, table
from treecheck.solving.engines import raise_if_out_of_memory


class Outcome(Picture):
    """What `solve` found, ready to print. `engines` has each result of `--engine all`."""

    def __init__(
        self,
        instance: Instance,
        result: Result,
        engines: Sequence[Result] = (),
        places: list[int] | None = None,
    ) -> None:
        for each in (result, *(other for other in engines if other.status == "error")):
            raise_if_out_of_memory(each)
        super().__init__(instance, result)
        self.engines, self.places = engines, places

    @property
    def unexpected(self) -> bool:
        """Whether the answer contradicts the instance's `expect`."""
        expect, answer = self.instance.expect, self.result.answer
        return None not in (expect, answer) and expect != answer

    @property
    def status(self) -> int:
        """The command's exit status."""
        if self.result.status == "error" or self.unexpected:
            return FINDING
        unverified = "kernel" in self.result.stats and not self.result.verified
        return OK if self.result.status == "decided" and not unverified else UNDECIDED

    @cached_property
    def witness(self) -> dict[str, Any] | None:
        """What the mapping says about the problem that the instance was reduced from."""
        if "reduction" not in self.instance.origin or not self.result.mapping:
            return None
        from treecheck.reductions import recover_witness

        return recover_witness(self.instance, self.result.mapping)

    def roots_assumed(self) -> list[str]:
        trees = {"pattern": self.instance.pattern, "host": self.instance.host}
        return [
            f"The {role} is undirected, so it was rooted at {node_name(tree, tree.root)}; "
            f"--{role}-root chooses another node."
            for role, tree in trees.items()
            if tree.root_assumed and self.instance.directed
        ]

    def notes(self) -> list[str]:
        instance, notes = self.instance, self.roots_assumed()
        trees = instance.pattern, instance.host
        if not instance.rule.compares and any(t.labelled or t.edge_labels for t in trees):
            notes.append("Labels were ignored; --labels exact compares them.")
        notes += names_hints(instance)
        if not instance.asks.keeps_edges and any(any(t.edge_labels or ()) for t in trees):
            notes.append("Edge labels were not compared; a distance compares those of nodes.")
        for key in instance.host.optional:
            if isinstance(COLUMNS[key], NodeList):
                what = COLUMNS[key].noun(key)
                notes.append(f"The host's {what} were ignored; only a pattern's count.")
        if self.status == UNDECIDED and self.result.status == "decided":
            notes.append(f"NOT VERIFIED: {self.result.stats['kernel']}.")
        if self.unexpected:
            notes.append(f"WRONG EXPECTATION: the instance expects {spell(instance.expect)}.")
        return notes

    def to_json(self) -> dict[str, Any]:
        data, pattern, host = self.result.to_json(), self.instance.pattern, self.instance.host
        data |= self.instance.stated()
        if self.result.mapping and (pattern.names or host.names):
            left, right = (tree.names or range(len(tree)) for tree in (pattern, host))
            data["named_mapping"] = [[str(left[u]), str(right[v])] for u, v in self.result.mapping]
        optional = {
            "expect": self.instance.expect,
            "explanation": " ".join(self.explanation()) or None,
            "edits": [e._asdict() for e in self.edits] if self.shows_edits else None,
            "places": self.places,
            "witness": self.witness,
            "results": [result.to_json() for result in self.engines] or None,
        }
        return data | {key: value for key, value in optional.items() if value is not None}


def show(outcome: Outcome, as_json: bool) -> int:
    if as_json:
        print(dumps(outcome.to_json()))
        for note in outcome.roots_assumed() + names_hints(outcome.instance):
            print(f"treecheck: warning: {note}", file=sys.stderr)
    else:
        print("\n".join(_lines(outcome, Style.of())))
    return outcome.status


def show_collection(outcomes: Iterable[Outcome], as_json: bool) -> int:
    """Print a line for each host as it is solved, and return the exit status of them all."""
    statuses, notes = set(), {}
    for index, outcome in enumerate(outcomes):
        host, result = outcome.instance.host, outcome.result
        statuses.add(outcome.status)
        notes.update(dict.fromkeys(outcome.notes()))
        if as_json:
            print(dumps({"tree": index, "title": host.title} | outcome.to_json()), flush=True)
            continue
        answer = spell(result.answer) if result.status == "decided" else outcome.headline()
        where = [node_name(host, v) for v in outcome.places or ()]
        print(f"{index}\t{printable(host.title)}\t{answer}", *where, sep="\t", flush=True)
    for note in notes:
        print(f"treecheck: warning: {note}", file=sys.stderr)
    return FINDING if FINDING in statuses else max(statuses)


def write_files(args: argparse.Namespace, outcome: Outcome) -> None:
    from treecheck.formats.text.files import write_text

    result, files = outcome.result, {}
    if args.certificate:
        files[args.certificate] = result.certificate and dumps(result.certificate) + "\n"
    if args.draw:
        from treecheck.reports.svg import draw

        files[args.draw] = draw(outcome)
    for suffix in ("cnf", "drat") if args.drat_out else ():
        files[f"{args.drat_out}.{suffix}"] = result.drat and result.drat[suffix]
    for path, text in files.items():
        if isinstance(text, str):
            write_text(path, text)
        else:
            print(f"treecheck: warning: there is nothing to write to {path}", file=sys.stderr)


def _lines(outcome: Outcome, style: Style) -> list[str]:
    result = outcome.result
    colour = {OK: GREEN, FINDING: RED, UNDECIDED: YELLOW}[outcome.status]
    lines = [style.paint(line, colour) for line in style.wrap(outcome.headline())]
    lines += [part for line in outcome.explanation() for part in style.wrap(line)]
    if result.status == "decided" or outcome.shows_edits:
        lines += ["", *draw_trees(outcome, style), ""]
    if outcome.edits:
        lines += [*describe_edits(outcome.instance, outcome.edits), ""]
    if outcome.places:
        lines.append(f"The pattern's root fits at {count(len(outcome.places), 'host node')}:")
        lines += [*(f"  {node_name(outcome.instance.host, v)}" for v in outcome.places), ""]
    if outcome.engines:
        rows: list[list[object]] = [["engine", "status", "answer", "certified", "seconds"]]
        for each in outcome.engines:
            answer = "-" if each.answer is None else spell(each.answer)
            rows.append(
                [each.engine, each.status, answer, spell(each.certified), f"{each.seconds:.3f}"]
            )
        lines += [*table(rows, text_columns=4), ""]
    notes = outcome.notes()
    if outcome.witness:
        from treecheck.reductions import describe_witness

        notes += describe_witness(outcome.witness).splitlines()
    if "queries" in result.stats:
        notes.append(f"Queries: {result.stats['queries']:,}.")
    if result.drat:
        notes.append("The SAT solver's DRAT proof was checked.")
    if result.status == "decided":
        proof = "certified by the checker" if result.certified else "not certified"
        unprovable = why_unprovable(outcome.instance, result.answer or 0)
        if reason := unprovable or result.stats.get(UNPROVED):
            proof += f": {reason}"
        if result.verified:
            proof += " and" if result.certified else ", but it is"
            proof += " verified by the kernel"
        notes.append(f"Engine {result.engine}, {result.seconds:.3f} s, {proof}.")
    return lines + [part for note in notes for part in style.wrap(note)]
