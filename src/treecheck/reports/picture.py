"""What to show of one answer, in any medium: its headline, its reason, and the nodes to mark."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

from treecheck.model import MODES, Instance, Options, Result
from treecheck.model.integers import dumps
from treecheck.model.pairing import demand, passes
from treecheck.model.words import count, printable, spell
from treecheck.reports.edits import Edit, edits_of
from treecheck.reports.obstruction import (
    Obstruction,
    find_homeless,
    find_obstructions,
    find_ordered_obstruction,
)
from treecheck.reports.words import node_name, node_names
from treecheck.solving.isolation import run_stoppably

#: Kinds of mark. STUCK is the pair that fails; for CROWD and PLACE, see `Obstruction`.
MAPPED, STUCK, CROWD, PLACE = "mapped", "stuck", "crowd", "place"
DELETED, INSERTED, RENAMED = "delete", "insert", "rename"
#: For a marked node: the kind of mark, and its partner in the other tree (or -1).
Marks = dict[int, tuple[str, int]]


class Picture:
    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result = instance, result

    def _bounds_in_words(self) -> str:
        result = self.result
        lower, upper = spell(result.lower_bound), spell(result.upper_bound)
        text = f"the distance is from {lower} to {upper}; the best mapping found is shown"
        if result.lower_bound == result.upper_bound:
            who = "no engine gave an" if result.engine == "all" else f"{result.engine} gave no"
            text = f"{who} answer, but the mapping shown costs {upper}, and no mapping costs less"
        return text if result.status == "timeout" else f"{printable(result.detail)}; {text}"

    def headline(self) -> str:
        instance, result = self.instance, self.result
        if result.upper_bound is not None:
            return f"{result.status}: {self._bounds_in_words()}"
        if result.status != "decided":
            return f"{result.status}: {printable(result.detail)}"
        problem = instance.asks
        # Rooted trees of equal size can be mapped only root to root.
        mode = "root" if problem.equal_sizes and instance.directed else instance.mode
        wording = problem.headlines[-1 if result.answer else 0]
        text = wording.format(where=MODES[mode].where, nodes=count(len(instance.pattern), "node"))
        manners = {"ordered": "in order", "descendants": "with descendants"}
        manners["costs"] = instance.costs.in_words()
        text += "".join(f", {manners[name]}" for name in instance.features if name in manners)
        if not problem.keeps_edges and not instance.ordered:
            text += ", with siblings in any order"
        if problem.counts and result.mapping and result.answer != 1:
            text += " (one is shown)"
        return f"{spell(result.answer)}: {text}"

    @property
    def shows_edits(self) -> bool:
        return not self.instance.asks.keeps_edges and self.result.mapping is not None

    @cached_property
    def edits(self) -> list[Edit]:
        return edits_of(self.instance, self.result.mapping or []) if self.shows_edits else []

    @cached_property
    def obstructions(self) -> list[Obstruction]:
        instance, certificate = self.instance, self.result.certificate
        if self.result.answer or certificate is None:
            return []
        if (
            not instance.asks.whole_pattern
            or instance.sizes_rule_out
            or instance.pattern.descendants
        ):
            return []
        if instance.ordered:
            return find_ordered_obstruction(instance, certificate["steps"])
        if certificate["steps"] == [["distinct"]]:
            # A proof by canonical forms names no node. Try briefly for a refutation of the
            # embedding, which does.
            embed = replace(instance, problem="embed", expect=None)
            certificate = run_stoppably("fast", embed, Options(timeout=1)).certificate
        return find_obstructions(instance, certificate["steps"]) if certificate else []

    @cached_property
    def homeless(self) -> int | None:
        """For a proved "no" with descendants: a pattern node whose subtree has no place."""
        certificate = self.result.certificate
        if self.result.answer or certificate is None or not self.instance.pattern.descendants:
            return None
        return find_homeless(self.instance, certificate["steps"])

    def explanation(self) -> list[str]:
        """Sentences that say why the answer is "no"; empty if there is no reason to show."""
        chain, instance = self.obstructions, self.instance
        too_large = self.homeless is not None and len(instance.pattern) > len(instance.host)
        if too_large or (instance.sizes_rule_out and self.result.answer is False):
            sizes = count(len(instance.pattern), "node"), f"{len(instance.host):,}"
            return ["The pattern has {} and the host {}.".format(*sizes)]
        if self.homeless is not None:
            return self._no_place_for(self.homeless)
        lines = [f"With {self._cause(step)}." for step in chain[:1]]
        if chain and self.instance.mode != "root":
            lines.insert(0, "No host node can take the pattern's root. The likeliest fails so:")
        if len(chain) > 1:
            lines.append(f"Following the likeliest place down: with {self._cause(chain[-1])}.")
        return lines

    @cached_property
    def marks(self) -> tuple[Marks, Marks]:
        """The marked nodes of the pattern, and those of the host."""
        pairs = [(u, v, MAPPED) for u, v in self.result.mapping or ()]
        pairs += [(step.u, step.v, MAPPED) for step in self.obstructions]
        pairs += [(step.u, step.v, STUCK) for step in self.obstructions[-1:]]
        pattern = {u: (kind, v) for u, v, kind in pairs}
        host = {v: (kind, u) for u, v, kind in pairs}
        for last in self.obstructions[-1:]:
            pattern |= dict.fromkeys(last.crowd, (CROWD, -1))
            host |= dict.fromkeys(last.places, (PLACE, -1))
        for kind, u, v, _ in self.edits:
            if u is not None:
                pattern[u] = kind, -1 if v is None else v
            if v is not None:
                host[v] = kind, -1 if u is None else u
        return pattern, host

    def _no_place_for(self, u: int) -> list[str]:
        pattern = self.instance.pattern
        name, children = node_name(pattern, u), pattern.children[u]
        if not children:
            return [f"Pattern node {name} has no place to go."]
        below = "its child" if len(children) == 1 else "all its children"
        below += f" ({node_names(pattern, list(children))})"
        lines = [f"Pattern node {name} has no place to go with room below it for {below}."]
        if len(children) > 1:
            order = "must keep their order, and " if self.instance.ordered else ""
            lines.append(f"Siblings {order}may not lie inside one another's matches.")
        return lines

    def _cause(self, step: Obstruction) -> str:
        pattern, host = self.instance.pattern, self.instance.host
        pair = f"pattern node {node_name(pattern, step.u)} at host node {node_name(host, step.v)}"
        if not step.crowd:
            return f"{pair}, {self._clash(step)}"
        crowd = count(len(step.crowd), "child", "children")
        crowd += f" ({node_names(pattern, step.crowd)}) {'has' if len(step.crowd) == 1 else 'have'}"
        if not step.places:
            after = f" right of {node_name(host, step.after)}" if step.after >= 0 else ""
            return f"{pair}, {crowd} no place to go{after}"
        places = count(len(step.places), "place")
        return f"{pair}, {crowd} only {places} to go ({node_names(host, step.places)})"

    def _clash(self, step: Obstruction) -> str:
        """In words, why the two nodes cannot be paired: their labels, edge labels or degrees."""
        instance = self.instance
        if not passes(
            demand(instance.labels, instance.pattern.labels[step.u]), instance.host.labels[step.v]
        ):
            return "the label does not match" if instance.rule.expressions else "the labels differ"
        if instance.pairing.nodes(step.u, step.v):
            return "the labels of the edges that lead there do not match"
        near = "children" if instance.directed else "neighbours"
        return f"the pattern node is closed, and the two have different numbers of {near}"


class Claim(Picture):
    """A picture of a solver's mapping that the checker rejected, with the faulty pair marked."""

    def __init__(self, instance: Instance, claimed: list[Any], offending: Any) -> None:
        def is_pair(pair: Any) -> bool:
            sizes = len(instance.pattern), len(instance.host)
            shaped = isinstance(pair, list | tuple) and list(map(type, pair)) == [int, int]
            return shaped and all(0 <= node < size for node, size in zip(pair, sizes, strict=True))

        super().__init__(instance, Result("", "decided", True, list(filter(is_pair, claimed))))
        self._claimed, self._offending = claimed, offending

    def headline(self) -> str:
        return "This is the mapping as the solver gave it."

    def explanation(self) -> list[str]:
        at_fault = f"; the pair at fault is {list(self._offending)}" if self._offending else ""
        return [printable(f"It gave {dumps(self._claimed)[:2000]}{at_fault}.")]

    @cached_property
    def marks(self) -> tuple[Marks, Marks]:
        pattern, host = super().marks
        if self._offending:
            u, v = self._offending
            pattern[u], host[v] = (STUCK, v), (STUCK, u)
        return pattern, host
