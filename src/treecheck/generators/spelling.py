"""Renames a pair's labels so that they come from the alphabet that the solver accepts."""

from __future__ import annotations

import re
from itertools import cycle
from random import Random

from treecheck.generators import editing
from treecheck.generators.bounds import PLAIN, Bounds
from treecheck.generators.request import Pair, Request
from treecheck.model.pairing import expression


def rule_to_build(rule: str, bounds: Bounds) -> str:
    """The label rule that a family should build for, when the case will be asked under `rule`.

    Renaming into an alphabet destroys expressions, so `regex` becomes `wildcard`. If the alphabet
    lacks the empty label, both of those become `exact`.
    """
    if bounds.alphabet is None or rule in ("ignore", "exact"):
        return rule
    return "wildcard" if bounds.allows("") else "exact"


def has_words_for(pair: Pair, bounds: Bounds) -> bool:
    """Whether the alphabet has a different word for each of the pair's labels."""
    if bounds.alphabet is None or bounds.alphabet == PLAIN:
        return True
    return len(pair.texts()) <= len(bounds.alphabet)


def spell(request: Request, pair: Pair, rule: str, bounds: Bounds) -> None:
    """Rename the labels into the alphabet, in place, one to one if there are enough words.

    `rule` is the case's real label rule, which may differ from `request.labels`. Answers that the
    renaming may change are forgotten.
    """
    if bounds.alphabet is None:
        return
    used = pair.texts()
    plain = bounds.alphabet == PLAIN
    names = (
        _plain_names(used) if plain else _names_from_words(request.rng, used, bounds.words(rule))
    )
    pair.rename(names)
    if not request.labelled:
        return
    words = {names[label] for label in used}
    # A host without edge labels still has empty ones, while the pattern's may have been renamed.
    unlike = not set(editing.text_keys(pair.pattern)) <= set(editing.text_keys(pair.host))
    special = rule == "regex" and any(word and expression(word) != word for word in words)
    if pair.expressions or unlike or special:
        pair.forget_answers(even_yes=True)
    elif len(words) < len(used) or any(label and not names[label] for label in used):
        pair.forget_answers()


def _names_from_words(rng: Random, used: list[str], words: tuple[str, ...]) -> dict[str, str]:
    """A random map from the `used` labels to `words`, which are reused if there are too few.

    The empty label stays empty if it is a word. Others become empty only when the words run out.
    """
    labels = [label for label in used if label or "" not in words]
    spare = [word for word in words if word]
    rng.shuffle(labels)
    rng.shuffle(spare)
    if "" in words:
        spare.append("")
    return {"": ""} | dict(zip(labels, cycle(spare)))


def _plain_names(used: list[str]) -> dict[str, str]:
    """A one-to-one map from the `used` labels to lower-case ASCII words.

    Each character becomes one letter, so long labels stay long and similar ones stay similar.
    """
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
