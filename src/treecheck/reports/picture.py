"""An answer as something to show: its headline, its reason, and which nodes to mark."""

from __future__ import annotations

from functools import cached_property

from treecheck.model import Instance, Result
from treecheck.model.words import count, printable
from treecheck.reports.obstruction import Obstruction, find_obstructions
from treecheck.reports.words import node_name, node_names

MAPPED, STUCK, CROWD, PLACE = "mapped", "stuck", "crowd", "place"
#: For a marked node: the kind of mark, and its partner in the other tree (or -1).
Marks = dict[int, tuple[str, int]]

_WHERE = {"root": "root to root", "anywhere": "at any node", "unrooted": "ignoring roots"}


class Picture:
    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result = instance, result

    def headline(self) -> str:
        instance, result = self.instance, self.result
        where = _WHERE[instance.mode]
        if result.status != "decided":
            return f"{result.status}: {printable(result.detail)}"
        if instance.problem == "common":
            total = count(len(instance.pattern), "node")
            return f"{result.answer}: the largest common subtree, {where}, of the pattern's {total}"
        if result.answer:
            return f"yes: the pattern embeds in the host, {where}"
        return f"no: the pattern does not embed in the host, {where}"

    @cached_property
    def obstructions(self) -> list[Obstruction]:
        if self.result.answer is not False or self.result.certificate is None:
            return []
        return find_obstructions(self.instance, self.result.certificate["steps"])

    def explanation(self) -> list[str]:
        chain = self.obstructions
        lines = [f"With {self._cause(step)}." for step in chain[:1]]
        if chain and self.instance.mode != "root":
            lines.insert(0, "No host node can take the pattern's root. The likeliest fails so:")
        if len(chain) > 1:
            lines.append(f"Following the likeliest place down: with {self._cause(chain[-1])}.")
        return lines

    @cached_property
    def marks(self) -> tuple[Marks, Marks]:
        """Those of the pattern and those of the host."""
        pairs = [(u, v, MAPPED) for u, v in self.result.mapping or ()]
        pairs += [(step.u, step.v, MAPPED) for step in self.obstructions]
        pairs += [(step.u, step.v, STUCK) for step in self.obstructions[-1:]]
        pattern = {u: (kind, v) for u, v, kind in pairs}
        host = {v: (kind, u) for u, v, kind in pairs}
        for last in self.obstructions[-1:]:
            pattern |= dict.fromkeys(last.crowd, (CROWD, -1))
            host |= dict.fromkeys(last.places, (PLACE, -1))
        return pattern, host

    def _cause(self, step: Obstruction) -> str:
        pattern, host = self.instance.pattern, self.instance.host
        pair = f"pattern node {node_name(pattern, step.u)} at host node {node_name(host, step.v)}"
        if not step.crowd:
            return f"{pair}, the labels differ"
        crowd = count(len(step.crowd), "child", "children")
        crowd += f" ({node_names(pattern, step.crowd)}) {'has' if len(step.crowd) == 1 else 'have'}"
        if not step.places:
            return f"{pair}, {crowd} no place to go"
        places = count(len(step.places), "place")
        return f"{pair}, {crowd} only {places} to go ({node_names(host, step.places)})"
