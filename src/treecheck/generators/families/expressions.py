"""The `expressions` family, and a way to put regular expressions into any family's pair.

No quantifier here applies to a group that can match in two ways, so no expression backtracks
catastrophically.
"""

from __future__ import annotations

import re
from contextlib import suppress
from random import Random

from treecheck.generators import editing, mutations
from treecheck.generators.draft import Draft, star_of
from treecheck.generators.families.matchings import bipartite
from treecheck.generators.request import Pair, Request
from treecheck.model import InputError
from treecheck.model.pairing import expression

# An expression, labels that it matches, and labels that it nearly matches.
TRAPS: tuple[tuple[str, tuple[str, ...], tuple[str, ...]], ...] = (
    # The whole label, not a prefix, a part or a line of it.
    ("ab", ("ab",), ("abc", "cab", "ab\n", "a", "AB")),
    ("a+", ("a", "aaa"), ("", "ab", "ba", "a\n", "a+")),
    ("^a$", ("a",), ("a\n", "b\na", "^a$")),
    # A full match may need a later alternative, and `^a|b$` does not anchor both alternatives.
    ("a|ab", ("ab",), ("abb", "b", "aa", "a|ab")),
    ("a|b", ("a", "b"), ("ab", "ac", "cb", "a|b", "")),
    ("a+?", ("aa", "aaa"), ("", "aab", "a+?")),
    ("a|", ("", "a"), ("b", "aa", "a|")),
    # Dots and newlines.
    (".", ("a", ".", "\r", "\U0001f332"), ("", "\n", "ab", "e\u0301")),
    (".*", ("", "ab", "\0"), ("\n", "a\nb", "a\n")),
    ("a.b", ("a.b", "axb"), ("a\nb", "ab", "a..b")),
    ("(?s)a.b", ("a\nb",), ("ab", "a\n\nb")),
    # Escapes.
    (r"a\.b", ("a.b",), ("axb", r"a\.b", "ab")),
    (r"\(a\)\*", ("(a)*",), ("", "a", "(a)")),
    (r"a\\b", ("a\\b",), ("a\\\\b", "ab", "a")),
    (r"a\|b", ("a|b",), ("a", "b")),
    (r"a\n", ("a\n",), ("an", "a", r"a\n")),
    # Classes.
    ("[ab]", ("a", "b"), ("c", "ab", "[ab]", "")),
    ("[^a]", ("b", "\n", "^"), ("a", "", "bb")),
    ("[a-c]x", ("bx",), ("-x", "dx", "x", "Bx")),
    (r"\d+", ("12", "\u0663"), ("d", "1.0", "", "-1")),
    (r"\w", ("a", "_", "\xe9"), ("-", " ", "ab")),
    # Not globs, and not their own text.
    ("a*", ("", "aa"), ("a*", "ab")),
    ("ab?", ("a", "ab"), ("abc", "ab?", "")),
    ("a{2}", ("aa",), ("a{2}", "a", "aaa")),
    ("(a)", ("a",), ("(a)", "")),
    # Only the empty expression matches everything.
    ("", ("", "a", "\n"), ()),
    ("(?:)", ("",), ("a", " ", "\n")),
    # Flags, references and looking ahead.
    ("(?i)ab", ("AB", "aB"), ("abc", "ba")),
    (r"(.)\1", ("aa", "bb"), ("ab", "a1", "a")),
    ("(?!a$).+", ("b", "ab"), ("a", "")),
)


def literal_regex(label: str) -> str:
    """An expression that matches this label and no other."""
    return re.escape(label) or "(?:)"


def _tests_and_labels(request: Request) -> tuple[list[str], list[str], bool | None]:
    """(expressions, as many labels, whether they have a perfect matching or None if unknown)."""
    rng = request.rng
    if request.size > 5 and request.chance(0.3):
        # Expressions can realise any bipartite graph, so even leaves need a real matching
        # algorithm.
        size = rng.randint(3, min(8, request.size - 1))
        graph = (bipartite.matchable if request.fitting else bipartite.unmatchable)(rng, size)
        tests = ["|".join(f"k{j}" for j in sorted(columns)) or "none" for columns in graph]
        return tests, [f"k{column}" for column in range(size)], request.fitting
    traps = rng.choices(TRAPS, k=rng.choice((1, 1, 2, 3)))
    labels = [rng.choice(hits) for _, hits, _ in traps]
    if not request.fitting:
        _, hits, misses = traps[0]
        labels[0] = rng.choice(misses or hits)
    return [test for test, _, _ in traps], labels, request.fitting or None


def expressions(request: Request) -> Pair:
    """A star of regular expressions against a star of labels that they match or nearly match.

    Catches a search or prefix match in place of a full match, wrong handling of newlines, escapes
    and classes, and equal text taken for a match.
    """
    rng = request.rng
    tests, labels, embeds = _tests_and_labels(request)
    drafts = []
    on_edges = "edge-labels" in request.features
    on_root = len(tests) == 1 and not on_edges and request.chance(0.3)
    for texts in (tests, labels):
        draft = star_of("top", texts)
        if on_edges:
            draft.column("edge_labels")[1:], draft.labels[1:] = texts, [""] * len(texts)
        drafts.append(Draft(labels=texts) if on_root else draft)
    pattern, host = drafts
    if request.mode == "unrooted":
        pattern, host = mutations.reroot(rng, pattern), mutations.reroot(rng, host)
    elif request.mode == "anywhere" and request.problem != "isomorphic" and request.chance(0.5):
        host, embeds = mutations.add_root(rng, host), embeds or None
    return Pair(pattern, host, embeds, literal=True, expressions=True)


def _respelt(rng: Random, label: str) -> str:
    """One of many expressions that match this label and no other."""
    whole, head, tail = re.escape(label), re.escape(label[:1]), re.escape(label[1:])
    return rng.choice((whole, whole, f"(?:{whole})", f"[{head}]{tail}", f"{whole}|{whole}"))


def _widened(rng: Random, label: str, other: str) -> str:
    """An expression that matches `label`, and usually some other labels such as `other`."""
    whole, head = re.escape(label), re.escape(label[:1])
    return rng.choice(
        (f"{re.escape(other)}|{whole}", f"{head}|{whole}", f"(?s){head}.*", f"{whole}.?", "(?s).+")
    )


def add_expressions(request: Request, pair: Pair) -> None:
    """Turn a pair that was built for the wildcard rule into one for `regex`."""
    if pair.expressions:
        return
    rng, pattern = request.rng, pair.pattern
    used = [label for label in dict.fromkeys(editing.texts(pattern)) if label]
    tests = {"": "", **{label: _respelt(rng, label) for label in used}}
    kind = rng.random()
    if used and kind < 0.45:
        label = rng.choice(used)
        if kind < 0.33:
            tests[label] = _widened(rng, label, rng.choice(editing.texts(pair.host)))
            pair.forget_answers()
        elif len(pattern) + len(pair.host) < 100:
            # Unescaped, it may match other labels and not itself.
            with suppress(InputError):
                if expression(label) != label:
                    tests[label] = label
                    pair.forget_answers(even_yes=True)
    pair.pattern = editing.renamed(pattern, tests)
