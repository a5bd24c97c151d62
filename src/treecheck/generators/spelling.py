"""Spells a pair's labels in a solver's alphabet."""

from __future__ import annotations

import re
from itertools import cycle
from random import Random

from treecheck.generators.bounds import PLAIN, Bounds
from treecheck.generators.request import Pair, Request
from treecheck.model.pairing import expression


def rule_to_build(rule: str, bounds: Bounds) -> str:
    """What is left of a rule when labels come from the alphabet: no expression, maybe no blank."""
    if bounds.alphabet is None or rule in ("ignore", "exact"):
        return rule
    return "wildcard" if bounds.allows("") else "exact"


def has_words_for(pair: Pair, bounds: Bounds) -> bool:
    if bounds.alphabet is None or bounds.alphabet == PLAIN:
        return True
    return len({*pair.pattern.texts(), *pair.host.texts()}) <= len(bounds.alphabet)


def spell(request: Request, pair: Pair, rule: str, bounds: Bounds) -> None:
    """Rename the labels, one to one if there are words enough. `rule` is the case's own."""
    if bounds.alphabet is None:
        return
    drafts = pair.pattern, pair.host
    for draft in drafts:
        if draft.edges is not None:
            draft.edges = {node: draft.edges.get(node, "") for node in range(1, len(draft))}
    used = list(dict.fromkeys(pair.pattern.texts() + pair.host.texts()))
    plain = bounds.alphabet == PLAIN
    names = _plain(used) if plain else _listed(request.rng, used, bounds.words(rule))
    for draft in drafts:
        draft.rename(names)
    if not request.labelled:
        return
    words = {names[label] for label in used}
    # A host without the key keeps its empty edge labels, whatever becomes of the pattern's.
    unlike = pair.pattern.edges is not None and pair.host.edges is None
    special = rule == "regex" and any(word and expression(word) != word for word in words)
    if pair.expressions or unlike or special:
        pair.forget(even_yes=True)
    elif len(words) < len(used) or any(label and not names[label] for label in used):
        pair.forget()


def _listed(rng: Random, used: list[str], words: tuple[str, ...]) -> dict[str, str]:
    """The empty label stays if it may. Others become it only when the words run out."""
    labels = [label for label in used if label or "" not in words]
    spare = [word for word in words if word]
    rng.shuffle(labels)
    rng.shuffle(spare)
    return {"": ""} | dict(zip(labels, cycle(spare + [""] * ("" in words))))


def _plain(used: list[str]) -> dict[str, str]:
    """Letter for character, so that long labels stay long and near ones near."""
    spelt = {label: re.sub("[^a-z]", _letter, label) or "o" for label in used}
    names = {label: label for label in used if spelt[label] == label}
    taken = set(names)
    for label in used:
        if label not in names:
            word = spelt[label]
            while word in taken:
                word += "x"
            names[label] = word
            taken.add(word)
    return names


def _letter(match: re.Match[str]) -> str:
    return chr(ord("a") + ord(match[0]) % 26)
